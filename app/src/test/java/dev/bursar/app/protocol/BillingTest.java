package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeBedrock;
import dev.bursar.app.support.FakeGemini;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

class BillingTest extends AllProvidersTest {
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}],'max_tokens':100";

    private long costAtAnthropic(String model, String usage, String stop, boolean stream) {
        List<ObjectNode> content =
                stop.equals("refusal") ? List.of() : List.of(Client.tree("{'type':'text','text':'Hi'}"));
        anthropic.onCall(call -> FakeAnthropic.answer(call, content, stop, usage));
        assertThat(chat(model, HI + ",'stream':" + stream).status()).isEqualTo(200);
        return lastRecord().path("cost_nanos_usd").asLong();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            39030000 | end_turn | {'input_tokens':10,'cache_creation_input_tokens':10000,'output_tokens':100}
            48030000 | end_turn | {'input_tokens':10,'cache_creation_input_tokens':10000,'cache_creation':{'ephemeral_5m_input_tokens':6000,'ephemeral_1h_input_tokens':4000},'output_tokens':100}
            7530000  | end_turn | {'input_tokens':10,'output_tokens':100,'iterations':[{'type':'compaction','input_tokens':1000,'output_tokens':200},{'type':'message','input_tokens':10,'output_tokens':100}]}
            1683000  | end_turn | {'input_tokens':10,'output_tokens':100,'inference_geo':'us'}
            21530000 | end_turn | {'input_tokens':10,'output_tokens':100,'server_tool_use':{'web_search_requests':2}}
            0        | refusal  | {'input_tokens':1000,'output_tokens':0}
            """)
    void anthropicsUsageIsPricedExactly(long nanos, String stop, String usage) {
        assertThat(costAtAnthropic(use("claude"), usage, stop, false)).isEqualTo(nanos);
        assertThat(costAtAnthropic("claude", usage, stop, true)).isEqualTo(nanos);
    }

    @Test
    void aRefusalAfterWithheldThinkingIsBilled() {
        anthropic.onCall(call -> FakeAnthropic.answer(
                call,
                List.of(Client.tree("{'type':'thinking','thinking':'','signature':'s'}")),
                "refusal",
                "{'input_tokens':10,'output_tokens':100}"));

        messages(use("claude"), HI).expect(200);

        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isEqualTo(1_530_000);
    }

    @Test
    void whatHasNoPriceIsRefusedUnderABudget() {
        tenant.addBudget("1");

        assertThat(messages(use("claude"), HI + ",'speed':'fast'")
                        .expect(400)
                        .at("/error/message")
                        .asString())
                .contains("fast mode");
        assertThat(messages("claude", HI + ",'tools':[{'type':'advisor_20260301','name':'advisor'}]")
                        .expect(400)
                        .at("/error/message")
                        .asString())
                .contains("advisor");
        assertThat(responses(use("openai"), "'input':'Hi','tools':[{'type':'image_generation'}]")
                        .expectError(400, "model_unpriced"))
                .contains("image_generation");
    }

    @Test
    void theReservationCoversTextFilesAndAModelsDearImages() {
        tenant.addModel("mini", provider, "gpt-4o-mini");
        tenant.addBudget("0.1");
        String image =
                "'max_tokens':10,'messages':[{'role':'user','content':[{'type':'image_url','image_url':{'url':'data:%s;base64,%s'}}]}]";
        String content = "MSAy".repeat(25_000);

        chat(use("claude"), image.formatted("image/png", content)).expect(200);
        chat("claude", image.formatted("text/plain", content)).expectError(402, "budget_exceeded");
        chat("mini", image.formatted("image/png", content)).expectError(402, "budget_exceeded");
    }

    @Test
    void openingAPageIsNoSearch() {
        tenant.addCredential(provider);
        provider.onCall(
                call -> call.ok(
                        "{'id':'resp_up','output':[{'type':'web_search_call','action':{'type':'search'}},{'type':'web_search_call','action':{'type':'open_page'}}],'usage':{'input_tokens':10,'output_tokens':1000}}"));

        assertThat(responses("gpt-4o", "'input':'Hi'").header("x-bursar-cost-nanos-usd"))
                .isEqualTo("20025000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'serviceTier':'priority'", "'trafficType':'ON_DEMAND_PRIORITY'"})
    void geminisServiceTierIsRead(String field) {
        gemini.onCall(call -> FakeGemini.answer(call, List.of(), "STOP", "{'promptTokenCount':10," + field + "}"));

        chat(use("gemini"), HI).expect(200);

        assertThat(lastRecord().path("service_tier").asString()).isEqualTo("priority");
    }

    @Test
    void geminisServiceTierIsReadFromItsHeader() {
        gemini.onCall(call -> FakeGemini.answer(
                call.withHeader("x-gemini-service-tier", "priority"), List.of(), "STOP", "{'promptTokenCount':10}"));

        chat(use("gemini"), HI).expect(200);

        assertThat(lastRecord().path("service_tier").asString()).isEqualTo("priority");
    }

    @Test
    void audioInAGeminiEmbeddingHasItsOwnPrice() {
        tenant.addCredential(gemini);
        gemini.onCall(
                call -> call.ok(
                        "{'embedding':{'values':[1]},'usageMetadata':{'promptTokenCount':1000,'promptTokenDetails':[{'modality':'AUDIO','tokenCount':1000}]}}"));

        assertThat(generate("gemini-embedding-2:embedContent", "'content':{'parts':[{'text':'Hi'}]}")
                        .header("x-bursar-cost-nanos-usd"))
                .isEqualTo("6500000");
    }

    @Test
    void aChatClientSeesCacheWritesInItsPrompt() {
        anthropic.onCall(call -> FakeAnthropic.answer(
                call,
                List.of(),
                "end_turn",
                "{'input_tokens':10,'cache_creation_input_tokens':10000,'output_tokens':100}"));

        assertThat(chat(use("claude"), HI).json().at("/usage/prompt_tokens").asInt())
                .isEqualTo(10_010);
    }

    @Test
    void anthropicsLaterUsageReplacesOnlyTheFieldsThatItHas() {
        anthropic.onCall(call -> {
            FakeAnthropic.begin(
                    call, Client.tree("{'input_tokens':10,'cache_read_input_tokens':1000,'output_tokens':1}"));
            call.event("{'type':'message_delta','delta':{},'usage':{'output_tokens':50}}");
            call.event(
                    "{'type':'message_delta','delta':{'stop_reason':'end_turn'},'usage':{'input_tokens':20,'cache_read_input_tokens':null,'output_tokens':100}}");
            call.event("{'type':'message_stop'}");
        });

        messages(use("claude"), HI + ",'stream':true");

        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isEqualTo(20 * 3_000 + 1_000 * 300 + 100 * 15_000);
    }

    @Test
    void geminisLastTotalCountsEvenAfterItsFinishReason() {
        gemini.onCall(call -> {
            FakeGemini.answer(
                    call,
                    List.of(Client.json("{'text':'Hi'}")),
                    "STOP",
                    "{'promptTokenCount':10,'candidatesTokenCount':1}");
            call.frame(Client.json(
                    "{'usageMetadata':{'promptTokenCount':10,'toolUsePromptTokenCount':90,'thoughtsTokenCount':200}}"));
        });

        chat(use("gemini"), HI + ",'stream':true");

        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isEqualTo(100 * 3_000 + 200 * 15_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            gpt-4o    | default  | 10025000   | {'prompt_tokens':10,'completion_tokens':1000}
            gpt-4o    | priority | 17042500   | {'prompt_tokens':10,'completion_tokens':1000}
            gpt-5.4   | default  | 83000000   | {'prompt_tokens':272000,'completion_tokens':1000,'prompt_tokens_details':{'cached_tokens':272000}}
            gpt-5.4   | default  | 158505000  | {'prompt_tokens':272001,'completion_tokens':1000,'prompt_tokens_details':{'cached_tokens':272000}}
            gpt-4o-audio-preview  | default | 120000000 | {'prompt_tokens':1000,'completion_tokens':1000,'prompt_tokens_details':{'audio_tokens':1000},'completion_tokens_details':{'audio_tokens':1000}}
            gpt-4o-search-preview | default | 35025000  | {'prompt_tokens':10,'completion_tokens':1000}
            gpt-audio | default  | 27890000   | {'prompt_tokens':200,'completion_tokens':500,'prompt_tokens_details':{'audio_tokens':100},'completion_tokens_details':{'audio_tokens':360}}
            """)
    void aTenantWithOnlyAnOpenAiKeyIsBilledFromTheCatalogue(String model, String servedTier, long nanos, String usage) {
        tenant.addCredential(provider);
        tenant.addBudget("1");
        provider.onCall(call -> call.ok("{'choices':[],'service_tier':'%s','usage':" + usage + "}", servedTier));

        Reply reply = chat(model, HI + ",'service_tier':'flex'");

        assertThat(reply.header("x-bursar-cost-nanos-usd")).isEqualTo(Long.toString(nanos));
        assertThat(provider.lastCall().body().path("model").asString()).isEqualTo(model);
    }

    @Test
    void aCatalogueNameFindsItsProviderAndItsModalitiesPrices() {
        List.of(provider, anthropic, gemini, bedrock).forEach(tenant::addCredential);
        gemini.onCall(call -> FakeGemini.answer(call, List.of(), "STOP", """
                {'promptTokenCount':1000,'cachedContentTokenCount':300,'candidatesTokenCount':100,
                 'promptTokensDetails':[{'modality':'AUDIO','tokenCount':600}],'cacheTokensDetails':[{'modality':'AUDIO','tokenCount':200}]}"""));

        // 300 × $0.30 of text, 400 × $1 of audio, 100 × $0.03 and 200 × $0.10 cached, and 100 × $2.50
        assertThat(chat("gemini-2.5-flash", HI).header("x-bursar-cost-nanos-usd"))
                .isEqualTo("763000");
        assertJson(lastRecord().path("extras"), "{'audio_input_tokens':400,'audio_cache_read_tokens':200}");
        assertThat(chat("claude-sonnet-4-5", HI).header("x-bursar-cost-nanos-usd"))
                .isEqualTo("2880000");
        assertThat(chat(FakeBedrock.MODEL, HI).header("x-bursar-cost-nanos-usd"))
                .as("a regional endpoint costs a tenth more")
                .isEqualTo("3168000");
        chat("grok-4", HI).expectError(404, "model_not_found");
    }

    @Test
    void aModelsOwnServiceTiersApply() {
        tenant.create("/v1/models", """
                {'name':'own','credential_id':'%s','upstream_model':'gpt-4o',
                 'pricing':{'input_usd':1,'output_usd':1,'service_tiers':[{'name':'priority','output_usd':2}]}}""", tenant.addCredential(provider));
        provider.onCall(call -> call.ok("{'choices':[],'service_tier':'priority','usage':%s}", FakeOpenAi.USAGE));

        assertThat(chat("own", HI).header("x-bursar-cost-nanos-usd")).isEqualTo("2010000");
        assertThat(lastRecord().path("service_tier").asString()).isEqualTo("priority");
    }

    @Test
    void aLimitOnAModelHoldsUnderEverySpellingOfIt() {
        tenant.create(
                "/v1/budgets",
                "{'name':'b','owner_type':'tenant','period':'lifetime','amount_usd':0,'models':['%s']}",
                use("claude"));

        for (String name : List.of(
                "claude",
                FakeAnthropic.MODEL,
                "anthropic/" + FakeAnthropic.MODEL,
                "@anthropic/" + FakeAnthropic.MODEL)) {
            chat(name, HI).expectError(402, "budget_exceeded");
        }
        chat(use("gemini"), HI).expect(200);
    }
}
