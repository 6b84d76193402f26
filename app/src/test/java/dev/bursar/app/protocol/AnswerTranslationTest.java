package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import com.anthropic.models.messages.MessageCountTokensParams;
import com.openai.models.completions.CompletionCreateParams;
import dev.bursar.app.sdk.AnthropicConversation;
import dev.bursar.app.sdk.GeminiConversation;
import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeGemini;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.Weather;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** What clients get. */
class AnswerTranslationTest extends AllProvidersTest {
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}]";
    private static final String CONTENTS = "'contents':[{'parts':[{'text':'Hi'}]}]";
    private static final String ANTHROPIC_TOOLS =
            ",'max_tokens':99,'stream':true,'tools':[{'name':'weather'},{'name':'clock'}]";

    @Test
    void anthropicBlocksAreNumberedWithoutGapsAndOpenOneAtATime() {
        Reply reply = messages(use("compatible"), HI + ANTHROPIC_TOOLS);

        List<JsonNode> events = reply.events();
        assertThat(events.stream()
                        .map(event -> event.path("type").asString().replace("content_block_", "")
                                + event.path("index").asString("")))
                .containsExactly(
                        "message_start",
                        "start0",
                        "delta0",
                        "delta0",
                        "stop0",
                        "start1",
                        "delta1",
                        "stop1",
                        "start2",
                        "delta2",
                        "delta2",
                        "stop2",
                        "start3",
                        "delta3",
                        "stop3",
                        "message_delta",
                        "message_stop");
        assertThat(reply.text().lines().filter(line -> line.startsWith("event: ")))
                .hasSameSizeAs(events);
        assertThat(events.get(0).at("/message/usage/input_tokens").asInt())
                .as("Claude Code shows this")
                .isPositive();
        assertJson(
                events.get(events.size() - 2).path("usage"),
                "{'input_tokens':400,'cache_creation_input_tokens':0,'cache_read_input_tokens':600,'output_tokens':100}");
    }

    @Test
    void chatChunksShareAnIdAndCountToolsFromZero() {
        List<JsonNode> chunks = chat(
                        use("claude"),
                        HI + ",'stream':true,'tools':[{'type':'function','function':{'name':'weather'}}]")
                .events();

        assertThat(chunks.stream()
                        .map(chunk -> chunk.path("id") + " " + chunk.path("created"))
                        .distinct())
                .hasSize(1);
        assertThat(chunks.stream()
                        .flatMap(
                                chunk -> chunk.at("/choices/0/delta/tool_calls").valueStream())
                        .map(call -> call.path("index").asInt())
                        .distinct())
                .containsExactly(0, 1);
        assertThat(chunks).noneMatch(chunk -> chunk.path("choices").isEmpty());
    }

    @Test
    void parallelCallsWithOneIndexAndNoIdStayApart() {
        String call = "{'tool_calls':[{'index':0,'id':'','function':{'name':'%s','arguments':'{}'}}]}";
        compatible.onCall(fake -> FakeOpenAi.send(
                fake, List.of(Client.json(call, "weather"), Client.json(call, "clock")), "stop", FakeOpenAi.USAGE));

        Reply reply = messages(use("compatible"), HI + ANTHROPIC_TOOLS);

        assertThat(reply.events().stream()
                        .map(event -> event.at("/content_block/id").asString(""))
                        .filter(id -> !id.isEmpty())
                        .distinct())
                .hasSize(2);
        assertThat(reply.text()).contains("\"stop_reason\":\"tool_use\"");
    }

    @Test
    void geminiClientsGetOneArrayUnlessTheyAskForEvents() {
        for (String model : List.of(use("gemini"), use("claude"))) {
            Reply array = generate(model + ":streamGenerateContent", CONTENTS);
            Reply events = generate(model + ":streamGenerateContent?alt=sse", CONTENTS);

            assertThat(array.header("content-type")).isEqualTo("application/json");
            assertThat(array.json().findValuesAsString("finishReason")).containsExactly("STOP");
            assertThat(events.events()).hasSameSizeAs(array.json());
            assertThat(events.text()).doesNotContain("[DONE]");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "MAX_TOKENS,length,max_tokens,max_output_tokens",
        "SAFETY,content_filter,refusal,content_filter",
        "RECITATION,content_filter,refusal,content_filter",
        "BLOCKLIST,content_filter,refusal,content_filter",
        "PROHIBITED_CONTENT,content_filter,refusal,content_filter",
        "SPII,content_filter,refusal,content_filter",
        "blocked,content_filter,refusal,content_filter"
    })
    void geminisStopsAreMapped(String reason, String chat, String anthropicStop, String incomplete) {
        gemini.onCall(
                reason.equals("blocked")
                        ? call -> call.ok(
                                "{'promptFeedback':{'blockReason':'SAFETY'},'usageMetadata':{'promptTokenCount':5}}")
                        : call -> FakeGemini.answer(call, List.of(), reason, FakeGemini.USAGE));

        assertThat(chat(use("gemini"), HI).json().at("/choices/0/finish_reason").asString())
                .isEqualTo(chat);
        assertThat(messages("gemini", HI + ",'max_tokens':9")
                        .json()
                        .path("stop_reason")
                        .asString())
                .isEqualTo(anthropicStop);
        assertThat(responses("gemini", "'input':'Hi'")
                        .json()
                        .at("/incomplete_details/reason")
                        .asString())
                .isEqualTo(incomplete);
    }

    @ParameterizedTest
    @CsvSource({
        "stop_sequence,stop,STOP",
        "pause_turn,length,MAX_TOKENS",
        "refusal,content_filter,SAFETY",
        "model_context_window_exceeded,length,MAX_TOKENS"
    })
    void anthropicsStopsAreMapped(String reason, String chat, String geminiStop) {
        anthropic.onCall(call -> FakeAnthropic.answer(call, List.of(), reason, FakeAnthropic.USAGE));

        assertThat(chat(use("claude"), HI).json().at("/choices/0/finish_reason").asString())
                .isEqualTo(chat);
        assertThat(generate("claude:generateContent", CONTENTS)
                        .json()
                        .at("/candidates/0/finishReason")
                        .asString())
                .isEqualTo(geminiStop);
    }

    @Test
    void aMalformedCallOrAnImageIsNoCleanAnswerButIsBilled() {
        gemini.onCall(call -> FakeGemini.answer(call, List.of(), "MALFORMED_FUNCTION_CALL", FakeGemini.USAGE));
        assertThat(chat(use("gemini"), HI).expectError(502, "provider_error")).contains("MALFORMED_FUNCTION_CALL");
        gemini.onCall(call -> FakeGemini.answer(
                call,
                List.of(Client.json("{'inlineData':{'mimeType':'image/png','data':'AA'}}")),
                "STOP",
                FakeGemini.USAGE));
        assertThat(chat("gemini", HI).expectError(502, "provider_error")).contains("inlineData");
        generate("gemini:generateContent", CONTENTS).expect(200);

        assertThat(tenant.records())
                .hasSize(3)
                .allMatch(record -> record.path("cost_nanos_usd").asLong() == Weather.TURN_COST);
    }

    @Test
    void aLegacyCompletionPassesThroughOrIsTranslated() {
        provider.onCall(call -> call.ok(
                "{'id':'c','object':'text_completion','created':1,'model':'m','choices':[{'index':0,'text':'Own','finish_reason':'stop','logprobs':null}],'usage':%s}",
                FakeOpenAi.USAGE));
        Function<String, CompletionCreateParams> request = model -> CompletionCreateParams.builder()
                .model(model)
                .prompt("Hi")
                .maxTokens(9)
                .build();

        assertThat(tenant.sdk()
                        .completions()
                        .create(request.apply(use("openai")))
                        .choices()
                        .get(0)
                        .text())
                .isEqualTo("Own");
        assertThat(provider.lastCall().target()).isEqualTo("/v1/completions");
        assertThat(tenant.sdk()
                        .completions()
                        .create(request.apply(use("claude")))
                        .validate()
                        .choices()
                        .get(0)
                        .text())
                .isEqualTo("Results: ");
        assertThat(tenant.sdk().completions().createStreaming(request.apply("claude")).stream()
                        .map(chunk -> chunk.choices().get(0).text()))
                .contains("Results: ");
    }

    @Test
    void countingTokensIsFreeAndWorksWhenTheBudgetIsSpent() {
        tenant.addBudget("0");
        anthropic.onCall(call -> call.ok("{'input_tokens':77}"));
        gemini.onCall(call -> call.ok("{'totalTokens':88}"));
        ToLongFunction<String> byAnthropicSdk = model -> AnthropicConversation.sdkFor(tenant)
                .messages()
                .countTokens(MessageCountTokensParams.builder()
                        .model(model)
                        .addUserMessage("Hi")
                        .build())
                .inputTokens();
        ToLongFunction<String> byGeminiSdk = model -> GeminiConversation.sdkFor(tenant)
                .models
                .countTokens(model, "Hi", null)
                .totalTokens()
                .orElseThrow();

        assertThat(byAnthropicSdk.applyAsLong(use("claude"))).isEqualTo(77);
        assertThat(byGeminiSdk.applyAsLong(use("gemini"))).isEqualTo(88);
        assertThat(byAnthropicSdk.applyAsLong("gemini")).isBetween(5L, 30L);
        assertThat(byGeminiSdk.applyAsLong("claude")).isBetween(5L, 30L);
        assertThat(tenant.records())
                .allMatch(record -> record.path("cost_nanos_usd").asLong() == 0);
    }

    @Test
    void everySdkCanListTheModelsAndReachTheDemo() {
        use("claude");

        assertThat(AnthropicConversation.sdkFor(tenant).models().list().data())
                .extracting(model -> model.id())
                .containsExactly("claude", "demo");
        assertThat(GeminiConversation.sdkFor(tenant).models.list(null))
                .extracting(model -> model.name().orElseThrow())
                .containsExactly("models/claude", "models/demo");
        assertThat(tenant.edge()
                        .get("/v1/models?client_version=1")
                        .json()
                        .path("models")
                        .isArray())
                .as("for Codex")
                .isTrue();
        assertThat(List.of(
                        messages("demo", HI + ",'max_tokens':99"),
                        responses("demo", "'input':'Hi'"),
                        generate("demo:generateContent", CONTENTS)))
                .allSatisfy(reply -> assertThat(reply.expect(200).toString()).contains("This is a demo answer"));
    }
}
