package dev.bursar.app.jar;

import static dev.bursar.app.support.TestTenant.CALL_COST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Rebuilds;
import dev.bursar.app.support.TestTenant;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Each fault strikes a cluster under load. One key has room for few calls, and uses it up across the fault. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(300)
class FaultsIT {
    private static final int CAPPED_CALLS = 60;
    private static final long CAP = CAPPED_CALLS * CALL_COST + CALL_COST / 2;

    private Cluster cluster;

    interface Fault {
        void strike(Load load, FakeOpenAi provider, TestTenant tenant) throws Exception;
    }

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        cluster = new Cluster(folder);
    }

    @AfterAll
    void afterAllTheFaultsTheReadModelsEqualARebuild() throws Exception {
        try (Cluster ending = cluster) {
            assertThat(ending.database()
                            .sql("select count(*) from usage_record")
                            .query(Long.class)
                            .single())
                    .isGreaterThan(500);
            Rebuilds.expectNoDifference(ending.newTenant().bursar());
        }
    }

    @Test
    void eachNodeIsKilledInTurnAndTheOtherTakesOverItsWork() throws Exception {
        survive((load, provider, tenant) -> {
            for (int node : List.of(0, 1)) {
                cluster.kill(node);
                load.awaitMore(20);
                String requestId = cluster.on(1 - node, tenant).chat().header("x-bursar-request-id");
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> tenant.ids("/v1/usage/records?request_id=" + requestId)
                                        .size()
                                == 1);
                cluster.start(node);
                load.awaitMore(20);
            }
        });
    }

    @Test
    void aKilledNodesStreamIsChargedItsPromptAndTheOutputAtItsLastRenewal() throws Exception {
        try (FakeOpenAi provider = new FakeOpenAi()) {
            TestTenant tenant = cluster.newTenant();
            tenant.addModel(provider);
            String budget = tenant.addBudget("1");
            provider.onCall(call -> {
                call.frame(FakeOpenAi.textChunk("word".repeat(500)));
                call.hang();
            });
            try (Socket stream = cluster.on(1, tenant)
                    .edge()
                    .open(TestTenant.CHAT, TestTenant.chatBody("gpt", "'stream':true,'max_tokens':1000"))) {
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> cluster.database()
                                .sql(
                                        "select exists (select from event where type = 'HoldRenewed' and strpos(payload, ?) > 0 and payload like '%\"output\":500%')")
                                .param(tenant.id())
                                .query(Boolean.class)
                                .single());
                cluster.kill(1);
            }
            cluster.start(1);

            JsonNode record = await().atMost(Duration.ofSeconds(60))
                    .until(tenant::records, records -> !records.isEmpty())
                    .get(0);
            assertThat(record.path("status").asString()).isEqualTo("expired");
            assertThat(record.path("estimated").asBoolean()).isTrue();
            tenant.expectBudget(budget, 24 * 3_000 + 500 * 15_000, 0);
        }
    }

    @Test
    void theDatabaseCrashesAndComesBack() throws Exception {
        survive((load, provider, tenant) -> cluster.crashDatabase());
    }

    @Test
    void commitsAreMadeButNotAcknowledged() throws Exception {
        survive((load, provider, tenant) -> {
            for (int time = 0; time < 10; time++) {
                cluster.relay().loseAnAcknowledgement();
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> cluster.on(0, tenant).chat().status() == 200);
            }
        });
    }

    @Test
    void theProviderStalls() throws Exception {
        survive((load, provider, tenant) -> {
            tenant.admin()
                    .patch("/v1/credentials/" + tenant.ids("/v1/credentials").get(0), "{'timeout_ms':1500}")
                    .expect(200);
            // A call that began under the default timeout would hold for ten minutes. A change takes up to a second to
            // spread.
            Thread.sleep(1_000);
            load.awaitMore(40);
            provider.onCall(FakeCall::hang);
            cluster.on(0, tenant).chat().expectError(504, "provider_timeout");
            provider.onCall(provider::answerAsUsual);
        });
    }

    @Test
    void clientsNeverReadTheirStreams() throws Exception {
        List<Socket> stalled = new ArrayList<>();
        survive((load, provider, tenant) -> {
            provider.onCall(call -> {
                while (call.text().contains("endless")) {
                    call.frame(FakeOpenAi.textChunk("x".repeat(50_000)));
                }
                provider.answerAsUsual(call);
            });
            for (int node : List.of(0, 1)) {
                stalled.add(cluster.on(node, tenant)
                        .edge()
                        .open(TestTenant.CHAT, TestTenant.chatBody("gpt", "'stream':true,'user':'endless'")));
            }
            await().until(() -> provider.calls().stream()
                            .filter(call -> call.text().contains("endless"))
                            .count()
                    == 2);
        });
        for (Socket socket : stalled) {
            socket.close();
        }
    }

    private void survive(Fault fault) throws Exception {
        try (FakeOpenAi provider = new FakeOpenAi()) {
            TestTenant tenant = cluster.newTenant();
            tenant.addModel(provider);
            String budget = tenant.addBudget("1000");
            TestTenant capped = tenant.withNewKey("'scopes':['completions.write']");
            String cap = tenant.create(
                    "/v1/budgets",
                    "{'name':'cap','owner_type':'api_key','owner_id':'%s','period':'lifetime','amount_usd':%s,'thresholds':[50]}",
                    capped.apiKeyId(),
                    BigDecimal.valueOf(CAP, 9));
            Load load = new Load(cluster, tenant, capped);
            try (load) {
                load.awaitMore(20);
                cluster.on(0, capped).chat().expect(200);
                fault.strike(load, provider, tenant);
                for (int node : List.of(0, 1)) {
                    await().atMost(Duration.ofSeconds(60))
                            .until(() -> cluster.on(node, tenant).chat().status() == 200);
                }
                await().atMost(Duration.ofSeconds(60))
                        .until(() -> cluster.on(0, capped).chat().status() == 402);
            }
            await().atMost(Duration.ofSeconds(60))
                    .untilAsserted(
                            () -> expectBooks(tenant, budget, cap, capped.apiKeyId(), load.answered(), provider));
        }
    }

    private static void expectBooks(
            TestTenant tenant,
            String budget,
            String cap,
            String cappedKeyId,
            Set<String> answered,
            FakeOpenAi provider) {
        assertThat(tenant.admin()
                        .get("/v1/budgets/" + budget)
                        .json()
                        .path("reserved_nanos_usd")
                        .asLong(-1))
                .isZero();
        List<JsonNode> records = tenant.records();
        assertThat(records.stream()
                        .filter(record -> record.path("cost_nanos_usd").asLong() == CALL_COST)
                        .map(record -> record.path("request_id").asString()))
                .doesNotHaveDuplicates()
                .containsAll(answered)
                .hasSizeLessThanOrEqualTo(provider.calls().size());
        tenant.expectBudget(
                budget,
                records.stream()
                        .mapToLong(record -> record.path("cost_nanos_usd").asLong())
                        .sum(),
                0);
        // The rest of the cap goes to estimates for calls that the fault cut off.
        List<Long> underCap = records.stream()
                .filter(record -> record.path("api_key_id").asString("").equals(cappedKeyId))
                .map(record -> record.path("cost_nanos_usd").asLong())
                .toList();
        assertThat(underCap).filteredOn(cost -> cost == CALL_COST).hasSize(CAPPED_CALLS);
        long spent = underCap.stream().mapToLong(Long::longValue).sum();
        assertThat(spent).isLessThanOrEqualTo(CAP);
        tenant.expectBudget(cap, spent, 0);
        assertThat(tenant.ids("/v1/notifications"))
                .as("the one alert, from two workers")
                .hasSize(1);
    }
}
