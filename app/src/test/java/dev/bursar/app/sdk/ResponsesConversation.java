package dev.bursar.app.sdk;

import com.openai.client.OpenAIClient;
import com.openai.core.JsonValue;
import com.openai.helpers.ResponseAccumulator;
import com.openai.models.beta.agents.sessions.turns.Turn;
import com.openai.models.responses.EasyInputMessage;
import com.openai.models.responses.FunctionTool;
import com.openai.models.responses.Response;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.ResponseFunctionToolCall;
import com.openai.models.responses.ResponseInputItem;
import com.openai.models.responses.ResponseOutputItem;
import dev.bursar.app.support.TestTenant;
import dev.bursar.app.support.Weather;
import dev.bursar.kernel.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Stateless, as Codex is: each output item goes back as input. */
public final class ResponsesConversation implements SdkConversation {
    private final OpenAIClient sdk;
    private final List<ResponseInputItem> history =
            new ArrayList<>(List.of(ResponseInputItem.ofEasyInputMessage(EasyInputMessage.builder()
                    .role(EasyInputMessage.Role.USER)
                    .content(Weather.QUESTION)
                    .build())));

    public ResponsesConversation(TestTenant tenant) {
        sdk = tenant.sdk();
    }

    private ResponseCreateParams request(String model) {
        return ResponseCreateParams.builder()
                .model(model)
                .instructions(Weather.SYSTEM)
                .inputOfResponse(history)
                .store(false)
                .maxOutputTokens(4_000)
                .addTool(FunctionTool.builder()
                        .name("weather")
                        .strict(false)
                        .parameters(JsonValue.from(Json.API.readValue(Weather.SCHEMA, Map.class)))
                        .build())
                .addTool(FunctionTool.builder()
                        .name("clock")
                        .strict(false)
                        .parameters(Optional.empty())
                        .build())
                .build();
    }

    @Override
    public Turn next(String model, boolean stream) {
        ResponseCreateParams request = request(model);
        ResponseAccumulator whole = ResponseAccumulator.create();
        if (stream) {
            sdk.responses().createStreaming(request).stream().forEach(event -> whole.accumulate(event.validate()));
        }
        Response response =
                stream ? whole.response() : sdk.responses().create(request).validate();
        List<ResponseOutputItem> output = response.output();
        for (ResponseOutputItem item : output) {
            item.reasoning().map(ResponseInputItem::ofReasoning).ifPresent(history::add);
            item.message().map(ResponseInputItem::ofResponseOutputMessage).ifPresent(history::add);
            item.functionCall().map(ResponseInputItem::ofFunctionCall).ifPresent(history::add);
        }
        List<ResponseFunctionToolCall> calls =
                output.stream().flatMap(item -> item.functionCall().stream()).toList();
        for (int index = 0; index < calls.size(); index++) {
            history.add(ResponseInputItem.ofFunctionCallOutput(ResponseInputItem.FunctionCallOutput.builder()
                    .callId(calls.get(index).callId())
                    .output(RESULTS.get(index))
                    .build()));
        }
        var usage = response.usage().orElseThrow();
        return new Turn(
                textOf(response),
                output.stream()
                        .flatMap(item -> item.reasoning().stream())
                        .flatMap(item -> item.summary().stream())
                        .map(part -> part.text())
                        .collect(Collectors.joining()),
                calls.stream().map(call -> call.name() + " " + call.arguments()).toList(),
                !calls.isEmpty(),
                usage.inputTokens(),
                usage.inputTokensDetails().cachedTokens(),
                usage.outputTokens());
    }

    public static String textOf(Response response) {
        return response.output().stream()
                .flatMap(item -> item.message().stream())
                .flatMap(message -> message.content().stream())
                .map(part -> part.asOutputText().text())
                .collect(Collectors.joining());
    }
}
