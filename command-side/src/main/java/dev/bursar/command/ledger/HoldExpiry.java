package dev.bursar.command.ledger;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.usage.UsageQuery.ListTenantsWithHolds;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Frees what dead nodes had reserved. It only asks: each ledger decides which holds are stale, so two may run. */
public final class HoldExpiry implements NodePart {
    private static final Logger LOG = LoggerFactory.getLogger(HoldExpiry.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    private final Queries queries;
    private final LedgerGateway ledger;
    private final Clock clock;
    private final ScheduledExecutorService scheduler =
            Executors.newSingleThreadScheduledExecutor(new CustomizableThreadFactory("hold-expiry-"));

    public HoldExpiry(Queries queries, LedgerGateway ledger, Clock clock) {
        this.queries = queries;
        this.ledger = ledger;
        this.clock = clock;
    }

    @Override
    public Stage stage() {
        return Stage.SCHEDULED_WORK;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A sweep handles its own failures.
    public void start() {
        scheduler.scheduleWithFixedDelay(this::sweep, 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void stop() throws InterruptedException {
        scheduler.shutdown();
        scheduler.awaitTermination(5, TimeUnit.SECONDS);
    }

    private void sweep() {
        try {
            CompletableFuture.allOf(queries.ask(new ListTenantsWithHolds()).stream()
                            .map(tenantId -> new Stamp(tenantId, Actor.SYSTEM, RequestId.random(), clock.instant()))
                            .map(stamp -> ledger.send(new ExpireHolds(stamp)))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } catch (RuntimeException failure) {
            // The writer reports an outage, and the next sweep tries again.
            if (Causes.find(failure, Refusal.class).isEmpty()) {
                LOG.error("Could not expire stale holds", failure);
            }
        }
    }
}
