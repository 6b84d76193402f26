package dev.bursar.app.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeBedrock;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeGemini;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.json.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

class BrokenStreamTest extends AllProvidersTest {
    private static final String USER = "'messages':[{'role':'user','content':'Hi'}]";
    private static final String CONTENTS = "'contents':[{'parts':[{'text':'Hi'}]}]";

    private Reply stream(String client, String model) {
        return switch (client) {
            case "chat" -> chat(use(model), USER + ",'stream':true");
            case "anthropic" -> messages(use(model), USER + ",'max_tokens':100,'stream':true");
            case "responses" -> responses(use(model), "'input':'Hi','stream':true");
            default -> generate(use(model) + ":streamGenerateContent?alt=sse", CONTENTS);
        };
    }

    private void sendTextThenStop(String model, FakeCall call) throws IOException {
        for (int index = 0; index < 3; index++) {
            if (call.target().endsWith("/responses")) {
                call.event("{'type':'response.output_text.delta','delta':'word'}");
            } else if (model.equals("claude")) {
                if (index == 0) {
                    FakeAnthropic.begin(call, Client.tree("{'input_tokens':10,'output_tokens':1}"));
                }
                FakeAnthropic.stream(call, index, Client.tree("{'type':'text','text':'word'}"));
            } else if (model.equals("bedrock")) {
                FakeBedrock.event(call, "messageStart", "{}");
                FakeBedrock.block(call, index, null, Client.json("{'text':'word'}"));
            } else {
                call.frame(
                        model.equals("gemini")
                                ? FakeGemini.chunk(Client.json("{'text':'word'}"))
                                : FakeOpenAi.textChunk("word"));
            }
        }
    }

    static Stream<Arguments> everyPair() {
        return Stream.of("chat", "anthropic", "responses", "gemini")
                .flatMap(client -> MODELS.stream().map(model -> Arguments.of(client, model)));
    }

    @ParameterizedTest(name = "{0} to {1}")
    @MethodSource("everyPair")
    void aStreamThatEndsEarlyIsAnErrorInTheClientsFormatAndIsBilledInPart(String client, String model) {
        fakeFor(model).onCall(call -> sendTextThenStop(model, call));

        Reply reply = stream(client, model);

        List<JsonNode> events = reply.events();
        JsonNode last = events.get(events.size() - 1);
        assertThat(last.at(client.equals("responses") ? "/response/error/message" : "/error/message")
                        .asString())
                .contains("ended before the answer did");
        assertThat(reply.text())
                .contains("word")
                .doesNotContain("[DONE]", "message_stop", "response.completed", "finishReason", "\"finish_reason\":\"");
        assertThat(reply.text().contains("event: error\n")).isEqualTo(client.equals("anthropic"));
        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("status").asString()).isEqualTo("failed");
        assertThat(record.path("estimated").asBoolean()).isTrue();
        assertThat(record.path("output_tokens").asInt()).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({"chat,503", "anthropic,529", "responses,503", "gemini,503"})
    void anOverloadInTheFirstFrameIsARetryableErrorAndNoEmptySuccess(String client, int status) {
        anthropic.onCall(call -> call.event(Json.API.readTree(FakeAnthropic.error("overloaded_error", "Overloaded"))));

        Reply reply = stream(client, "claude");

        assertThat(reply.expect(status).at("/error/message").asString()).isEqualTo("Overloaded");
        assertThat(reply.header("x-should-retry")).isNull();
        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isZero();
    }

    @Test
    void anExceptionInBedrocksStreamIsPassedOn() {
        bedrock.onCall(call -> FakeBedrock.event(call, "throttlingException", "{'message':'Too many tokens'}"));

        assertThat(stream("chat", "bedrock").expectError(429, "provider_error")).isEqualTo("Too many tokens");
    }

    @Test
    void anthropicsStreamIsNotWholeWithoutItsLastEvent() {
        anthropic.onCall(call -> {
            sendTextThenStop("claude", call);
            call.event("{'type':'message_delta','delta':{'stop_reason':'end_turn'},'usage':{'output_tokens':3}}");
        });

        assertThat(stream("anthropic", "claude").text())
                .contains("event: error")
                .doesNotContain("end_turn");
    }

    @Test
    void aClientThatLeavesWithTheWholeAnswerStillPaysTheProvidersCount() throws Exception {
        CountDownLatch clientLeft = new CountDownLatch(1);
        provider.onCall(call -> {
            call.write(
                    ("data: " + FakeOpenAi.textChunk("All.") + "\n\ndata: " + FakeOpenAi.finishChunk("stop") + "\n\n")
                            .getBytes(UTF_8));
            clientLeft.await();
            FakeOpenAi.close(call, FakeOpenAi.USAGE);
        });

        try (Socket socket = tenant.edge().open(TestTenant.CHAT, TestTenant.chatBody(use("openai"), "'stream':true"))) {
            assertThat(socket.getInputStream().read()).isPositive();
            socket.shutdownOutput();
            socket.getInputStream().readAllBytes();
        }
        clientLeft.countDown();

        assertThat(tenant.awaitOnlyRecord().path("cost_nanos_usd").asLong()).isEqualTo(TestTenant.CALL_COST);
    }

    @Test
    void aProviderThatIgnoresTheWishForAStreamIsBilledAllTheSame() {
        provider.onCall(call -> call.ok(
                "{'choices':[{'message':{'content':'Whole'},'finish_reason':'stop'}],'usage':%s}", FakeOpenAi.USAGE));

        stream("chat", "openai").expectError(502, "provider_error");
        assertThat(stream("anthropic", "openai").text()).contains("Whole", "message_stop");

        assertThat(tenant.records())
                .extracting(record -> record.path("cost_nanos_usd").asLong())
                .containsExactly(TestTenant.CALL_COST, TestTenant.CALL_COST);
    }

    @Test
    void anAnswerOfMillionsOfValuesIsRefusedUnlessTheyAreOnlyPassedThrough() {
        String many = "{},".repeat(1_000_000) + "{}";
        provider.onCall(call -> call.ok("{'choices':[],'x':[%s]}", many));
        chat(use("openai"), USER).expectError(502, "provider_error");

        provider.onCall(call -> call.ok("{'choices':[{'logprobs':[%s]}],'usage':%s}", many, FakeOpenAi.USAGE));
        assertThat(chat("openai", USER).header("x-bursar-cost-nanos-usd")).isEqualTo("15030000");
    }

    @Test
    void aTranslatedStreamIsReadNoFasterThanItsClientReads() throws IOException {
        AtomicInteger written = new AtomicInteger();
        provider.onCall(call -> {
            while (written.incrementAndGet() <= 2_000) {
                call.frame(FakeOpenAi.textChunk("x".repeat(64 * 1024)));
            }
            FakeOpenAi.finish(call, FakeOpenAi.USAGE);
        });

        try (Socket socket = tenant.edge()
                .with("Connection", "close")
                .open("/v1/messages", TestTenant.chatBody(use("openai"), "'stream':true,'max_tokens':9"))) {
            AtomicInteger before = new AtomicInteger();
            await().pollInterval(Duration.ofMillis(700))
                    .until(() -> before.getAndSet(written.get()) == written.get() && written.get() > 0);
            assertThat(written.get()).isLessThan(1_000);
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
        }
        assertThat(tenant.awaitOnlyRecord().path("status").asString())
                .as("128 MB, more than a translation may keep")
                .isEqualTo("succeeded");
    }
}
