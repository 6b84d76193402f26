package dev.bursar.app.sdk;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.genai.Client;
import com.google.genai.types.Content;
import com.google.genai.types.FunctionCall;
import com.google.genai.types.FunctionDeclaration;
import com.google.genai.types.GenerateContentConfig;
import com.google.genai.types.GenerateContentResponse;
import com.google.genai.types.HttpOptions;
import com.google.genai.types.HttpRetryOptions;
import com.google.genai.types.Part;
import com.google.genai.types.Schema;
import com.google.genai.types.ThinkingConfig;
import com.google.genai.types.Tool;
import com.openai.models.beta.agents.sessions.turns.Turn;
import dev.bursar.app.support.TestTenant;
import dev.bursar.app.support.Weather;
import dev.bursar.kernel.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

public final class GeminiConversation implements SdkConversation {
    private static final GenerateContentConfig CONFIG = GenerateContentConfig.builder()
            .systemInstruction(Content.fromParts(Part.fromText(Weather.SYSTEM)))
            .maxOutputTokens(4_000)
            .thinkingConfig(ThinkingConfig.builder().includeThoughts(true).thinkingBudget(2_000))
            .tools(Tool.builder()
                    .functionDeclarations(
                            FunctionDeclaration.builder()
                                    .name("weather")
                                    .parameters(Schema.fromJson(Weather.SCHEMA
                                            .replace("object", "OBJECT")
                                            .replace("string", "STRING"))),
                            FunctionDeclaration.builder().name("clock")))
            .build();

    private final Client sdk;
    private final List<Content> history = new ArrayList<>(List.of(Content.fromParts(Part.fromText(Weather.QUESTION))));

    public GeminiConversation(TestTenant tenant) {
        sdk = sdkFor(tenant);
    }

    public static Client sdkFor(TestTenant tenant) {
        return Client.builder()
                .vertexAI(false)
                .apiKey(tenant.apiKey())
                .httpOptions(HttpOptions.builder()
                        .baseUrl(tenant.edge().baseUrl())
                        .timeout(60_000)
                        .retryOptions(HttpRetryOptions.builder().attempts(1))
                        .build())
                .build();
    }

    @Override
    public Turn next(String model, boolean stream) {
        List<GenerateContentResponse> chunks = new ArrayList<>();
        if (stream) {
            sdk.models.generateContentStream(model, history, CONFIG).forEach(chunks::add);
        } else {
            chunks.add(sdk.models.generateContent(model, history, CONFIG));
        }
        GenerateContentResponse last = chunks.get(chunks.size() - 1);
        assertThat(last.finishReason()).hasToString("STOP");
        List<Part> parts =
                chunks.stream().flatMap(chunk -> chunk.parts().stream()).toList();
        List<FunctionCall> calls =
                parts.stream().flatMap(part -> part.functionCall().stream()).toList();
        history.add(Content.builder().role("model").parts(parts).build());
        history.add(Content.fromParts(IntStream.range(0, calls.size())
                .mapToObj(index -> Part.fromFunctionResponse(
                        calls.get(index).name().orElseThrow(), Map.of("output", RESULTS.get(index))))
                .toArray(Part[]::new)));
        var usage = last.usageMetadata().orElseThrow();
        return new Turn(
                textOf(parts, false),
                textOf(parts, true),
                calls.stream()
                        .map(call -> call.name().orElseThrow() + " "
                                + Json.API.writeValueAsString(call.args().orElseThrow()))
                        .toList(),
                !calls.isEmpty(),
                usage.promptTokenCount().orElseThrow(),
                usage.cachedContentTokenCount().orElseThrow(),
                usage.candidatesTokenCount().orElseThrow()
                        + usage.thoughtsTokenCount().orElse(0));
    }

    private static String textOf(List<Part> parts, boolean thought) {
        return parts.stream()
                .filter(part -> part.thought().orElse(false) == thought)
                .flatMap(part -> part.text().stream())
                .collect(Collectors.joining());
    }
}
