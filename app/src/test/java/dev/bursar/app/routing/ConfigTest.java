package dev.bursar.app.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class ConfigTest extends TwoProvidersTest {
    @Test
    void aRetryWaitsAsLongAsItIsToldAndIsChargedOnce() {
        List<Long> times = new CopyOnWriteArrayList<>();
        provider.onCall(call -> {
            times.add(System.nanoTime());
            (times.size() < 3 ? failing(429) : (FakeCall.Script) provider::answerAsUsual)
                    .play(call.withHeader("retry-after-ms", "600"));
        });

        chat(inline("'retry':{'attempts':2}"), "gpt", "").expect(200);

        assertThat(Duration.ofNanos(times.get(2) - times.get(0))).isGreaterThanOrEqualTo(Duration.ofMillis(1_200));
        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("attempts"))
                .extracting(attempt -> attempt.path("status").asInt())
                .containsExactly(429, 429, 200);
        assertThat(record.path("cost_nanos_usd").asLong()).isEqualTo(TestTenant.CALL_COST);
    }

    @Test
    void aLongRetryAfterIsNotWaitedForAndTriesAreBounded() {
        provider.onCall(call -> failing(429).play(call.withHeader("retry-after", "600")));
        assertThat(chat(inline(BOTH + ",'retry':{'attempts':5}"), "gpt", "").header("x-bursar-attempts"))
                .isEqualTo("2");

        provider.onCall(failing(500));
        Reply reply = chat(
                inline("'strategy':{'mode':'fallback'},'targets':["
                        + String.join(",", Collections.nCopies(20, "{'provider':'openai'}")) + "]"),
                "gpt",
                "");

        reply.expectError(500, "provider_error");
        assertThat(provider.calls()).hasSize(1 + 12);
    }

    @ParameterizedTest
    @CsvSource({
        "fallback,,400,200",
        "fallback,429,429,200",
        "fallback,429,500,500",
        "fallback,401,401,200",
        "loadbalance,,500,500",
        "loadbalance,500,500,200",
        "single,,500,500"
    })
    void theStrategyAndItsStatusesDecideWhatFallsBack(String mode, String listed, int providers, int clients) {
        provider.onCall(failing(providers));
        String targets = "'targets':[{'virtual_key':'openai','weight':1000000},{'weight':0.000001,'virtual_key':'"
                + anthropicKey + "','override_params':{'model':'" + CLAUDE + "'}}]";

        chat(
                        inline("'strategy':{'mode':'" + mode + "','on_status_codes':[" + Objects.toString(listed, "")
                                + "]}," + targets),
                        "gpt",
                        "")
                .expect(clients);
    }

    @Test
    void aNestedConfigPassesItsOptionsDownAndSuppliesTheModel() {
        provider.onCall(FakeCall::hang);
        String config = save(
                "'strategy':{'mode':'loadbalance'},'request_timeout':300,'forward_headers':['X-Team'],'override_params':{'temperature':0.5,'max_tokens':77,'stop':'END'},'targets':[{"
                        + BOTH + "},{'virtual_key':'openai','weight':0}]");

        tenant.edge()
                .with("x-bursar-config", config)
                .with("x-team", "red")
                .with("x-other", "no")
                .post(
                        TestTenant.CHAT,
                        "{'temperature':1,'max_completion_tokens':5,'messages':[{'role':'user','content':'Hi'}]}")
                .expect(200);

        FakeCall sent = anthropic.lastCall();
        assertThat(sent.body().properties())
                .containsAll(
                        Client.tree("{'model':'%s','temperature':0.5,'max_tokens':77,'stop_sequences':['END']}", CLAUDE)
                                .properties());
        assertThat(Arrays.asList(sent.header("x-team"), sent.header("x-other"))).containsExactly("red", null);
        assertThat(tenant.awaitOnlyRecord().path("config_id").asString()).isEqualTo(config);
    }

    @Test
    void aBalancedConfigUsesEveryTarget() {
        Client balanced = inline(BOTH.replace("fallback", "loadbalance"));
        assertThat(IntStream.range(0, 40)
                        .mapToObj(call -> chat(balanced, "gpt", "").header("x-bursar-provider")))
                .containsOnly("openai", "anthropic");
    }

    @Test
    void portkeysHeadersChooseAConfigACredentialOrAProvider() {
        String slug = tenant.admin()
                .get("/v1/configs/" + save("'override_params':{'model':'claude'}"))
                .json()
                .path("slug")
                .asString();
        Client portkey = tenant.bursar()
                .edge()
                .with("x-portkey-api-key", tenant.apiKey())
                .with("x-portkey-strict-open-ai-compliance", "false");

        Map.of(
                        "x-portkey-config",
                        slug,
                        "x-portkey-virtual-key",
                        "anthropic",
                        "x-portkey-provider",
                        "@anthropic",
                        "x-bursar-provider",
                        "Anthropic")
                .forEach((header, value) -> assertThat(chat(portkey.with(header, value), "claude-haiku-4-5", "")
                                .header("x-bursar-provider"))
                        .isEqualTo("anthropic"));
        chat(portkey.with("x-portkey-config", "missing"), "gpt", "").expectError(404, "config_not_found");
    }

    @Test
    void aDefaultComesFromTheKeyTokenOrWorkspaceAndCanBeLocked() {
        String toClaude = save("'override_params':{'model':'claude'}");
        String toGpt = save("'override_params':{'model':'gpt'}");
        String workspace = tenant.create("/v1/workspaces", "{'name':'w','defaults':{'config_id':'%s'}}", toClaude);
        Client plain = tenant.withNewKey("'workspace_id':'" + workspace + "'").edge();
        Client own = tenant.withNewKey("'workspace_id':'" + workspace + "','defaults':{'config_id':'" + toGpt + "'}")
                .edge();
        Function<Client, String> reached = client -> chat(client, "gpt", "").header("x-bursar-provider");

        assertThat(Stream.of(
                                plain,
                                own,
                                own.with("x-bursar-config", toClaude),
                                tenant.withToken("'defaults':{'config_id':'" + toClaude + "'}")
                                        .edge(),
                                tenant.withToken("'defaults':{'config_id':'gone'}")
                                        .edge())
                        .map(reached))
                .containsExactly("anthropic", "openai", "anthropic", "anthropic", "openai");

        tenant.admin()
                .patch(
                        "/v1/workspaces/" + workspace,
                        "{'defaults':{'config_id':'%s','allow_config_override':false}}",
                        toClaude)
                .expect(200);
        assertThat(reached.apply(own)).isEqualTo("anthropic");
        Stream.of(
                        own.with("x-bursar-config", toGpt),
                        own.with("x-bursar-config", "{}"),
                        own.with("x-bursar-provider", "openai"))
                .forEach(client -> chat(client, "gpt", "").expectError(403, "config_locked"));
        tenant.admin().delete("/v1/configs/" + toGpt).expectProblem(409, "in_use");
    }

    @Test
    void aConfigReachesNothingThatTheKeyMayNotUse() {
        provider.onCall(failing(500));
        String other = tenant.addWorkspace("other");
        tenant.create(
                "/v1/credentials",
                "{'provider':'anthropic','name':'theirs','workspace_id':'%s','api_key':'%s','base_url':'%s'}",
                other,
                anthropic.key(),
                anthropic.url());
        Client narrow = tenant.withNewKey("'allowed_models':['gpt']").edge();

        chat(narrow.with("x-bursar-config", save(BOTH)), "gpt", "").expectError(500, "provider_error");
        Stream.of(
                        "'override_params':{'model':'claude'}",
                        "'virtual_key':'anthropic'",
                        "'provider':'openai','override_params':{'model':'gpt-4.1'}")
                .forEach(config -> chat(narrow.with("x-bursar-config", save(config)), "gpt", "")
                        .expectError(403, "model_not_allowed"));
        chat(inline("'virtual_key':'theirs'"), CLAUDE, "").expectError(404, "model_not_found");
        chat(
                        tenant.edge()
                                .with(
                                        "x-bursar-config",
                                        tenant.create(
                                                "/v1/configs",
                                                "{'name':'c','workspace_id':'%s','config':{'provider':'anthropic'}}",
                                                other)),
                        CLAUDE,
                        "")
                .expectError(404, "config_not_found");
        chat(
                        inline(
                                "'strategy':{'mode':'fallback'},'targets':[{'provider':'openai'},{'override_params':{'model':'demo'}}]"),
                        "gpt",
                        "")
                .expectError(500, "provider_error");
        assertThat(anthropic.calls()).isEmpty();
    }

    @Test
    void aSavedKeyMovesIntoTheVaultAndOneInARequestIsRefused() {
        String key = provider.newKey();
        String target = "'provider':'openai','api_key':'" + key + "','custom_host':'" + provider.url() + "'";
        assertThat(chat(inline(target), "gpt", "").expectError(422, "validation_failed"))
                .contains("x-bursar-config.api_key")
                .doesNotContain(key);
        tenant.admin()
                .post("/v1/configs", "{'name':'c','config':{" + target + ",'retry':{'attempts':9}}}")
                .expectProblem(422, "validation_failed");
        assertThat(tenant.ids("/v1/credentials")).hasSize(2);

        String config = save(target);

        chat(tenant.edge().with("x-bursar-config", config), "gpt", "").expect(200);
        assertThat(provider.lastCall().header("Authorization")).endsWith(key);
        assertThat(tenant.admin()
                        .get("/v1/configs/" + config)
                        .json()
                        .at("/config/virtual_key")
                        .asString())
                .startsWith("cred_");
        assertThat(SharedNode.tablesHolding(key)).isEmpty();
        tenant.admin().delete("/v1/credentials/" + openAiKey).expect(204);
        tenant.chat("gpt-4o", "").expectError(404, "model_not_found");
        tenant.admin()
                .patch("/v1/configs/" + config, "{'config':{" + target + "}}")
                .expect(200);
        assertThat(tenant.ids("/v1/credentials")).hasSize(2);
        tenant.admin().delete("/v1/configs/" + config).expect(204);
        assertThat(tenant.ids("/v1/credentials")).containsExactly(anthropicKey);
    }

    @Test
    void aKeyThatIsHeldToOneCredentialCannotChooseAnotherOfItsProvider() {
        tenant.create(
                "/v1/credentials",
                "{'provider':'openai','name':'prod','api_key':'%s','base_url':'%s'}",
                provider.key(),
                provider.url());
        Client narrow = tenant.withNewKey("'allowed_models':['@openai/gpt-4o','openai/gpt-4o']")
                .edge();

        chat(narrow.with("x-bursar-virtual-key", "prod"), "gpt-4o", "").expectError(403, "model_not_allowed");
        chat(narrow.with("x-bursar-virtual-key", "openai"), "gpt-4o", "").expect(200);
    }

    @Test
    void withNoModelInTheRequestEachTargetUsesItsOwn() {
        tenant.admin()
                .patch("/v1/credentials/" + openAiKey, "{'default_model':'gpt-4o-mini'}")
                .expect(200);

        inline(
                        "'strategy':{'mode':'fallback'},'targets':[{'virtual_key':'openai'},{'override_params':{'model':'claude'}}]")
                .post(TestTenant.CHAT, "{'messages':[{'role':'user','content':'Hi'}]}")
                .expect(200);

        assertThat(provider.lastCall().body().path("model").asString()).isEqualTo("gpt-4o-mini");
    }

    @Test
    void aPolicyCannotBeLeftByOverridingTheModel() {

        tenant.create(
                "/v1/policies/usage-limits",
                "{'type':'cost','credit_limit':0,'conditions':[{'key':'model','value':'*','excludes':'gpt'}]}");

        tenant.chat().expect(200);
        chat(inline("'override_params':{'model':'claude'}"), "gpt", "").expectError(412, "usage_limit_exceeded");
    }

    @Test
    void aDryRunExplainsTheRouteLimitsAndGuardrailsAndCallsNobody() {
        String budget = tenant.addBudget("1");
        String rules = tenant.create(
                "/v1/guardrails",
                "{'name':'g','type':'model_rules','rules':{'defaults':['claude']},'not':true,'attached_to':'tenant'}");
        String question = "{'api_key_id':'%s','model':'%s','config':'%s'}";

        JsonNode plan = tenant.admin()
                .post("/v1/routes/explain", question, tenant.apiKeyId(), "gpt", save(BOTH + ",'retry':{'attempts':2}"))
                .expect(200);

        assertThat(Stream.of(
                                "/refusal",
                                "/route/kind",
                                "/route/steps/0/leave_on",
                                "/route/steps/0/target/credential_id",
                                "/route/steps/0/target/retries",
                                "/route/steps/0/target/limits/0/id",
                                "/route/steps/0/target/limits/0/remaining",
                                "/route/steps/1/closed/code",
                                "/guardrails/0/id")
                        .map(place -> plan.at(place).asString("")))
                .containsExactly(
                        "", "fallback", "any", openAiKey, "2", budget, "1000000000", "model_not_allowed", rules);
        tenant.addBudget("0");
        assertThat(tenant.admin()
                        .post("/v1/routes/explain", "{'api_key_id':'%s','model':'gpt'}", tenant.apiKeyId())
                        .json()
                        .at("/refusal/code")
                        .asString())
                .isEqualTo("budget_exceeded");
        SharedNode.BURSAR
                .newTenant()
                .admin()
                .post("/v1/routes/explain", question, tenant.apiKeyId(), "gpt", "c")
                .expectProblem(404, "not_found");
        assertThat(provider.calls()).isEmpty();
        assertThat(tenant.records()).isEmpty();
    }

    @Test
    void aClientThatLeavesBetweenTriesLeavesNoHoldAndPaysNothing() throws IOException {
        String budget = tenant.addBudget("1");
        provider.onCall(call -> failing(429).play(call.withHeader("retry-after", "30")));

        Socket socket =
                inline("'retry':{'attempts':1}").open(TestTenant.CHAT, TestTenant.chatBody("gpt", "'stream':true"));
        await().until(() -> provider.calls().size() == 1
                && tenant.admin()
                                .get("/v1/budgets/" + budget)
                                .json()
                                .path("reserved_nanos_usd")
                                .asLong()
                        > 0);
        socket.close();

        assertThat(tenant.awaitOnlyRecord().path("status").asString()).isEqualTo("cancelled");
        tenant.expectBudget(budget, 0, 0);
    }
}
