package dev.bursar.app.jar;

import static dev.bursar.app.support.TestTenant.CALL_COST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.money.Money;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class CrashIT {
    private static final int CLIENTS = 16;

    @Test
    @Timeout(300)
    void afterKillDashNineEveryAnsweredCallIsInTheBooksOnce(@TempDir Path folder) throws Exception {
        Path dataDir = folder.resolve("data");
        Set<String> answered = ConcurrentHashMap.newKeySet();
        try (FakeOpenAi provider = new FakeOpenAi();
                JarProcess first = new JarProcess(dataDir, Map.of())) {
            TestTenant tenant = first.awaitReady().newTenant();
            tenant.addModel(provider);
            String budget = tenant.addBudget("1000");

            // The first time, the database lives on as an orphan.
            callUntilKilled(tenant, answered, first::killHard);
            try (JarProcess second = new JarProcess(dataDir, Map.of())) {
                // The second time it dies too, and must recover from its log.
                callUntilKilled(tenant.on(second.awaitReady()), answered, () -> {
                    ProcessHandle postmaster = second.postmaster();
                    List<ProcessHandle> backends = postmaster.children().toList();
                    postmaster.destroyForcibly();
                    backends.forEach(ProcessHandle::destroyForcibly);
                    second.killHard();
                });
            }
            try (JarProcess third = new JarProcess(dataDir, Map.of())) {
                expectBooks(tenant.on(third.awaitReady()), budget, answered, provider);
            }
        }
    }

    private static void expectBooks(TestTenant tenant, String budget, Set<String> answered, FakeOpenAi provider) {
        answered.add(tenant.chat().header("x-bursar-request-id"));
        await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
            List<JsonNode> records = tenant.records();
            List<String> charged = records.stream()
                    .filter(record -> record.path("cost_nanos_usd").asLong() == CALL_COST)
                    .map(record -> record.path("request_id").asString())
                    .toList();
            assertThat(charged)
                    .doesNotHaveDuplicates()
                    .containsAll(answered)
                    .hasSizeLessThanOrEqualTo(provider.calls().size());
            List<JsonNode> cutOff = records.stream()
                    .filter(record -> record.path("cost_nanos_usd").asLong() != CALL_COST)
                    .toList();
            assertThat(cutOff)
                    .hasSizeLessThanOrEqualTo(2 * CLIENTS)
                    .allMatch(record -> record.path("status").asString().equals("expired")
                            && record.path("estimated").asBoolean());
            long total = charged.size() * CALL_COST
                    + cutOff.stream()
                            .mapToLong(record -> record.path("cost_nanos_usd").asLong())
                            .sum();
            assertThat(tenant.admin()
                            .get("/v1/budgets/" + budget)
                            .json()
                            .path("spent_nanos_usd")
                            .asLong())
                    .isEqualTo(total);
            assertThat(tenant.admin()
                            .get("/v1/usage")
                            .json()
                            .at("/data/0/cost_nanos_usd")
                            .asLong())
                    .isEqualTo(total);
            // What the reloaded ledger enforces, and not only what the reports show.
            tenant.admin().patch("/v1/budgets/" + budget, "{'amount_usd':0}").expect(200);
            assertThat(tenant.chat().expectError(402, "budget_exceeded")).contains(new Money(total) + " used");
        });
    }

    private static void callUntilKilled(TestTenant tenant, Set<String> answered, AutoCloseable kill) throws Exception {
        int enough = answered.size() + 1_500;
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        for (int client = 0; client < CLIENTS; client++) {
            String fields = "'max_tokens':1000,'stream':" + (client % 2 == 0);
            clients.submit(() -> {
                while (true) {
                    Reply reply = tenant.chat("gpt", fields);
                    if (reply.text().contains("\"finish_reason\":\"stop\"")) {
                        answered.add(reply.header("x-bursar-request-id"));
                    }
                }
            });
        }
        try {
            await().atMost(Duration.ofSeconds(90)).until(() -> answered.size() >= enough);
            kill.close();
        } finally {
            clients.shutdownNow();
        }
        assertThat(clients.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
    }
}
