package dev.bursar.app.routing;

import static dev.bursar.app.support.TestTenant.CALL_COST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Offer;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.limit.Period;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class FailoverTest extends TwoProvidersTest {
    static Stream<Arguments> passingFaults() {
        Map<String, FakeCall.Script> faults = Map.of(
                "429",
                failing(429),
                "500",
                failing(500),
                "503",
                failing(503),
                "reset",
                FakeCall::cut,
                "first frame",
                call -> {
                    if (call.streamed()) {
                        call.frame(FakeOpenAi.textChunk(""));
                        call.frame(FakeOpenAi.error("overloaded_error", "busy", "Busy"));
                    } else {
                        call.reply(200, FakeOpenAi.error("overloaded_error", "busy", "Busy"));
                    }
                });
        return faults.entrySet().stream()
                .flatMap(fault -> Stream.of(true, false)
                        .map(streamed -> Arguments.of(Named.of(fault.getKey(), fault.getValue()), streamed)));
    }

    @ParameterizedTest
    @MethodSource("passingFaults")
    void aChainCrossesProtocolsAndChargesOnceAtThePriceOfTheAnswer(FakeCall.Script fault, boolean streamed) {
        String budget = tenant.addBudget("1");
        tenant.admin()
                .patch("/v1/credentials/" + openAiKey, "{'timeout_ms':700}")
                .expect(200);
        setRouting(openAiKey, "failover-chain", "['" + anthropicKey + "']").expect(200);
        provider.onCall(fault);

        Reply reply = chat(tenant.edge(), "gpt", ",'stream':" + streamed);

        assertThat(reply.status()).isEqualTo(200);
        assertThat(reply.text()).contains("From Claude").doesNotContain("chatcmpl-1\"", "error");
        assertThat(List.of(reply.header("x-bursar-provider"), reply.header("x-bursar-attempts")))
                .containsExactly("anthropic", "2");
        tenant.expectBudget(budget, 2 * CALL_COST, 0);
        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("credential_id").asString()).isEqualTo(anthropicKey);
        assertThat(record.path("attempts"))
                .extracting(attempt -> attempt.at("/destination/credential_id").asString()
                        + attempt.path("error_code").isNull())
                .containsExactly(openAiKey + false, anthropicKey + true);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anAttemptThatTimedOutIsChargedToItsOwnProviderAndTheCallIsOneRequest(boolean streamed) {
        String budget = tenant.addBudget("1");
        tenant.admin()
                .patch("/v1/credentials/" + openAiKey, "{'timeout_ms':700}")
                .expect(200);
        setRouting(openAiKey, "failover-chain", "['" + anthropicKey + "']").expect(200);
        provider.onCall(FakeCall::hang);
        long prompt = 24 * 3_000;

        Reply reply = chat(tenant.edge(), "gpt", ",'stream':" + streamed);

        assertThat(reply.text()).contains("From Claude");
        assertThat(reply.header("x-bursar-attempts")).isEqualTo("2");
        tenant.expectBudget(budget, prompt + 2 * CALL_COST, 0);
        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("cost_nanos_usd").asLong()).isEqualTo(prompt + 2 * CALL_COST);
        assertThat(record.path("estimated").asBoolean()).isTrue();
        assertThat(record.path("attempts"))
                .extracting(attempt -> attempt.path("cost_nanos_usd").asLong())
                .containsExactly(prompt, 2 * CALL_COST);
        assertThat(tenant.admin().get("/v1/usage?group_by=provider").expect(200).path("data"))
                .extracting(row ->
                        row.path("provider").asString() + " " + row.path("requests") + " " + row.path("cost_nanos_usd"))
                .containsExactly("anthropic 1 " + 2 * CALL_COST, "openai 0 " + prompt);
        assertThat(SharedNode.database()
                        .sql("select cost_nanos_usd from report_calls where tenant_id = ?")
                        .param(tenant.id())
                        .query(Long.class)
                        .list())
                .containsExactly(prompt + 2 * CALL_COST);
        assertThat(SharedNode.database()
                        .sql("select sum(cost_nanos_usd) from report_usage_hourly where tenant_id = ?")
                        .param(tenant.id())
                        .query(Long.class)
                        .single())
                .isEqualTo(prompt + 2 * CALL_COST);
        assertThat(tenant.admin()
                        .get("/v1/traces/" + reply.header("x-bursar-request-id"))
                        .expect(200)
                        .path("cost_nanos_usd")
                        .asLong())
                .isEqualTo(prompt + 2 * CALL_COST);
    }

    @ParameterizedTest
    @CsvSource({"400,400", "401,502", "403,502", "404,404"})
    void aChainIsNotUsedForALastingError(int providers, int clients) {
        setRouting(openAiKey, "failover-chain", "['" + anthropicKey + "']").expect(200);
        provider.onCall(failing(providers));

        tenant.chat().expect(clients);

        assertThat(anthropic.calls()).isEmpty();
    }

    @Test
    void nothingFailsOverOnceOutputHasBeenSent() {
        provider.onCall(call -> {
            call.frame(FakeOpenAi.textChunk("Half"));
            call.cut();
        });

        Reply reply = chat(inline(BOTH + ",'retry':{'attempts':2}"), "gpt", ",'stream':true");

        assertThat(reply.text()).contains("Half", "provider_unreachable");
        assertThat(provider.calls().size() + anthropic.calls().size()).isEqualTo(1);
        assertThat(tenant.awaitOnlyRecord().path("estimated").asBoolean()).isTrue();
    }

    @Test
    void theHoldCoversTheDearestTargetAndConcurrentFailoversKeepTheCap() {
        String budget = tenant.addBudget("0.10");
        provider.onCall(failing(500));

        List<Integer> statuses =
                concurrently(20, index -> chat(inline(BOTH), "gpt", "").status());

        assertThat(statuses).filteredOn(status -> status == 200).hasSize(3);
        assertThat(provider.calls()).hasSize(3);
        tenant.expectBudget(budget, 6 * CALL_COST, 0);
    }

    @Test
    void aFallbacksOwnLimitBindsOnlyWhenItIsReached() {
        String onClaude = tenant.create(
                "/v1/budgets",
                "{'name':'b','owner_type':'tenant','period':'lifetime','amount_usd':0.04,'models':['claude']}");
        chat(inline(BOTH), "gpt", "").expect(200);
        tenant.expectBudget(onClaude, 0, 0);
        provider.onCall(failing(500));
        chat(inline(BOTH), "gpt", "").expect(200);

        chat(inline(BOTH), "gpt", "").expectError(402, "budget_exceeded");

        tenant.expectBudget(onClaude, 2 * CALL_COST, 0);
        assertThat(tenant.records().get(0).path("attempts"))
                .extracting(attempt -> attempt.path("sent").asBoolean())
                .containsExactly(true, false);
    }

    @Test
    void aChainIsCheckedInOrderAndSkipsWhatHasBeenRevoked() {
        String path = "/v1/credentials/" + openAiKey + "/failover-chain";
        String chain = "{'failover_chain':['%s']}";
        Client stale = tenant.admin().with("If-Match", "\"99\"");
        String updatedAt = setRouting(openAiKey, "failover-chain", "['" + anthropicKey + "']")
                .expect(200)
                .path("updated_at")
                .toString();
        stale.patch(path, chain, anthropicKey).expectProblem(412, "precondition_failed");
        tenant.admin().patch(path, chain, anthropicKey).expectProblem(428, "precondition_required");
        tenant.withNewKey("'scopes':['*'],'member_id':'" + tenant.addMember("editor") + "'")
                .admin()
                .patch(path, chain, anthropicKey)
                .expectProblem(403, "insufficient_scope");
        tenant.setStanding("'plan':'" + Offer.plan("'entitlements':[]") + "'").expect(200);

        stale.patch(path, "{'failover_chain':['a','b','c']}").expectProblem(422, "validation_failed");
        stale.patch(path, "{'failover_chain':['%1$s','%1$s']}", openAiKey).expectProblem(422, "validation_failed");
        stale.patch(path, chain, openAiKey).expectProblem(422, "failover_chain_invalid");
        stale.patch(path, chain, SharedNode.BURSAR.newTenant().addCredential(provider))
                .expectProblem(422, "failover_chain_invalid");
        stale.patch(path, chain, anthropicKey).expectProblem(402, "entitlement_required");

        provider.onCall(failing(500));
        tenant.chat().expect(200);
        tenant.admin().delete("/v1/credentials/" + anthropicKey).expect(204);
        tenant.chat().expectError(500, "provider_error");
        tenant.admin()
                .with("If-Match", updatedAt)
                .patch(path, "{'failover_chain':[]}")
                .expect(200);
        assertThat(tenant.historyOf(openAiKey))
                .containsExactly("CredentialCreated", "FailoverChainChanged", "FailoverChainChanged");
    }

    @Test
    void aRoleHasItsModelUntilItsCeilingAndEachLinkHasItsOwn() {
        tenant.admin()
                .patch("/v1/credentials/" + openAiKey, "{'default_model':'gpt-4o-mini'}")
                .expect(200);
        setRouting(openAiKey, "role-models", "{'Coder':'" + FakeOpenAi.MODEL + "'}")
                .expect(200);
        setRouting(openAiKey, "role-cost-limits", "{'coder':5}").expect(200);
        setRouting(anthropicKey, "role-models", "{'coder':'claude-haiku-4-5'}").expect(200);
        setRouting(openAiKey, "failover-chain", "['" + anthropicKey + "']").expect(200);
        Client coder = tenant.edge().with("x-bursar-role", "coder");

        List<String> models =
                concurrently(10, index -> chat(coder, "@openai", "").header("x-bursar-upstream-model"));

        assertThat(models).filteredOn(FakeOpenAi.MODEL::equals).hasSize(3);
        assertThat(models).filteredOn("gpt-4o-mini"::equals).hasSize(7);
        SharedNode.CLOCK.advanceTo(
                Period.MONTHLY.windowAt(SharedNode.CLOCK.instant()).until());
        assertThat(chat(coder, "@openai", "").header("x-bursar-upstream-model")).isEqualTo(FakeOpenAi.MODEL);
        assertThat(chat(tenant.edge().with("x-bursar-role", "other"), "@openai", "")
                        .header("x-bursar-upstream-model"))
                .isEqualTo("gpt-4o-mini");
        chat(
                        tenant.withNewKey("'allowed_models':['gpt-4o-mini']")
                                .edge()
                                .with("x-bursar-role", "coder"),
                        "gpt-4o-mini",
                        "")
                .expectError(403, "model_not_allowed");
        provider.onCall(failing(503));
        assertThat(chat(coder, "gpt", "").header("x-bursar-upstream-model")).isEqualTo("claude-haiku-4-5");
        assertThat(tenant.records().get(0).path("role").asString()).isEqualTo("coder");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "role-models|{'9x':'m'}",
                "role-models|{'a':'has space'}",
                "role-models|{'a':'m','A':'m'}",
                "role-cost-limits|{'a':0}",
                "role-cost-limits|{'a':50000000}"
            })
    void aBadRoleIsNamed(String setting, String value) {
        assertThat(setRouting(openAiKey, setting, value).expectProblem(422, "validation_failed"))
                .singleElement()
                .asString()
                .startsWith(setting.replace('-', '_') + ".");
    }

    @Test
    void aModelThatKeepsFailingCoolsDownWhileOthersOfItsNameServe() {
        tenant.admin()
                .patch("/v1/models/" + claude, "{'name':'gpt','priority':2}")
                .expect(200);
        provider.onCall(failing(500));

        IntStream.range(0, 5).forEach(call -> tenant.chat().expect(200));

        assertThat(provider.calls()).hasSize(3);
        provider.onCall(provider::answerAsUsual);
        SharedNode.CLOCK.advance(Duration.ofSeconds(5));
        assertThat(tenant.chat().header("x-bursar-provider")).isEqualTo("openai");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'rpm_limit':2", "'tpm_limit':2500"})
    void aModelAtItsRateSpillsOverAndTheLastOneSaysWhenToComeBack(String rate) {
        tenant.admin()
                .patch("/v1/models/" + claude, "{'name':'gpt','priority':2}")
                .expect(200);
        tenant.ids("/v1/models")
                .forEach(id -> tenant.admin()
                        .patch("/v1/models/" + id, "{" + rate + "}")
                        .expect(200));
        SharedNode.CLOCK.advanceTo(
                Period.MINUTE.windowAt(SharedNode.CLOCK.instant()).until());

        concurrently(12, index -> tenant.chat());

        assertThat(List.of(provider.calls().size(), anthropic.calls().size())).containsExactly(2, 2);
        Reply full = tenant.chat();
        full.expectError(429, "rate_limited");
        assertThat(full.header("retry-after")).isNotNull();
    }

    @Test
    void aModelsPromptAndDefaultsReachEveryClientsRequestAndItsTypeIsKept() {
        tenant.admin()
                .patch(
                        "/v1/models/" + tenant.ids("/v1/models").get(0),
                        "{'model_type':'chat','system_prompt':'Be brief','default_params':{'temperature':0.25,'top_p':0.5}}")
                .expect(200);
        Map<String, String> requests = Map.of(
                TestTenant.CHAT,
                "'model':'gpt','top_p':0.9,'messages':[{'role':'system','content':'Own'},{'role':'user','content':'Hi'}]",
                "/v1/messages",
                "'model':'gpt','top_p':0.9,'max_tokens':9,'system':'Own','messages':[{'role':'user','content':'Hi'}]",
                "/v1/responses",
                "'model':'gpt','top_p':0.9,'instructions':'Own','input':'Hi'",
                "/v1beta/models/gpt:generateContent",
                "'generation_config':{'top_p':0.9},'systemInstruction':{'parts':[{'text':'Own'}]},'contents':[{'parts':[{'text':'Hi'}]}]");

        requests.forEach((path, body) -> {
            tenant.edge().post(path, "{" + body + "}").expect(200);
            assertThat(provider.lastCall().text())
                    .containsSubsequence("Be brief", "Own")
                    .contains("\"temperature\":0.25", "\"top_p\":0.9");
        });

        setRouting(openAiKey, "failover-chain", "['" + anthropicKey + "']").expect(200);
        provider.onCall(failing(500));
        tenant.chat().expect(200);
        assertThat(anthropic.lastCall().text()).contains("Be brief");
        assertThat(tenant.edge()
                        .post("/v1/embeddings", "{'model':'gpt','input':'a'}")
                        .expectError(400, "invalid_request"))
                .contains("type chat");
    }
}
