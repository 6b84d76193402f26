package dev.bursar.app.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Issuer;
import dev.bursar.app.support.Offer;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class AccessGateTest extends EndToEndTest {
    private final Client operator = SharedNode.BURSAR.operator();
    private final Offer offer = new Offer();

    @AfterEach
    void withdraw() {
        offer.close();
    }

    private Reply resetTrial() {
        return operator.post("/v1/operator/tenants/" + tenant.id() + "/reset-trial", "");
    }

    private Reply choose(String mode) {
        return tenant.admin().put("/v1/tenant/mode", "{'mode':'%s'}", mode);
    }

    @Test
    void aTrialEndsExactlyAndOnlyTheOperatorCanBeginAnother() {
        resetTrial().expectProblem(409, "invalid_mode_transition");
        tenant.setStanding("'mode':'disabled','overrides':{'trial_calls_limit':3}")
                .expect(200);
        resetTrial().expect(200);

        assertThat(concurrently(20, index -> offer.callAs(tenant).status()))
                .filteredOn(status -> status == 200)
                .hasSize(3);

        offer.callAs(tenant).expectError(402, "trial_exhausted");
        choose("disabled").expect(200);
        choose("trial").expectProblem(409, "invalid_mode_transition");
        tenant.setStanding("'mode':'trial'").expectProblem(409, "invalid_mode_transition");
        resetTrial().expect(200);
        offer.callAs(tenant).expect(200);
        assertThat(tenant.records()).hasSize(4);
    }

    @Test
    void aTenantCanDisableItselfButCannotUndoTheOperator() {
        tenant.addModel(provider);
        choose("disabled").expect(200);
        tenant.chat().expectError(403, "ai_disabled");
        choose("byok").expect(200);
        tenant.chat().expect(200);
        choose("platform").expectProblem(409, "invalid_mode_transition");

        tenant.setStanding("'mode':'disabled'").expect(200);

        choose("disabled").expect(200);
        choose("byok").expectProblem(409, "invalid_mode_transition");
        tenant.chat("demo", "").expectError(403, "ai_disabled");
    }

    @Test
    void theOperatorsKeysNeedAnActiveSubscription() {
        String plan = Offer.plan("'calls_limit':9");
        Instant end = SharedNode.CLOCK.instant().plusSeconds(3_600);
        tenant.setStanding("'mode':'platform','plan':'" + plan + "'").expectProblem(409, "subscription_required");
        tenant.setStanding("'mode':'platform','plan':'" + plan + "','subscription_valid_until':'" + end + "'")
                .expect(200);
        offer.callAs(tenant).expect(200);

        tenant.setStanding("'subscription_status':'past_due'").expect(200);
        assertThat(offer.callAs(tenant).expectError(402, "subscription_inactive"))
                .contains("past_due");
        tenant.setStanding("'subscription_status':'active'").expect(200);
        offer.callAs(tenant).expect(200);
        SharedNode.CLOCK.advanceTo(end);
        assertThat(offer.callAs(tenant).expectError(402, "subscription_inactive"))
                .contains("expired");
    }

    @Test
    void anOverrideStandsOverThePlanAndAChangeOfPlanKeepsWhatWasUsed() {
        Offer.subscribe(tenant, "'weekly_calls_limit':0");
        offer.callAs(tenant).expectError(402, "plan_hard_off");
        tenant.setStanding("'overrides':{'weekly_calls_limit':-1}").expect(200);
        offer.callAs(tenant).expect(200);
        tenant.setStanding("'overrides':null").expect(200);
        offer.callAs(tenant).expectError(402, "plan_hard_off");

        tenant.setStanding("'plan':'" + Offer.plan("'calls_limit':1") + "'").expect(200);

        offer.callAs(tenant).expectError(402, "platform_cap_exceeded");
    }

    @Test
    void oneRouteShowsATenantWhereItStands() {
        Offer.subscribe(tenant, "'display_name':'Pro','calls_limit':9,'weekly_calls_limit':-1");
        offer.callAs(tenant).expect(200);

        JsonNode report = tenant.admin().get("/v1/tenant/plan").expect(200);

        assertThat(report.properties())
                .containsAll(Client.tree(
                                "{'mode':'platform','plan_name':'Pro','subscription_status':'active','byok_configured':false,'kill_switch':false}")
                        .properties());
        assertThat(report.path("caps"))
                .contains(
                        Client.tree(
                                "{'gate':'monthly_calls','cap':9,'used':1,'reserved':0,'remaining':8,'resets_at':'%s'}",
                                YearMonth.now(SharedNode.CLOCK).plusMonths(1) + "-01T00:00:00Z"),
                        Client.tree(
                                "{'gate':'weekly_calls','cap':-1,'used':null,'reserved':null,'remaining':null,'resets_at':null}"));
    }

    @Test
    void theKillSwitchStopsEveryCallButNotAdministration() {
        tenant.addModel(provider);
        operator.put("/v1/operator/kill-switch", "{'on':true}").expect(200);
        try {
            tenant.chat().expectError(403, "ai_globally_disabled");
            tenant.edge()
                    .post("/v1/embeddings", "{'model':'gpt','input':'a'}")
                    .expectError(403, "ai_globally_disabled");
            assertThat(tenant.admin()
                            .get("/v1/tenant/plan")
                            .json()
                            .path("kill_switch")
                            .asBoolean())
                    .isTrue();
        } finally {
            operator.put("/v1/operator/kill-switch", "{'on':false}").expect(200);
        }
        assertThat(provider.calls()).isEmpty();
        tenant.chat().expect(200);
    }

    @Test
    void theDefaultsGiveANewTenantItsModeAndPlan() {
        String plan = Offer.plan("'trial_tokens_limit':1500");
        operator.patch("/v1/operator/defaults", "{'trial_enabled':true,'default_plan':'%s'}", plan)
                .expect(200);
        try {
            TestTenant newcomer = SharedNode.BURSAR.newTenant();
            offer.callAs(newcomer).expect(200);
            offer.callAs(newcomer).expectError(402, "trial_exhausted");
            assertThat(operator.get("/v1/tenants?mode=trial&plan=" + plan)
                            .json()
                            .at("/data/0/id")
                            .asString())
                    .isEqualTo(newcomer.id());
        } finally {
            operator.patch("/v1/operator/defaults", "{'trial_enabled':false,'default_plan':'unlimited'}")
                    .expect(200);
        }
    }

    @Test
    void afterADowngradeSettingsWorkOnAndCanBeClearedButNotEdited() {
        String credential = "/v1/credentials/" + tenant.addModel(provider);
        String policy = "/v1/policies/usage-limits/"
                + tenant.create("/v1/policies/usage-limits", "{'type':'cost','credit_limit':0.02}");
        TestTenant user = tenant.withToken("'sub':'ada'");

        tenant.setStanding("'plan':'" + Offer.plan("'entitlements':[],'allowed_byok_providers':['anthropic']") + "'")
                .expect(200);

        user.chat().expect(200);
        user.chat().expect(412);
        tenant.admin().patch(policy, "{'credit_limit':5}").expectProblem(402, "entitlement_required");
        tenant.admin()
                .put("/v1/jwt-settings", "{'jwks':%s}", Issuer.jwks(Issuer.SECOND))
                .expectProblem(402, "entitlement_required");
        tenant.admin().post("/v1/webhooks", "{'url':'%s'}", provider.url()).expectProblem(402, "entitlement_required");
        tenant.admin()
                .post(
                        "/v1/credentials",
                        "{'provider':'openai','name':'more','api_key':'%s','base_url':'%s'}",
                        provider.key(),
                        provider.url())
                .expectProblem(422, "provider_not_allowed");
        Stream.of(policy, "/v1/jwt-settings")
                .forEach(path -> tenant.admin().delete(path).expect(204));
        tenant.chat().expect(200);
        tenant.admin().delete(credential).expect(204);
    }

    @Test
    void everyDenialIsCountedButAFloodMakesFewEvents() {
        tenant.addModel(provider);
        tenant.addBudget("0");
        long before = SharedNode.eventCount(tenant);

        concurrently(
                4,
                thread -> IntStream.range(0, 50)
                        .map(call -> tenant.chat().status())
                        .sum());
        SharedNode.CLOCK.advance(Duration.ofMinutes(1));

        await().atMost(Duration.ofSeconds(90))
                .until(
                        () -> operator.get("/v1/operator/incidents?code=budget_exceeded&tenant_id=" + tenant.id())
                                .expect(200)
                                .path("data")
                                .valueStream()
                                .mapToLong(denial -> denial.path("count").asLong())
                                .sum(),
                        count -> count == 200);
        assertThat(SharedNode.eventCount(tenant) - before).isBetween(11L, 13L);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "calls_limit|'calls_limit':-2",
                "entitlements[0]|'entitlements':['magic']",
                "allowed_byok_providers|'allowed_byok_providers':['nobody']"
            })
    void aPlansBadFieldIsNamed(String field, String bad) {
        assertThat(operator.post("/v1/operator/plans", "{'code':'bad'," + bad + "}")
                        .expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
