package dev.bursar.app.jar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.Rebuilds;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.money.Money;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the books of a cluster against the bill of providers that fail at random, while its nodes are killed and stopped. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(300)
class BillingSimulationIT {
    private static final int CALLS = 700;
    private static final int CLIENTS = 48;
    private static final long CAP = 600_000_000;

    private Cluster cluster;

    /** Others can be given, as in {@code -Dbursar.seeds=4,5,6}. */
    static Stream<Long> seeds() {
        return Stream.of(System.getProperty("bursar.seeds", "1,2,3").split(",")).map(Long::valueOf);
    }

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        cluster = new Cluster(folder);
    }

    @AfterAll
    void theReadModelsEqualARebuild() throws Exception {
        try (Cluster ending = cluster) {
            Rebuilds.expectNoDifference(ending.newTenant().bursar());
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void theBooksMatchTheBill(long seed) throws Exception {
        try (BillingProviders providers = new BillingProviders(seed)) {
            TestTenant tenant = cluster.newTenant();
            tenant.addModel(providers.openAi);
            tenant.addModel("claude", providers.anthropic, FakeAnthropic.MODEL);
            String budget = tenant.addBudget("1000");
            TestTenant capped = tenant.withNewKey("'scopes':['completions.write']");
            String cap = tenant.create(
                    "/v1/budgets",
                    "{'name':'key','owner_type':'api_key','owner_id':'%s','period':'lifetime','amount_usd':%s}",
                    capped.apiKeyId(),
                    BigDecimal.valueOf(CAP, 9));
            SplittableRandom random = new SplittableRandom(seed);
            List<SimulatedCall> calls = IntStream.range(0, CALLS)
                    .mapToObj(number -> SimulatedCall.draw(number, random))
                    .toList();

            Map<Integer, Reply> replies = run(calls, tenant, capped, random);

            await("seed " + seed)
                    .atMost(Duration.ofSeconds(60))
                    .pollInterval(Duration.ofSeconds(1))
                    .untilAsserted(() -> {
                        List<BookedAttempt> books = BookedAttempt.allOf(tenant, cluster.database());
                        tenant.expectBudget(budget, sum(books.stream()), 0);
                        assertThat(tenant.records().stream()
                                        .mapToLong(record ->
                                                record.path("cost_nanos_usd").asLong())
                                        .sum())
                                .isEqualTo(sum(books.stream()));
                        calls.forEach(call -> expectMatch(call, replies.get(call.number()), providers, books));
                        expectCapHeld(
                                tenant,
                                cap,
                                books.stream()
                                        .filter(attempt -> attempt.apiKeyId().equals(capped.apiKeyId()))
                                        .toList());
                    });
            assertThat(replies.values()).as("seed %d reaches the cap", seed).anyMatch(reply -> reply.status() == 402);
            report(seed, calls, providers.lines(), BookedAttempt.allOf(tenant, cluster.database()));
        }
    }

    /** One node is killed under the calls, and the other is stopped once the first is back. */
    private Map<Integer, Reply> run(
            List<SimulatedCall> calls, TestTenant tenant, TestTenant capped, SplittableRandom random) throws Exception {
        Map<Integer, Reply> replies = new ConcurrentHashMap<>();
        AtomicInteger begun = new AtomicInteger();
        Function<SimulatedCall, Callable<Void>> sending = call -> () -> {
            begun.incrementAndGet();
            call.sendAs(cluster.onAnyNode(call.number(), call.capped() ? capped : tenant))
                    .ifPresent(reply -> replies.put(call.number(), reply));
            return null;
        };
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        try {
            int killed = random.nextInt(2);
            for (int half = 0; half < 2; half++) {
                int first = half * CALLS / 2;
                int strikeAt = first + random.nextInt(2 * CLIENTS, CALLS / 2 - CLIENTS);
                List<Future<Void>> sent = calls.subList(first, first + CALLS / 2).stream()
                        .map(sending)
                        .map(clients::submit)
                        .toList();
                await().atMost(Duration.ofSeconds(90))
                        .pollInterval(Duration.ofMillis(10))
                        .until(() -> begun.get() >= strikeAt);
                if (half == 0) {
                    cluster.kill(killed);
                } else {
                    cluster.stop(1 - killed);
                }
                for (Future<Void> call : sent) {
                    call.get();
                }
                cluster.start(half == 0 ? killed : 1 - killed);
            }
        } finally {
            clients.shutdownNow();
        }
        return replies;
    }

    private static void expectMatch(
            SimulatedCall call, Reply reply, BillingProviders providers, List<BookedAttempt> all) {
        List<BillingProviders.Line> bill = providers.linesOf(call.number());
        List<BookedAttempt> books =
                all.stream().filter(attempt -> attempt.call() == call.number()).toList();
        boolean exactIfAnswered = reply == null
                || !SimulatedCall.isWhole(reply)
                || (!books.isEmpty() && books.get(books.size() - 1).isExactly(bill.get(bill.size() - 1)));
        assertThat(BookedAttempt.match(bill, books) && exactIfAnswered)
                .as("call %d was billed %s and booked %s", call.number(), bill, books)
                .isTrue();
    }

    private static void expectCapHeld(TestTenant tenant, String cap, List<BookedAttempt> books) {
        tenant.expectBudget(cap, sum(books.stream()), 0);
        long beyondTheirHolds = books.stream()
                .filter(BookedAttempt::overrun)
                .mapToLong(attempt -> Math.max(0, attempt.outputTokens() - BillingProviders.MAX_TOKENS) * 15_000)
                .sum();
        assertThat(sum(books.stream()) - beyondTheirHolds).isLessThanOrEqualTo(CAP);
    }

    private static void report(
            long seed, List<SimulatedCall> calls, List<BillingProviders.Line> bill, List<BookedAttempt> books) {
        long faults = bill.stream()
                        .filter(line -> line.behaviour() != BillingProviders.Behaviour.ANSWERS)
                        .count()
                + calls.stream().filter(call -> call.leavesAfterMillis() > 0).count();
        assertThat(faults).as("faults of seed %d", seed).isGreaterThan(400);
        assertThat(books)
                .as("seed %d kills a node under its calls", seed)
                .anyMatch(attempt -> attempt.status().equals("expired"));
        System.out.printf(
                "Seed %d: %d faults; billed %d attempts, %s; booked %d, %s, of which %d are estimates%n",
                seed,
                faults,
                bill.stream().filter(line -> line.behaviour().isBilled()).count(),
                new Money(bill.stream().mapToLong(BillingProviders.Line::cost).sum()),
                books.size(),
                new Money(sum(books.stream())),
                books.stream().filter(BookedAttempt::estimated).count());
    }

    private static long sum(Stream<BookedAttempt> attempts) {
        return attempts.mapToLong(BookedAttempt::costNanosUsd).sum();
    }
}
