package dev.bursar.app.call;

import static dev.bursar.app.support.TestTenant.CALL_COST;
import static dev.bursar.app.support.TestTenant.hello;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.openai.core.http.StreamResponse;
import com.openai.errors.SseException;
import com.openai.models.chat.completions.ChatCompletionChunk;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionStreamOptions;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.axonserver.database.DatabaseAddress;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class StreamingTest extends EndToEndTest {
    private static final String STREAM = "'stream':true,'max_tokens':1000";

    private final String credential = tenant.addModel(provider);
    private final String budget = tenant.addBudget("10");

    @ParameterizedTest
    @NullSource
    @ValueSource(booleans = {false, true})
    void aStreamIsChargedExactlyAndShowsUsageOnlyIfAsked(Boolean includeUsage) {
        ChatCompletionCreateParams.Builder request = hello("gpt");
        if (includeUsage != null) {
            request.streamOptions(ChatCompletionStreamOptions.builder()
                    .includeUsage(includeUsage)
                    .build());
        }

        List<ChatCompletionChunk> chunks = tenant.sdk().chat().completions().createStreaming(request.build()).stream()
                .toList();

        assertThat(chunks.stream()
                        .flatMap(chunk -> chunk.choices().stream())
                        .flatMap(choice -> choice.delta().content().stream()))
                .containsExactlyElementsOf(FakeOpenAi.PIECES);
        assertThat(chunks.stream().filter(chunk -> chunk.choices().isEmpty()))
                .hasSize(Boolean.TRUE.equals(includeUsage) ? 1 : 0);
        tenant.expectBudget(budget, CALL_COST, 0);
        assertThat(tenant.records().get(0).path("estimated").asBoolean()).isFalse();
    }

    @Test
    void aClientThatDisconnectsIsChargedAnEstimateAndTheProviderIsStopped() {
        CompletableFuture<Integer> stoppedAfter = new CompletableFuture<>();
        provider.onCall(call -> {
            int sent = 0;
            try {
                for (; sent < 500; sent++) {
                    call.frame(FakeOpenAi.textChunk("word"));
                    Thread.sleep(20);
                }
            } finally {
                stoppedAfter.complete(sent);
            }
        });

        try (StreamResponse<ChatCompletionChunk> stream =
                tenant.sdk().chat().completions().createStreaming(hello("gpt").build())) {
            assertThat(stream.stream().limit(5).toList()).hasSize(5);
        }

        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("status").asString()).isEqualTo("cancelled");
        assertThat(record.path("estimated").asBoolean()).isTrue();
        assertThat(record.path("output_tokens").asInt()).isBetween(5, stoppedAfter.join());
        assertThat(stoppedAfter.join()).isLessThan(500);
        tenant.expectBudget(
                budget,
                record.path("input_tokens").asLong() * 3_000
                        + record.path("output_tokens").asLong() * 15_000,
                0);
    }

    @Test
    void aClientThatLeavesBeforeTheFirstFrameIsChargedForItsPrompt() throws IOException {
        provider.onCall(FakeCall::hang);

        try (Socket socket = tenant.edge().open(TestTenant.CHAT, TestTenant.chatBody("gpt", STREAM))) {
            await().until(() -> provider.calls().size() == 1 && socket.isConnected());
        }

        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("input_tokens").asInt()).isPositive();
        tenant.expectBudget(budget, record.path("input_tokens").asLong() * 3_000, 0);
    }

    static Stream<Named<FakeCall.Script>> brokenEndings() {
        return Stream.of(
                Named.of("a dropped connection", FakeCall::cut),
                Named.of("a clean end with no finish reason", call -> {}),
                Named.of("an error frame", call -> call.frame(FakeOpenAi.error("server_error", "oops", "It broke"))),
                Named.of("a frame that is not JSON", call -> call.frame("<html>")),
                Named.of("silence", FakeCall::hang));
    }

    @ParameterizedTest
    @MethodSource("brokenEndings")
    void aBrokenStreamEndsInAnErrorAndItsPartIsBilled(FakeCall.Script ending) {
        tenant.admin()
                .patch("/v1/credentials/" + credential, "{'timeout_ms':1000}")
                .expect(200);
        provider.onCall(call -> {
            for (String piece : FakeOpenAi.PIECES) {
                call.frame(FakeOpenAi.textChunk(piece));
            }
            ending.play(call);
        });
        List<ChatCompletionChunk> received = new ArrayList<>();

        assertThatThrownBy(() -> tenant
                        .sdk()
                        .chat()
                        .completions()
                        .createStreaming(hello("gpt").build())
                        .stream()
                        .forEach(received::add))
                .isInstanceOf(SseException.class);

        assertThat(received)
                .hasSize(3)
                .allMatch(chunk -> chunk.choices().get(0).finishReason().isEmpty());
        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("status").asString()).isEqualTo("failed");
        assertThat(record.path("estimated").asBoolean()).isTrue();
        assertThat(record.path("output_tokens").asInt()).isGreaterThanOrEqualTo(3);
        tenant.expectBudget(budget, record.path("cost_nanos_usd").asLong(), 0);
    }

    @Test
    void anErrorInTheFirstFrameIsAnErrorStatusAndCostsNothing() {
        provider.onCall(call -> call.frame(FakeOpenAi.error("overloaded_error", "busy", "Try later")));

        Reply reply = tenant.chat("gpt", STREAM);

        assertThat(reply.expectError(503, "provider_error")).isEqualTo("Try later");
        assertThat(reply.header("content-type")).isEqualTo("application/json");
        tenant.expectBudget(budget, 0, 0);
    }

    @Test
    void aProviderThatKeepsItsConnectionOpenAfterTheEndDoesNotHoldTheClient() {
        provider.onCall(call -> {
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
            call.hang();
        });

        assertThat(tenant.chat("gpt", STREAM).text()).endsWith("data: [DONE]\n\n");
        tenant.expectBudget(budget, CALL_COST, 0);
    }

    @Test
    void aSlowReaderSlowsTheReadFromTheProvider() throws IOException {
        int frames = 2_000;
        String large = FakeOpenAi.textChunk("x".repeat(64 * 1024));
        AtomicInteger written = new AtomicInteger();
        provider.onCall(call -> {
            while (written.incrementAndGet() <= frames) {
                call.frame(large);
            }
            FakeOpenAi.finish(call, FakeOpenAi.USAGE);
        });

        try (Socket socket =
                tenant.edge().with("Connection", "close").open(TestTenant.CHAT, TestTenant.chatBody("gpt", STREAM))) {
            AtomicInteger before = new AtomicInteger();
            await().pollInterval(Duration.ofMillis(700))
                    .until(() -> before.getAndSet(written.get()) == written.get() && written.get() > 0);
            assertThat(written.get())
                    .as("frames taken from the provider while the client reads nothing")
                    .isLessThan(frames / 2);

            assertThat(socket.getInputStream().transferTo(OutputStream.nullOutputStream()))
                    .isGreaterThan((long) frames * large.length());
        }
        tenant.expectBudget(budget, CALL_COST, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theEndOfAnAnswerWaitsForItsChargeToBeCommitted(boolean stream) throws Exception {
        CountDownLatch locked = new CountDownLatch(1);
        provider.onCall(call -> {
            locked.await();
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
        });
        try (Connection blocker = SharedNode.NODE.part(DatabaseAddress.class).connect();
                Socket socket = tenant.edge()
                        .with("Connection", "close")
                        .open(TestTenant.CHAT, TestTenant.chatBody("gpt", "'stream':" + stream))) {
            await().until(() -> provider.calls().size() == 1);
            blocker.setAutoCommit(false);
            blocker.createStatement().execute("select lock_event_log()");
            locked.countDown();
            ByteArrayOutputStream early = new ByteArrayOutputStream();
            socket.setSoTimeout(1_000);

            assertThatThrownBy(() -> socket.getInputStream().transferTo(early))
                    .isInstanceOf(SocketTimeoutException.class);
            assertThat(early.toString(UTF_8)).doesNotContain("\"stop\"", "[DONE]");
            assertThat(early.toString(UTF_8).contains("世界")).isEqualTo(stream);

            blocker.rollback();
            socket.setSoTimeout(30_000);
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains("\"stop\"");
        }
    }

    @Test
    void everyFrameThatCameBeforeABreakReachesTheClient() {
        provider.onCall(call -> {
            for (int frame = 0; frame < 5; frame++) {
                // Long frames are read and written on other threads, which gives the break time to arrive.
                call.frame(FakeOpenAi.textChunk("piece" + frame + "x".repeat(300_000)));
            }
            call.cut();
        });

        assertThat(concurrently(
                        4,
                        client -> IntStream.range(0, 5)
                                .mapToObj(call -> tenant.chat("gpt", "'stream':true")
                                        .text()
                                        .contains("piece4"))
                                .toList()))
                .allSatisfy(whole -> assertThat(whole).containsOnly(true));
    }
}
