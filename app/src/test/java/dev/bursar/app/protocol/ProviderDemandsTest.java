package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.AllProvidersTest;
import org.junit.jupiter.api.Test;

/** What real providers refuse, and Bursar therefore changes or names before it calls. */
class ProviderDemandsTest extends AllProvidersTest {
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}],'max_tokens':4000";
    private static final String TOOL = ",'tools':[{'name':'clock','input_schema':{'type':'object'}}]";

    @Test
    void aForcedToolTurnsAdaptiveThinkingOffWithTheEditThatNeedsIt() {
        tenant.addModel("haiku", anthropic, "claude-haiku-4-5");

        messages(
                        "haiku",
                        HI + TOOL
                                + ",'tool_choice':{'type':'any'},'thinking':{'type':'adaptive'},'context_management':{'edits':[{'type':'clear_thinking_20251015'}]}")
                .expect(200);

        assertThat(anthropic.lastCall().body().propertyNames())
                .containsExactlyInAnyOrder("model", "messages", "max_tokens", "tools", "tool_choice");
    }

    @Test
    void newerGptModelsGetToolsWithoutReasoningOrStops() {
        tenant.addModel("new", provider, "gpt-5.4");

        messages("new", HI + TOOL + ",'stop_sequences':['END'],'thinking':{'type':'enabled','budget_tokens':2000}")
                .expect(200);

        assertThat(provider.lastCall().body().path("reasoning_effort").asString())
                .isEqualTo("none");
        assertThat(provider.lastCall().body().has("stop")).isFalse();
        assertThat(lastAdjustments()).hasSize(2);
    }

    @Test
    void reasoningThatCannotBeTurnedOffIsNoted() {
        tenant.addModel("five", provider, "gpt-5");

        messages("five", HI + ",'thinking':{'type':'disabled'}").expect(200);

        assertThat(lastAdjustments()).singleElement().asString().contains("the model's default");
    }

    @Test
    void jsonModeGetsTheWordThatOpenAiWants() {
        generate(
                        use("openai") + ":generateContent",
                        "'contents':[{'parts':[{'text':'Hi'}]}],'generationConfig':{'responseMimeType':'application/json'}")
                .expect(200);

        assertThat(provider.lastCall().body().at("/messages/0/content").asString())
                .contains("JSON");
    }

    @Test
    void geminiGetsNoPenaltyThatItRefuses() {
        tenant.addModel("flash", gemini, "gemini-2.5-flash");

        chat("flash", HI + ",'frequency_penalty':1").expect(200);

        assertJson(gemini.lastCall().body().path("generationConfig"), "{'maxOutputTokens':4000}");
    }

    @Test
    void whatClaudeCannotTakeIsNamed() {
        String format =
                ",'response_format':{'type':'json_schema','json_schema':{'name':'n','description':'Scores','schema':{'type':'object','additionalProperties':%s}}}";

        assertThat(chat(use("claude"), HI + ",'stop':[' ']").expectError(400, "not_translatable"))
                .contains("white space");
        assertThat(chat("claude", HI + format.formatted("{'type':'string'}")).expectError(400, "not_translatable"))
                .contains("additionalProperties");
        chat("claude", HI + format.formatted("true")).expect(200);

        assertJson(
                anthropic.lastCall().body().at("/output_config/format/schema"),
                "{'type':'object','additionalProperties':false,'description':'Scores'}");
    }

    @Test
    void citationsThatCannotCrossAreNoted() {
        provider.onCall(
                call -> call.ok(
                        "{'choices':[{'message':{'content':'Hi','annotations':[{'type':'url_citation'}]},'finish_reason':'stop'}]}"));

        messages(use("openai"), HI).expect(200);

        assertThat(lastAdjustments()).containsExactly("dropped the answer's citations");
    }
}
