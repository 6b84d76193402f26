package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.FakeProvider;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.money.Money;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** The books against what providers bill for tiers, caches, regions and tools, and against the costs that they report. */
class ProviderBillTest extends AllProvidersTest {
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}],'max_tokens':100";

    private void save(String name, FakeProvider fake, String more) {
        tenant.create(
                "/v1/credentials",
                "{'provider':'%s','api_key':'%s','base_url':'%s'" + more + "}",
                name,
                fake.key(),
                fake.url());
    }

    private void assertCost(String usd) {
        assertThat(lastRecord().path("cost_nanos_usd").asLong(-1))
                .isEqualTo(Money.ofUsd(new BigDecimal(usd)).nanos());
    }

    @Test
    void ultrafastCostsSixTimesAsMuchAndIsHeldSo() {
        tenant.addCredential(provider);
        provider.onCall(
                call -> call.ok(
                        "{'id':'resp_up','output':[],'service_tier':'ultrafast','usage':{'input_tokens':100000,'output_tokens':10000}}"));
        String fields = "'input':'Hi','max_output_tokens':4000,'service_tier':'%s'";
        responses("gpt-6-astra", fields.formatted("ultrafast")).expect(200);
        assertCost("9.00");

        tenant.addBudget("0.5");
        responses("gpt-6-astra", fields.formatted("ultrafast")).expectError(402, "budget_exceeded");
        assertThat(responses("gpt-6-sol", fields.formatted("ultrafast")).expectError(400, "model_unpriced"))
                .contains("service tier ultrafast", "pricing.service_tiers", "pricing.allow_unpriced");
        responses("gpt-6-astra", fields.formatted("default")).expect(200);
    }

    @Test
    void aTierPricedAsFastAppliesWhenOpenAiReportsItAsPriority() {
        tenant.create("/v1/models", """
                {'name':'own','credential_id':'%s','upstream_model':'gpt-4o',
                 'pricing':{'input_usd':1,'output_usd':1,'service_tiers':[{'name':'fast','output_usd':2}]}}""", tenant.addCredential(provider));
        tenant.addBudget("1");
        provider.onCall(call -> call.ok("{'choices':[],'service_tier':'priority','usage':%s}", FakeOpenAi.USAGE));

        chat("own", HI + ",'service_tier':'priority'").expect(200);
        assertCost("0.00201");
    }

    @Test
    void anEstimateIsAtTheTierThatWasAskedFor() {
        tenant.addCredential(provider);
        provider.onCall(call -> call.ok("{'id':'resp_up','output':[]}"));

        responses("gpt-6-astra", "'input':'Hi','service_tier':'ultrafast'").expect(200);
        assertThat(lastRecord().at("/price/input_nanos_usd").asLong()).isEqualTo(60_000_000_000L);
    }

    @Test
    void twelveHourCacheWritesCostMore() {
        tenant.addCredential(provider);
        provider.onCall(call -> call.ok("""
                {'id':'resp_up','output':[],'usage':{'input_tokens':100000,'output_tokens':0,'input_tokens_details':
                 {'cache_write_tokens':100000,'cache_write_tokens_details':{'ttl_12h_tokens':100000,'ttl_30m_tokens':0}}}}"""));
        responses("gpt-6-sol", "'input':'Hi','prompt_cache_options':{'ttl':'12h'}")
                .expect(200);
        assertCost("0.50");

        provider.onCall(
                call -> call.ok(
                        "{'choices':[],'usage':{'prompt_tokens':100000,'completion_tokens':0,'prompt_tokens_details':{'cache_write_tokens':100000}}}"));
        chat("gpt-6-sol", HI + ",'prompt_cache_options':{'ttl':'12h'}").expect(200);
        assertCost("0.50");
        chat("gpt-6-sol", HI).expect(200);
        assertCost("0.25");
    }

    @Test
    void claudeInARegionOfVertexCostsATenthMoreAndItsSearchesAreCharged() {
        save("vertex", anthropic, ",'project':'books','region':'us-east5'");
        anthropic.onCall(call -> FakeAnthropic.answer(
                call,
                List.of(),
                "end_turn",
                "{'input_tokens':1000000,'output_tokens':0,'server_tool_use':{'web_search_requests':2}}"));

        messages("vertex/claude-opus-5-5", HI).expect(200);
        assertCost("4.42");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            openrouter/acme/new      | 0.95      | 'cost':0.95,'cost_details':{'upstream_inference_cost':19}
            openrouter/openai/gpt-4o | 0.3       | 'cost':0.30000000000000004
            openrouter/openai/gpt-4o | 0         | 'cost':0
            openrouter/openai/gpt-4o | 19.95     | 'cost':0.95,'is_byok':true,'cost_details':{'upstream_inference_cost':19}
            xai/grok-4               | 0.0037756 | 'cost_in_usd_ticks':37756000
            xai/grok-4               | 0.018     | 'cost_in_usd_ticks':-1
            xai/grok-4               | 0.018     | 'cost':1e300
            groq/openai/gpt-oss-120b | 0.00075   | 'cost':0.95
            """)
    void aCostThatTheProviderReportsIsBooked(String model, String usd, String fields) {
        save(model.substring(0, model.indexOf('/')), compatible, "");
        String usage = "'usage':{'prompt_tokens':1000,'completion_tokens':1000," + fields + "}";
        compatible.onCall(call -> call.ok("{'choices':[]," + usage + "}"));
        chat(model, HI).expect(200);
        assertCost(usd);

        compatible.onCall(call -> {
            call.frame(Client.json("{'choices':[{'delta':{'content':'Hi'},'finish_reason':'stop'}]}"));
            call.frame(Client.json("{'choices':[]," + usage + "}"));
            call.frame("[DONE]");
        });
        messages(model, HI + ",'stream':true");
        assertCost(usd);
        assertThat(lastRecord().path("estimated").asBoolean()).isFalse();
    }

    @Test
    void aCostBesideAnErrorIsBooked() {
        save("openrouter", compatible, "");
        compatible.onCall(call -> call.ok("{'error':{'code':502,'message':'Lost'},'usage':{'cost':0.5}}"));

        chat("openrouter/acme/new", HI).expectError(502, "provider_error");

        assertCost("0.5");
    }

    @Test
    void repricingLeavesAReportedCost() {
        save("openrouter", compatible, "");
        chat("openrouter/acme/new", HI).expect(200);
        compatible.onCall(
                call -> call.ok("{'choices':[],'usage':{'prompt_tokens':10,'completion_tokens':10,'cost':0.95}}"));
        chat("openrouter/acme/new", HI).expect(200);
        assertThat(lastRecord().path("cost_source").asString()).isEqualTo("provider");

        JsonNode result = tenant.admin()
                .post(
                        "/v1/usage/reprice",
                        "{'upstream_model':'acme/new','pricing':{'input_usd':1,'output_usd':1},'reason':'New prices'}")
                .expect(200);

        assertThat(result.path("repriced").asInt()).isEqualTo(1);
        assertThat(result.path("not_covered").asInt()).isEqualTo(1);
        assertCost("0.95");
    }

    @Test
    void repricingNeedsPrices() {
        assertThat(tenant.admin()
                        .post(
                                "/v1/usage/reprice",
                                "{'upstream_model':'a','pricing':{'allow_unpriced':['web']},'reason':'None'}")
                        .expectProblem(422, "validation_failed"))
                .containsExactly("pricing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gpt-5.3-codex", "gpt-5.1-codex-mini", "own"})
    void codexPassesUnderACapAndItsSearchesAreChargedWhereTheListHasNoFee(String model) {
        tenant.create(
                "/v1/models",
                "{'name':'own','credential_id':'%s','upstream_model':'my-deployment','pricing':{'input_usd':1,'output_usd':1}}",
                tenant.addCredential(provider));
        tenant.addBudget("5");
        provider.onCall(call -> call.ok(
                "{'id':'resp_up','output':[{'type':'web_search_call'}],'usage':{'input_tokens':1,'output_tokens':0}}"));

        responses(model, """
                'input':'Hi','store':false,'tools':[{'type':'function','name':'a'},{'type':'custom','name':'b'},
                 {'type':'namespace','name':'c','tools':[{'type':'function','name':'d'}]},
                 {'type':'tool_search','execution':'client'},{'type':'web_search'}]""").expect(200);

        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isBetween(10_000_000L, 10_010_000L);
    }

    @Test
    void theSearchesOfClaudeCodeAndGeminiCliPassUnderACapOnAModelThatIsNotListed() {
        String model =
                "{'name':'%s','credential_id':'%s','upstream_model':'%1$s-9','pricing':{'input_usd':1,'output_usd':1}}";
        tenant.create("/v1/models", model.formatted("claude", tenant.addCredential(anthropic)));
        tenant.create("/v1/models", model.formatted("gemini", tenant.addCredential(gemini)));
        tenant.addBudget("5");

        messages("claude", HI + ",'tools':[{'type':'web_search_20250305','name':'web_search','max_uses':8}]")
                .expect(200);
        assertThat(lastRecord().at("/price/per_web_search_nanos_usd").asLong()).isEqualTo(10_000_000);
        gemini.onCall(
                call -> call.ok("{'candidates':[{'finishReason':'STOP'}],'usageMetadata':{'promptTokenCount':1}}"));
        generate(
                        "gemini:generateContent",
                        "'contents':[{'role':'user','parts':[{'text':'Hi'}]}],'tools':[{'googleSearch':{}},{'urlContext':{}}]")
                .expect(200);
        assertThat(lastRecord().at("/price/per_web_search_nanos_usd").asLong()).isEqualTo(14_000_000);
    }

    @Test
    void aModelCanAllowAToolThatHasNoPriceAndKeepTheCataloguesPrices() {
        String model = tenant.create(
                "/v1/models",
                "{'name':'own','credential_id':'%s','upstream_model':'gpt-4o'}",
                tenant.addCredential(provider));
        tenant.addBudget("1");
        provider.onCall(
                call -> call.ok("{'id':'resp_up','output':[],'usage':{'input_tokens':1000,'output_tokens':0}}"));
        String fields = "'input':'Hi','tools':[{'type':'%s'}]";
        assertThat(responses("own", fields.formatted("file_search")).expectError(400, "model_unpriced"))
                .contains("the file_search tool", "allow_unpriced");
        assertThat(provider.calls()).isEmpty();

        tenant.admin()
                .patch("/v1/models/" + model, "{'pricing':{'allow_unpriced':['file_search']}}")
                .expect(200);

        responses("own", fields.formatted("file_search")).expect(200);
        assertCost("0.0025");
        assertThat(lastAdjustments()).contains("did not charge for the file_search tool");
        responses("own", fields.formatted("code_interpreter")).expectError(400, "model_unpriced");
    }

    @Test
    void aToolThatTranslationDropsIsNeitherRefusedNorHeld() {
        tenant.addBudget("0.01");

        responses(
                        use("claude"),
                        "'input':'Hi','max_output_tokens':200,'tools':[{'type':'web_search'}],'service_tier':'priority'")
                .expect(200);
        assertThat(anthropic.lastCall().body().has("tools")).isFalse();
    }

    @Test
    void vertexsTierHeaderNeedsAPriceToo() {
        tenant.addBudget("1");

        tenant.edge()
                .with("x-bursar-config", "{\"forward_headers\":[\"X-Vertex-AI-LLM-Shared-Request-Type\"]}")
                .with("x-vertex-ai-llm-shared-request-type", "priority")
                .post(TestTenant.CHAT, "{'model':'%s'," + HI + "}", use("gemini"))
                .expectError(400, "model_unpriced");
    }
}
