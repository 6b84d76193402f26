package dev.bursar.app.sdk;

import com.anthropic.client.AnthropicClient;
import com.anthropic.client.okhttp.AnthropicOkHttpClient;
import com.anthropic.core.JsonValue;
import com.anthropic.helpers.MessageAccumulator;
import com.anthropic.models.messages.ContentBlockParam;
import com.anthropic.models.messages.Message;
import com.anthropic.models.messages.MessageCreateParams;
import com.anthropic.models.messages.StopReason;
import com.anthropic.models.messages.Tool;
import com.anthropic.models.messages.ToolResultBlockParam;
import com.anthropic.models.messages.ToolUseBlock;
import com.openai.models.beta.agents.sessions.turns.Turn;
import dev.bursar.app.support.TestTenant;
import dev.bursar.app.support.Weather;
import dev.bursar.kernel.json.Json;
import java.net.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

public final class AnthropicConversation implements SdkConversation {
    private final AnthropicClient sdk;
    private final MessageCreateParams.Builder request = MessageCreateParams.builder()
            .system(Weather.SYSTEM)
            .addUserMessage(Weather.QUESTION)
            .maxTokens(4_000)
            .enabledThinking(2_000)
            .addTool(Tool.builder()
                    .name("weather")
                    .inputSchema(JsonValue.from(Json.API.readValue(Weather.SCHEMA, Map.class)))
                    .build())
            .addTool(Tool.builder()
                    .name("clock")
                    .inputSchema(Tool.InputSchema.builder().build())
                    .build());

    public AnthropicConversation(TestTenant tenant) {
        sdk = sdkFor(tenant);
    }

    public static AnthropicClient sdkFor(TestTenant tenant) {
        return AnthropicOkHttpClient.builder()
                .baseUrl(tenant.edge().baseUrl())
                .apiKey(tenant.apiKey())
                .proxy(Proxy.NO_PROXY)
                .timeout(Duration.ofSeconds(60))
                .maxRetries(0)
                .build();
    }

    @Override
    public Turn next(String model, boolean stream) {
        MessageAccumulator whole = MessageAccumulator.create();
        if (stream) {
            sdk.messages().createStreaming(request.model(model).build()).stream()
                    .forEach(whole::accumulate);
        }
        Message message = stream
                ? whole.message()
                : sdk.messages().create(request.model(model).build());
        List<ToolUseBlock> calls = message.content().stream()
                .flatMap(block -> block.toolUse().stream())
                .toList();
        request.addMessage(message)
                .addUserMessageOfContentBlockParams(IntStream.range(0, calls.size())
                        .mapToObj(index -> ContentBlockParam.ofToolResult(ToolResultBlockParam.builder()
                                .toolUseId(calls.get(index).id())
                                .content(RESULTS.get(index))
                                .build()))
                        .toList());
        long cached = message.usage().cacheReadInputTokens().orElseThrow();
        return new Turn(
                message.content().stream()
                        .flatMap(block -> block.text().stream())
                        .map(block -> block.text())
                        .collect(Collectors.joining()),
                message.content().stream()
                        .flatMap(block -> block.thinking().stream())
                        .map(block -> block.thinking())
                        .collect(Collectors.joining()),
                calls.stream()
                        .map(call -> call.name() + " "
                                + Json.API.writeValueAsString(call._input().convert(Map.class)))
                        .toList(),
                message.stopReason().orElseThrow().equals(StopReason.TOOL_USE),
                message.usage().inputTokens() + cached,
                cached,
                message.usage().outputTokens());
    }
}
