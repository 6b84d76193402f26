package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNullElseGet;

import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** What a node's calls share in getting their holds. */
public final class Holds implements AutoCloseable {
    private static final int DEFAULT_WAIT_SECONDS = 30;
    private static final int LONGEST_WAIT_SECONDS = 300;

    private final LedgerGateway ledger;
    private final Duration longestWait;
    private final Clock clock;
    private final HoldQueue queue = new HoldQueue();
    /** A tenant gets one of the threads, so that counting can never take the machine. */
    private final BoundedPool tokenizer = new BoundedPool("tokenizer", 2, 1_024);

    private final Map<TenantId, Set<LooseHold>> loose = new ConcurrentHashMap<>();

    public Holds(LedgerGateway ledger, Variables variables, Clock clock) {
        this.ledger = ledger;
        this.longestWait = variables.seconds("BURSAR_BUDGET_WAIT_SECONDS", DEFAULT_WAIT_SECONDS, LONGEST_WAIT_SECONDS);
        this.clock = clock;
    }

    public CallAccount accountFor(Stamp stamp, Call call, Scheduler loop) {
        return new CallAccount(ledger, stamp, call, loop, () -> queue.released(stamp.tenantId()));
    }

    @Override
    public void close() {
        tokenizer.close();
    }

    HoldQueue queue() {
        return queue;
    }

    Duration longestWait() {
        return longestWait;
    }

    Instant now() {
        return clock.instant();
    }

    /** Empty if the prompt has more than {@code enough} tokens, or the tokenizer has no place for it. */
    Mono<Long> count(PromptSize prompt, long enough, Requester requester) {
        return Mono.fromFuture(
                        () -> CompletableFuture.supplyAsync(() -> prompt.count(enough), tokenizer.sharedBy(requester)))
                .onErrorComplete(RejectedExecutionException.class)
                .filter(tokens -> tokens <= enough);
    }

    /** The hold is tightened if one of the tenant's calls has to wait before the result is disposed of. */
    Disposable watch(TenantId tenantId, LooseHold hold) {
        loose.compute(tenantId, (id, known) -> {
            Set<LooseHold> holds = requireNonNullElseGet(known, HashSet::new);
            holds.add(hold);
            return holds;
        });
        return () -> loose.computeIfPresent(tenantId, (id, holds) -> {
            holds.remove(hold);
            return holds.isEmpty() ? null : holds;
        });
    }

    void tightenOn(TenantId tenantId, LimitId limitId) {
        List<LooseHold> found = new ArrayList<>();
        loose.computeIfPresent(tenantId, (id, holds) -> {
            holds.removeIf(hold -> hold.isOn(limitId) && found.add(hold));
            return holds.isEmpty() ? null : holds;
        });
        found.forEach(LooseHold::tighten);
    }
}
