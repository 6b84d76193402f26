package dev.bursar.app.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.node.Node;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.node.Role;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** What a provider was sent is in the books, also if Bursar did not wait for the response. */
class CutOffCallTest extends EndToEndTest {
    private static final String PROMPT = Client.json(
            "{'model':'gpt','max_tokens':100,'messages':[{'role':'user','content':'%s'}]}", "word ".repeat(15_985));
    /** 20,000 tokens at $3 a million. */
    private static final long PROMPT_COST = 60_000_000;

    private final String credential = tenant.addModel(provider);

    private Client configured(String fields) {
        return tenant.edge().with("x-bursar-config", Client.json("{" + fields + "}"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aProviderThatNeverAnswersTimesOutAndThePromptIsEstimated(boolean stream) {
        String budget = tenant.addBudget("10");
        tenant.admin()
                .patch("/v1/credentials/" + credential, "{'timeout_ms':500}")
                .expect(200);
        provider.onCall(FakeCall::hang);

        assertThat(tenant.chat("gpt", "'stream':" + stream).expectError(504, "provider_timeout"))
                .contains("500 ms");

        tenant.expectBudget(budget, (stream ? 19 : 20) * 3_000, 0);
        JsonNode record = tenant.awaitOnlyRecord();
        assertThat(record.path("status").asString()).isEqualTo("failed");
        assertThat(record.path("estimated").asBoolean()).isTrue();
    }

    @Test
    void retriesStopWhenTheBudgetCannotHoldTheNext() {
        String budget = tenant.addBudget("0.22");
        provider.onCall(FakeCall::hang);

        Reply reply = configured("'request_timeout':500,'retry':{'attempts':5}").send("POST", TestTenant.CHAT, PROMPT);

        assertThat(provider.calls())
                .as(reply.expectError(402, "budget_exceeded"))
                .hasSize(3);
        assertThat(reply.header("x-bursar-cost-nanos-usd")).isEqualTo(Long.toString(3 * PROMPT_COST));
        tenant.expectBudget(budget, 3 * PROMPT_COST, 0);
        assertThat(tenant.awaitOnlyRecord().path("input_tokens").asLong()).isEqualTo(60_000);
        assertThat(tenant.admin()
                        .get("/v1/requests/" + reply.header("x-bursar-request-id"))
                        .expect(200)
                        .path("limits"))
                .singleElement()
                .satisfies(
                        limit -> assertThat(limit.path("used_after").asLong()).isEqualTo(3 * PROMPT_COST));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aResponseThatCannotBeReadIsEstimatedAndMovesNoBreaker(boolean stream) {
        String tooDeep = "{\"choices\":" + "[".repeat(300) + "]".repeat(300) + "}";
        provider.onCall(call -> {
            if (stream) {
                call.frame(tooDeep);
            } else {
                call.reply(200, tooDeep);
            }
        });

        IntStream.range(0, 11)
                .forEach(call -> tenant.chat("gpt", "'stream':" + stream).expectError(502, "provider_error"));

        assertThat(tenant.records()).hasSize(11).allSatisfy(record -> {
            assertThat(record.path("estimated").asBoolean()).isTrue();
            assertThat(record.path("cost_nanos_usd").asLong()).isPositive();
        });
    }

    @Test
    void aWebPageIsFree() {
        String budget = tenant.addBudget("1");
        provider.onCall(call -> call.withHeader("Content-Type", "text/html").reply(200, "<h1>Sign in</h1>"));

        tenant.chat().expectError(502, "provider_error");

        tenant.expectBudget(budget, 0, 0);
    }

    @Test
    void countingTokensCountsAgainstARate() {
        try (FakeAnthropic anthropic = new FakeAnthropic()) {
            tenant.addModel("claude", anthropic, anthropic.model());
            Client limited = tenant.withNewKey("'rpm_limit':2").edge();

            assertThat(IntStream.range(0, 5)
                            .mapToObj(call -> limited.send(
                                            "POST", "/v1/messages/count_tokens", TestTenant.chatBody("claude", ""))
                                    .status()))
                    .startsWith(200)
                    .contains(429);
        }
    }

    @Test
    void aCallThatTimedOutIsOneRequestOfAQuota() {
        tenant.create(
                "/v1/quotas", "{'name':'q','owner_type':'tenant','period':'lifetime','metric':'requests','limit':2}");
        provider.onCall(FakeCall::hang);
        Client impatient = configured("'request_timeout':400,'retry':{'attempts':1}");

        assertThat(IntStream.range(0, 3)
                        .mapToObj(call ->
                                impatient.send("POST", TestTenant.CHAT, PROMPT).header("x-bursar-error-code")))
                .containsExactly("provider_timeout", "provider_timeout", "quota_exceeded");
        assertThat(provider.calls()).hasSize(4);
    }

    @Test
    void aCallThatTheProviderRefusesIsFreeButCountsAgainstARate() {
        String budget = tenant.addBudget("1");
        TestTenant limited = tenant.withNewKey("'rpm_limit':2");
        provider.onCall(call -> call.reply(400, FakeOpenAi.error("invalid_request_error", "bad", "No")));

        // Five, since a minute can end among them.
        assertThat(IntStream.range(0, 5).mapToObj(call -> limited.chat().status()))
                .startsWith(400)
                .contains(429);
        tenant.expectBudget(budget, 0, 0);
    }

    @Test
    void eachBrokenAttemptIsChargedByTheProvidersCount() {
        String budget = tenant.addBudget("1");
        try (FakeAnthropic anthropic = new FakeAnthropic()) {
            tenant.addModel("claude", anthropic, anthropic.model());
            anthropic.onCall(call -> {
                call.event(
                        "{'type':'message_start','message':{'id':'m','type':'message','role':'assistant','model':'m','content':[],'usage':{'input_tokens':20000,'output_tokens':0}}}");
                call.cut();
            });

            configured("'retry':{'attempts':2}")
                    .send("POST", TestTenant.CHAT, TestTenant.chatBody("claude", "'stream':true,'max_tokens':100"));
        }

        tenant.expectBudget(budget, 3 * PROMPT_COST, 0);
        assertThat(Json.API.readTree(tenant.awaitOnlyRecord().path("raw_usage").asString()))
                .hasSize(3);
    }

    @Test
    void aStoppingNodeCutsCallsOffAfterItsGraceAndBooksThem(@TempDir Path folder) throws IOException {
        String budget = tenant.addBudget("1");
        provider.onCall(call -> {
            if (call.streamed()) {
                call.frame(FakeOpenAi.textChunk("Half"));
            }
            call.hang();
        });
        Node node = SharedNode.startPeer(
                folder, EnumSet.of(Role.EDGE), SharedNode.databasePort(), Map.of("BURSAR_SHUTDOWN_GRACE_SECONDS", "0"));
        TestTenant onPeer = tenant.on(SharedNode.installationOf(node));
        CompletableFuture<Reply> whole =
                onPeer.edge().sendAsync("POST", TestTenant.CHAT, BodyPublishers.ofString(PROMPT));
        try (node;
                Socket stream = onPeer.edge()
                        .open(TestTenant.CHAT, TestTenant.chatBody("gpt", "'stream':true,'max_tokens':100"))) {
            assertThat(stream.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 200");
            await().until(() -> provider.calls().size() == 2);

            node.close();

            assertThat(stream.getInputStream().readAllBytes()).asString(UTF_8).contains("Half", "shutting_down");
        }
        whole.join().expectError(503, "shutting_down");
        tenant.expectBudget(budget, PROMPT_COST + 24 * 3_000 + 15_000, 0);
        assertThat(tenant.records()).hasSize(2).allSatisfy(record -> {
            assertThat(record.path("error_code").asString()).isEqualTo("shutting_down");
            assertThat(record.path("estimated").asBoolean()).isTrue();
        });
    }
}
