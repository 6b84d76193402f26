package dev.bursar.app.limit;

import static dev.bursar.app.support.SharedNode.CLOCK;
import static dev.bursar.app.support.TestTenant.CALL_COST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Inbox;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.limit.Period;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class LimitOptionsTest extends EndToEndTest {
    @BeforeEach
    void startAtNoon() {
        tenant.addModel(provider);
        CLOCK.advanceTo(Period.DAILY.windowAt(CLOCK.instant()).until().plus(Duration.ofHours(12)));
    }

    private String budget(String fields, Object... values) {
        return "/v1/budgets/"
                + tenant.create("/v1/budgets", "{'name':'b','owner_type':'tenant'," + fields + "}", values);
    }

    private String quota(String fields) {
        return "/v1/quotas/"
                + tenant.create("/v1/quotas", "{'name':'q','owner_type':'tenant','period':'daily'," + fields + "}");
    }

    private JsonNode show(String path) {
        return tenant.admin().get(path).expect(200);
    }

    private void awaitReset(String path) {
        CLOCK.advanceTo(Instant.parse(show(path).path("resets_at").asString()));
    }

    @Test
    void aDayEndsAtMidnightInItsTimeZone() {
        String budget = budget("'period':'daily','amount_usd':0.02,'timezone':'Asia/Kolkata'");
        Instant midnight = CLOCK.instant().truncatedTo(ChronoUnit.DAYS).plus(Duration.ofMinutes(18 * 60 + 30));
        tenant.chat().expect(200);

        CLOCK.advanceTo(midnight.minusSeconds(20));
        assertThat(tenant.chat().expectError(402, "budget_exceeded")).contains(midnight.toString());
        awaitReset(budget);
        tenant.chat().expect(200);
    }

    @Test
    void aLimitBindsOnlyFromItsStartToItsEndAndWhileActive() {
        Instant start = CLOCK.instant().plusSeconds(600);
        String budget = budget(
                "'period':'lifetime','amount_usd':0,'start_at':'%s','end_at':'%s'", start, start.plusSeconds(600));
        tenant.chat().expect(200);
        CLOCK.advanceTo(start);
        tenant.chat().expect(402);
        tenant.admin().patch(budget, "{'active':false}").expect(200);
        tenant.chat().expect(200);
        tenant.admin().patch(budget, "{'active':true}").expect(200);
        tenant.chat().expect(402);
        CLOCK.advance(Duration.ofSeconds(600));
        tenant.chat().expect(200);
        assertThat(show(budget).path("spent_nanos_usd").asLong()).isZero();
    }

    @Test
    void whatADayLeavesRollsIntoTheNextAndNoFurther() {
        String quota = quota("'metric':'requests','limit':3,'rollover':true");
        tenant.chat().expect(200);
        awaitReset(quota);

        assertThat(show(quota).path("rolled_over").asLong()).isEqualTo(2);
        assertThat(concurrently(12, index -> tenant.chat().status()))
                .filteredOn(status -> status == 200)
                .hasSize(5);
        awaitReset(quota);
        assertThat(show(quota).path("remaining").asLong()).isEqualTo(3);
        awaitReset(quota);
        awaitReset(quota);
        assertThat(show(quota).path("remaining").asLong()).isEqualTo(6);
    }

    @Test
    void aThresholdNotifiesEachTimeThatUseRisesPastIt() {
        String quota = quota("'metric':'requests','limit':10,'thresholds':[50,80]");
        try (Inbox inbox = new Inbox(tenant)) {
            concurrently(12, index -> tenant.chat());
            assertThat(inbox.expect("limit_threshold", "limit_threshold").toString())
                    .contains("reached 50%: 5 requests used of 10", "reached 80%");

            tenant.admin().post(quota + "/reset", "").expect(200);
            concurrently(6, index -> tenant.chat().expect(200));
            inbox.expect("limit_threshold", "limit_threshold", "limit_threshold");

            awaitReset(quota);
            concurrently(5, index -> tenant.chat().expect(200));
            inbox.expect("limit_threshold", "limit_threshold", "limit_threshold", "limit_threshold");
        }
    }

    @Test
    void anErrorQuotaCountsOnlyFailuresAndIsExactUnderConcurrency() {
        String quota = quota("'metric':'errors','limit':2");
        IntStream.range(0, 3).forEach(call -> tenant.chat().expect(200));
        provider.onCall(call -> call.reply(500, FakeOpenAi.error("server_error", "down", "Down")));

        concurrently(12, index -> tenant.chat());

        assertThat(provider.calls()).hasSize(5);
        tenant.chat().expectError(402, "quota_exceeded");
        assertThat(show(quota).path("used").asLong()).isEqualTo(2);
    }

    @Test
    void aLatencyQuotaAddsUpTheTimeOfCalls() {
        String quota = quota("'metric':'latency_ms','limit':100");
        provider.onCall(call -> {
            Thread.sleep(100);
            provider.answerAsUsual(call);
        });

        tenant.chat().expect(200);

        tenant.chat().expectError(402, "quota_exceeded");
        assertThat(show(quota).path("used")).isEqualTo(tenant.awaitOnlyRecord().path("latency_ms"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'period':'monthly'",
                "'period':'lifetime'",
                "'timezone':'America/Los_Angeles'",
                "'name':'other','amount_usd':0.025,'thresholds':[99]"
            })
    void anEditKeepsTheSpend(String edit) {
        String budget = budget("'period':'daily','amount_usd':0.02");
        tenant.chat().expect(200);

        JsonNode edited = tenant.admin().patch(budget, "{" + edit + "}").expect(200);

        assertThat(edited.path("spent_nanos_usd").asLong()).isEqualTo(CALL_COST);
        tenant.chat().expectError(402, "budget_exceeded");
        CLOCK.advanceTo(
                edited.hasNonNull("resets_at")
                        ? Instant.parse(edited.path("resets_at").asString()).minusSeconds(20)
                        : CLOCK.instant().plus(Duration.ofDays(5)));
        tenant.chat().expectError(402, "budget_exceeded");
        CLOCK.advance(Duration.ofSeconds(20));
        tenant.chat().expect(edited.hasNonNull("resets_at") ? 200 : 402);
    }

    @Test
    void aResetAndACreditUnblockAKeyAndKeepItsHistory() {
        TestTenant app = tenant.withNewKey("'max_budget_usd':0.02,'budget_period':'daily'");
        String id = show("/v1/api-keys/" + app.apiKeyId()).path("budget_id").asString();
        app.chat().expect(200);
        app.chat().expect(402);

        tenant.admin()
                .post("/v1/budgets/" + id + "/reset", "{'reason':'a mistaken batch'}")
                .expect(200);
        tenant.expectBudget(id, 0, 0);
        app.chat().expect(200);
        app.chat().expect(402);
        tenant.admin()
                .post("/v1/budgets/" + id + "/credit", "{'amount_usd':0.015,'reason':'some goodwill'}")
                .expect(200);
        app.chat().expect(200);
        app.chat().expect(402);
        tenant.expectBudget(id, 2 * CALL_COST, 0);
        awaitReset("/v1/budgets/" + id);
        app.chat().expect(200);

        app.chat().expectError(402, "budget_exceeded");
        assertThat(tenant.records()).hasSize(4);
        assertThat(SharedNode.tablesHolding("a mistaken batch")).contains("event");
        assertThat(SharedNode.tablesHolding("some goodwill")).contains("event");
    }

    @Test
    void aKeysShorthandCanBeChangedAndClearedOnlyWithTheLimitsOwnScope() {
        TestTenant app = tenant.withNewKey("'max_budget_usd':0.02,'rpm_limit':100");
        String key = "/v1/api-keys/" + app.apiKeyId();
        app.chat().expect(200);

        tenant.withNewKey("'scopes':['api_keys.update','completions.write']")
                .admin()
                .patch(key, "{'max_budget_usd':null,'name':'free'}")
                .expectProblem(403, "insufficient_scope");
        assertThat(show(key).path("name").asString()).isEqualTo("another");
        app.chat().expect(402);
        JsonNode cleared = tenant.admin()
                .patch(key, "{'max_budget_usd':null,'tpm_limit':5000}")
                .expect(200);

        assertThat(cleared.properties())
                .containsAll(Client.tree("{'max_budget_nanos_usd':null,'rpm_limit':100,'tpm_limit':5000}")
                        .properties());
        app.chat().expect(200);
    }

    @Test
    void aWorkspacesAndAMembersLimitsCoverAllTheirKeysAndNoOthers() {
        String workspace = tenant.addWorkspace("team");
        String member = tenant.addMember("member", workspace);
        String limit = "{'name':'b','owner_type':'%s','owner_id':'%s','period':'daily','amount_usd':%s}";
        String ofTeam = tenant.create("/v1/budgets", limit, "workspace", workspace, "0.04");
        String ofMember = tenant.create("/v1/budgets", limit, "member", member, "0.02");
        TestTenant service = tenant.withNewKey("'workspace_id':'" + workspace + "'");

        tenant.withNewKey("'workspace_id':'" + workspace + "','member_id':'" + member + "'")
                .chat()
                .expect(200);
        assertThat(tenant.withNewKey("'member_id':'" + member + "'").chat().text())
                .contains(ofMember);
        service.chat().expect(200);
        assertThat(service.chat().text()).contains(ofTeam);
        tenant.chat().expect(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {FakeOpenAi.MODEL, "openai/" + FakeOpenAi.MODEL, "gpt-4o*", "gpt"})
    void aLimitOnAModelHoldsUnderEverySpelling(String named) {
        quota("'metric':'requests','limit':0,'models':['" + named + "']");

        Stream.of("gpt", FakeOpenAi.MODEL, "openai/" + FakeOpenAi.MODEL, "@openai/" + FakeOpenAi.MODEL)
                .forEach(model -> tenant.chat(model, "").expectError(402, "quota_exceeded"));
        tenant.chat("openai/gpt-4.1", "").expect(200);
    }

    @Test
    void aKeyShowsOnlyTheRateThatIsEnforced() {
        TestTenant app = tenant.withNewKey("'rpm_limit':1");
        String key = "/v1/api-keys/" + app.apiKeyId();
        tenant.admin()
                .patch(
                        "/v1/quotas/"
                                + tenant.ids("/v1/quotas?owner_id=" + app.apiKeyId())
                                        .get(0),
                        "{'active':false}")
                .expect(200);
        assertThat(show(key).path("rpm_limit").isNull()).isTrue();

        tenant.admin().patch(key, "{'rpm_limit':1}").expect(200);

        app.chat().expect(200);
        app.chat().expectError(429, "rate_limited");
    }

    @Test
    void anAnswerSaysWhatIsLeftOfTheTightestLimits() {
        budget("'period':'lifetime','amount_usd':1");
        quota("'metric':'requests','limit':50");
        quota("'metric':'requests','limit':5");
        quota("'metric':'tokens','limit':9000");

        Reply whole = tenant.chat();
        Reply streamed = tenant.chat("gpt", "'max_tokens':1000,'stream':true");

        assertThat(Stream.of("limit-requests", "remaining-requests", "remaining-tokens", "remaining-nanos-usd")
                        .map(name -> whole.header("x-ratelimit-" + name)))
                .containsExactly("5", "4", "7990", "984970000");
        assertThat(whole.header("x-ratelimit-reset-requests")).matches("43\\d{3}s");
        assertThat(streamed.header("x-ratelimit-remaining-requests")).isEqualTo("3");
    }

    @ParameterizedTest
    @CsvSource({"-5000,0", "9223372036854775807,2000000000", "1e40,2000000000"})
    void absurdUsageNeverCreditsOrOverflows(String count, long counted) {
        String quota = quota("'metric':'tokens','limit':5000");
        tenant.chat().expect(200);
        provider.onCall(call ->
                FakeOpenAi.answer(call, Client.json("{'prompt_tokens':%s,'completion_tokens':%s}", count, count)));

        tenant.chat().expect(200);

        assertThat(show(quota).path("used").asLong()).isBetween(1_010L, 1_110 + counted);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "amount_usd|'amount_usd':-1",
                "amount_usd|'amount_usd':'ten'",
                "amount_usd|'amount_usd':1e30",
                "period|'period':'fortnightly'",
                "period|'period':'minute'",
                "timezone|'timezone':'Mars/Olympus'",
                "end_at|'start_at':'2031-01-02','end_at':'2031-01-01'",
                "rollover|'period':'lifetime','rollover':true",
                "thresholds[0]|'thresholds':[101]"
            })
    void aBadFieldIsNamedOnCreatingAndOnEditing(String field, String bad) {
        String good = "'period':'daily','amount_usd':1";
        ObjectNode body =
                Client.tree("{'name':'b','owner_type':'tenant'," + good + "}").setAll(Client.tree("{" + bad + "}"));

        assertThat(tenant.admin().post("/v1/budgets", body.toString()).expectProblem(422, "validation_failed"))
                .containsExactly(field);
        assertThat(tenant.admin().patch(budget(good), "{" + bad + "}").expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
