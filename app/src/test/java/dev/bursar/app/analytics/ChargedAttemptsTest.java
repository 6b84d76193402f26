package dev.bursar.app.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.ledger.LedgerCommand;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Anthropic times out and is charged an estimate, and the call goes on to OpenAI. */
class ChargedAttemptsTest extends EndToEndTest {
    private static final String PROMPT = Client.json(
            "{'model':'gpt','max_tokens':1000,'messages':[{'role':'user','content':'%s'}]}", "word ".repeat(15_985));

    /** 20,000 tokens at $3 a million. */
    private static final long ESTIMATE = 60_000_000;

    private static final long ANSWER = TestTenant.CALL_COST;
    private static final String COST = "cost_nanos_usd";

    private final FakeAnthropic anthropic = new FakeAnthropic();
    private final String first = tenant.addModel("claude", anthropic, anthropic.model());
    private final String second = tenant.addModel(provider);

    @AfterEach
    void stopAnthropic() {
        anthropic.close();
    }

    private Reply call(int retries) {
        String config =
                "{'strategy':{'mode':'fallback'},'targets':[{'request_timeout':700,'retry':{'attempts':%d},'override_params':{'model':'claude'}},{'override_params':{'model':'gpt'}}]}";
        return tenant.edge()
                .with("x-bursar-config", Client.json(config, retries))
                .send("POST", TestTenant.CHAT, PROMPT);
    }

    private JsonNode rows(String path) {
        return tenant.admin().get(path).expect(200).path("data");
    }

    private static long sum(JsonNode rows, String field) {
        return rows.valueStream().mapToLong(row -> row.path(field).asLong(0)).sum();
    }

    private static List<Long> costs(JsonNode rows) {
        return rows.valueStream().map(row -> row.path(COST).asLong(0)).toList();
    }

    private JsonNode whatIf(String fields) {
        return tenant.admin().post("/v1/what-if", "{" + fields + "}").expect(200);
    }

    private void expectEveryReport(String name, String value, long cost) {
        String query = name + "=" + value;
        JsonNode sums = rows("/v1/usage?" + query);
        JsonNode records = rows("/v1/usage/records?" + query);
        long replayed = whatIf("'%s':'%s','pricing':%s".formatted(name, value, TestTenant.PRICING))
                .path("paid_nanos_usd")
                .asLong();
        assertThat(List.of(sum(sums, COST), sum(records, COST), replayed))
                .as(query)
                .containsOnly(cost);
        assertThat(sum(records, "input_tokens")).as(query).isEqualTo(sum(sums, "input_tokens"));
        List<String> csv = tenant.admin()
                .get("/v1/usage/records?format=csv&" + query)
                .text()
                .lines()
                .skip(1)
                .toList();
        assertThat(csv).as(query).hasSize(cost == 0 ? 0 : 1).allMatch(line -> line.contains("," + cost + ","));
    }

    @Test
    void everyReportAddsUpToTheSameUnderEachFilter() {
        anthropic.onCall(FakeCall::hang);
        call(0).expect(200);

        expectEveryReport("provider", "anthropic", ESTIMATE);
        expectEveryReport("provider", "openai", ANSWER);
        expectEveryReport("upstream_model", anthropic.model(), ESTIMATE);
        expectEveryReport("credential_id", second, ANSWER);
        expectEveryReport("key_owner", "tenant", ESTIMATE + ANSWER);
        expectEveryReport("key_owner", "platform", 0);
        expectEveryReport("estimated", "true", ESTIMATE);
        expectEveryReport("estimated", "false", ANSWER);
        expectEveryReport("status", "succeeded", ESTIMATE + ANSWER);
        expectEveryReport("status", "failed", 0);
        expectEveryReport("error_code", "provider_timeout", 0);
        assertThat(rows("/v1/usage/records?provider=openai&estimated=true")).isEmpty();
        assertThat(rows("/v1/usage/records?estimated=true").at("/0/provider").asString())
                .isEqualTo("anthropic");
        assertThat(costs(rows("/v1/usage?group_by=estimated"))).containsExactly(ANSWER, ESTIMATE);
        assertThat(costs(rows("/v1/credentials/" + first + "/calls"))).containsExactly(ESTIMATE);
        assertThat(costs(rows("/v1/credentials/" + second + "/calls?version=1")))
                .containsExactly(ANSWER);
        assertThat(tenant.admin().get("/v1/usage?estimated=some").expectProblem(422, "validation_failed"))
                .containsExactly("estimated");
    }

    @Test
    void aWhatIfCountsEachAttemptAgainstItsOwnModelsLimit() {
        anthropic.onCall(FakeCall::hang);
        call(0).expect(200);
        String limit =
                "'usage_limit':{'name':'u','type':'cost','credit_limit':%s,'conditions':[{'key':'provider','value':'%s'}],'group_by':[{'key':'api_key'}]}";

        assertThat(Stream.of("anthropic", "openai")
                        .map(name -> whatIf(limit.formatted("0.03", name))
                                .path("refused_requests")
                                .asInt()))
                .containsExactly(1, 0);
    }

    @Test
    void attemptsAndTheirSpansHaveTheirCostsAfterARepricing() {
        AtomicInteger sent = new AtomicInteger();
        anthropic.onCall(call -> {
            if (sent.getAndIncrement() == 0) {
                call.reply(503, "");
            } else {
                call.hang();
            }
        });
        String id = call(1).header("x-bursar-request-id");
        for (String model : List.of(anthropic.model(), FakeOpenAi.MODEL)) {
            tenant.admin()
                    .post(
                            "/v1/usage/reprice",
                            "{'upstream_model':'%s','reason':'r','pricing':{'input_usd':6,'output_usd':30}}",
                            model)
                    .expect(200);
        }

        assertThat(costs(tenant.awaitOnlyRecord().path("attempts"))).containsExactly(0L, 2 * ESTIMATE, 2 * ANSWER);
        JsonNode span = tenant.admin().get("/v1/traces/" + id).expect(200).at("/spans/0");
        assertThat(costs(span.path("children"))).containsExactly(0L, 2 * ESTIMATE, 2 * ANSWER);
        assertThat(List.of(span.path("total_" + COST).asLong(), sum(span.path("children"), "total_" + COST)))
                .containsOnly(2 * (ESTIMATE + ANSWER));
    }

    @Test
    void anExpiredCallListsItsAttemptsAndIsCountedUntilItsLateSettlement() {
        anthropic.onCall(FakeCall::hang);
        CountDownLatch answer = new CountDownLatch(1);
        provider.onCall(call -> {
            answer.await();
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
        });
        List<Double> before = expiryMetrics();
        CompletableFuture<Reply> reply = CompletableFuture.supplyAsync(() -> call(0));
        await().until(() -> provider.calls().size() == 1);

        SharedNode.CLOCK.advance(LedgerCommand.HOLD_LIFETIME);
        JsonNode attempts = tenant.awaitOnlyRecord().path("attempts");
        assertThat(attempts.findValuesAsString("provider")).containsExactly("anthropic", "openai");
        assertThat(attempts.findValuesAsString("error_code")).containsExactly("provider_timeout", "expired");
        assertThat(costs(attempts)).containsExactly(ESTIMATE, ESTIMATE);
        expectEveryReport("status", "expired", 2 * ESTIMATE);
        assertThat(costs(rows("/v1/credentials/" + first + "/calls"))).containsExactly(ESTIMATE);

        answer.countDown();
        reply.join().expect(200);
        expectEveryReport("status", "expired", 0);
        expectEveryReport("status", "succeeded", ESTIMATE + ANSWER);
        List<Double> after = expiryMetrics();
        assertThat(IntStream.range(0, before.size())
                        .mapToObj(index -> Math.round(100 * (after.get(index) - before.get(index))) / 100.0))
                .containsExactly(1.0, 0.06, 20_000.0, 1.0);
    }

    private List<Double> expiryMetrics() {
        String metrics = tenant.bursar().operator().get("/metrics").text();
        return Stream.of(
                        "expired_calls_total",
                        "expired_cost_usd_total",
                        "expired_tokens_total{kind=\"input\"}",
                        "late_settlements_total")
                .flatMap(name -> metrics.lines().filter(line -> line.startsWith("bursar_" + name + " ")))
                .map(line -> Double.valueOf(line.substring(line.indexOf(' ') + 1)))
                .toList();
    }
}
