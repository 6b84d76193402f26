package dev.bursar.app.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Offer;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.limit.Period;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each of these limits has room for three calls in a window. */
class EveryKindOfLimitTest extends EndToEndTest {
    private final Offer offer = new Offer();

    record Kind(String name, Period period, int status, String code, UnaryOperator<TestTenant> setUp) {
        @Override
        public String toString() {
            return name;
        }
    }

    @AfterEach
    void withdraw() {
        offer.close();
    }

    static Stream<Kind> ownLimits() {
        String quota = "'name':'q','owner_type':'tenant',";
        return Stream.of(
                new Kind(
                        "budget",
                        Period.DAILY,
                        402,
                        "budget_exceeded",
                        made("budgets", quota + "'period':'daily','amount_usd':0.05")),
                new Kind(
                        "requests",
                        Period.DAILY,
                        402,
                        "quota_exceeded",
                        made("quotas", quota + "'period':'daily','metric':'requests','limit':3")),
                new Kind(
                        "tokens",
                        Period.HOURLY,
                        429,
                        "rate_limited",
                        made("quotas", quota + "'period':'hourly','metric':'tokens','limit':3500")),
                new Kind(
                        "key budget",
                        Period.WEEKLY,
                        402,
                        "budget_exceeded",
                        tenant -> tenant.withNewKey("'max_budget_usd':0.05,'budget_period':'weekly'")),
                new Kind("key rpm", Period.MINUTE, 429, "rate_limited", tenant -> tenant.withNewKey("'rpm_limit':3")),
                new Kind(
                        "key tpm",
                        Period.MINUTE,
                        429,
                        "rate_limited",
                        tenant -> tenant.withNewKey("'tpm_limit':3500")));
    }

    static Stream<Kind> policiesTokensAndPlans() {
        return Stream.of(
                new Kind(
                        "usage policy",
                        Period.WEEKLY,
                        412,
                        "usage_limit_exceeded",
                        made(
                                "policies/usage-limits",
                                "'type':'cost','credit_limit':0.05,'periodic_reset':'weekly','group_by':[{'key':'api_key'}]")),
                new Kind(
                        "rate policy",
                        Period.DAILY,
                        429,
                        "rate_limited",
                        made(
                                "policies/rate-limits",
                                "'type':'requests','value':3,'unit':'rpd','group_by':[{'key':'model'}]")),
                new Kind(
                        "token usage",
                        Period.WEEKLY,
                        412,
                        "usage_limit_exceeded",
                        tenant -> tenant.withToken(
                                "'usage_limits':{'type':'cost','credit_limit':0.05,'periodic_reset':'weekly'}")),
                new Kind(
                        "token rate",
                        Period.MINUTE,
                        429,
                        "rate_limited",
                        tenant -> tenant.withToken("'rate_limits':[{'type':'requests','unit':'rpm','value':3}]")),
                new Kind("plan hour", Period.HOURLY, 429, "plan_hourly_rate_limit", planned("'hourly_calls_limit':3")),
                new Kind(
                        "plan week",
                        Period.WEEKLY,
                        402,
                        "plan_weekly_quota_exhausted",
                        planned("'weekly_calls_limit':3")),
                new Kind("plan calls", Period.MONTHLY, 402, "platform_cap_exceeded", planned("'calls_limit':3")),
                new Kind("plan tokens", Period.MONTHLY, 402, "platform_cap_exceeded", planned("'tokens_limit':3500")));
    }

    private static UnaryOperator<TestTenant> made(String kind, String fields) {
        return tenant -> {
            tenant.create("/v1/" + kind, "{" + fields + "}");
            return tenant;
        };
    }

    private static UnaryOperator<TestTenant> planned(String caps) {
        return tenant -> {
            Offer.subscribe(tenant, caps);
            return tenant;
        };
    }

    @ParameterizedTest
    @MethodSource({"ownLimits", "policiesTokensAndPlans"})
    void isExactUnderConcurrencyAndACallCountsWhereItBegan(Kind kind) {
        Instant boundary = kind.period()
                .windowAt(SharedNode.CLOCK.instant().plusSeconds(30))
                .until();
        SharedNode.CLOCK.advanceTo(boundary.minusSeconds(30));
        Offer.subscribe(tenant, "'calls_limit':-1");
        TestTenant caller = kind.setUp().apply(tenant);
        offer.callAs(caller).expect(200);
        offer.callAs(caller).expect(200);
        offer.onCall(call -> {
            SharedNode.CLOCK.advanceTo(boundary);
            offer.answerAsUsual(call);
        });
        offer.callAs(caller).expect(200);
        offer.onCall(call -> {
            Thread.sleep(100);
            offer.answerAsUsual(call);
        });

        List<Integer> statuses = concurrently(30, index -> offer.callAs(caller).status());

        assertThat(statuses).filteredOn(status -> status == 200).hasSize(3);
        assertThat(offer.calls()).hasSize(6);
        Reply refused = offer.callAs(caller);
        String reset = kind.period().windowAt(boundary).until().toString();
        assertThat(refused.expectError(kind.status(), kind.code())).contains(reset);
        assertThat(refused.header("x-bursar-limit-resets-at")).isEqualTo(reset);
        assertThat(refused.header("x-bursar-limit-used")).isIn("3", "3030", Long.toString(3 * TestTenant.CALL_COST));
        assertThat(refused.header("retry-after") != null).isEqualTo(kind.status() == 429);
        assertThat(tenant.records()).hasSize(6);
    }
}
