package dev.bursar.app.sdk;

import com.openai.client.OpenAIClient;
import com.openai.core.JsonValue;
import com.openai.helpers.ChatCompletionAccumulator;
import com.openai.models.FunctionDefinition;
import com.openai.models.beta.agents.sessions.turns.Turn;
import com.openai.models.chat.completions.ChatCompletion;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionMessageFunctionToolCall;
import com.openai.models.chat.completions.ChatCompletionMessageToolCall;
import com.openai.models.chat.completions.ChatCompletionStreamOptions;
import com.openai.models.chat.completions.ChatCompletionToolMessageParam;
import dev.bursar.app.support.TestTenant;
import dev.bursar.app.support.Weather;
import dev.bursar.kernel.json.Json;
import java.util.List;
import java.util.Map;

public final class ChatConversation implements SdkConversation {
    private final OpenAIClient sdk;
    private final ChatCompletionCreateParams.Builder request = ChatCompletionCreateParams.builder()
            .addSystemMessage(Weather.SYSTEM)
            .addUserMessage(Weather.QUESTION)
            .maxCompletionTokens(4_000)
            .addFunctionTool(FunctionDefinition.builder()
                    .name("weather")
                    .parameters(JsonValue.from(Json.API.readValue(Weather.SCHEMA, Map.class)))
                    .build())
            .addFunctionTool(FunctionDefinition.builder().name("clock").build());

    public ChatConversation(TestTenant tenant) {
        sdk = tenant.sdk();
    }

    @Override
    public Turn next(String model, boolean stream) {
        StringBuilder reasoning = new StringBuilder();
        ChatCompletion completion;
        if (stream) {
            ChatCompletionAccumulator whole = ChatCompletionAccumulator.create();
            ChatCompletionStreamOptions usage =
                    ChatCompletionStreamOptions.builder().includeUsage(true).build();
            sdk
                    .chat()
                    .completions()
                    .createStreaming(request.model(model).build().toBuilder()
                            .streamOptions(usage)
                            .build())
                    .stream()
                    .map(chunk -> whole.accumulate(chunk.validate()))
                    .flatMap(chunk -> chunk.choices().stream())
                    .forEach(choice ->
                            reasoning.append(reasoningIn(choice.delta()._additionalProperties())));
            completion = whole.chatCompletion();
        } else {
            completion = sdk.chat()
                    .completions()
                    .create(request.model(model).build())
                    .validate();
            reasoning.append(reasoningIn(completion.choices().get(0).message()._additionalProperties()));
        }
        ChatCompletion.Choice choice = completion.choices().get(0);
        List<ChatCompletionMessageFunctionToolCall> calls = choice.message().toolCalls().orElse(List.of()).stream()
                .map(ChatCompletionMessageToolCall::asFunction)
                .toList();
        request.addMessage(choice.message());
        for (int index = 0; index < calls.size(); index++) {
            request.addMessage(ChatCompletionToolMessageParam.builder()
                    .toolCallId(calls.get(index).id())
                    .content(RESULTS.get(index))
                    .build());
        }
        var usage = completion.usage().orElseThrow();
        return new Turn(
                choice.message().content().orElse(""),
                reasoning.toString(),
                calls.stream()
                        .map(call ->
                                call.function().name() + " " + call.function().arguments())
                        .toList(),
                choice.finishReason().equals(ChatCompletion.Choice.FinishReason.TOOL_CALLS),
                usage.promptTokens(),
                usage.promptTokensDetails().orElseThrow().cachedTokens().orElseThrow(),
                usage.completionTokens());
    }

    private static String reasoningIn(Map<String, JsonValue> fields) {
        return fields.getOrDefault("reasoning_content", JsonValue.from("")).convert(String.class);
    }
}
