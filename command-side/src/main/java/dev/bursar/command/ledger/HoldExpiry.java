package dev.bursar.command.ledger;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.UsageQuery.ListTenantsWithHolds;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Frees what dead nodes had reserved. It only asks: each ledger decides which of its holds are stale. */
public final class HoldExpiry implements Runnable {
    private static final long GRACE_NANOS =
            LedgerCommand.HOLD_LIFETIME.dividedBy(3).toNanos();

    private final Queries queries;
    private final LedgerGateway ledger;
    private final Clock clock;
    private long quietUntilNanos = System.nanoTime();

    public HoldExpiry(Queries queries, LedgerGateway ledger, Clock clock) {
        this.queries = queries;
        this.ledger = ledger;
        this.clock = clock;
    }

    /** No node could renew a hold during an outage, so after one they get time to. */
    @Override
    public void run() {
        try {
            List<TenantId> tenants = queries.ask(new ListTenantsWithHolds());
            if (System.nanoTime() - quietUntilNanos >= 0) {
                CompletableFuture.allOf(tenants.stream()
                                .map(tenantId -> ledger.send(new ExpireHolds(Stamp.system(tenantId, clock.instant()))))
                                .toArray(CompletableFuture<?>[]::new))
                        .join();
            }
        } catch (RuntimeException failure) {
            if (Causes.find(failure, Refusal.class)
                    .filter(refusal -> refusal.code() == ErrorCode.STORE_UNAVAILABLE)
                    .isPresent()) {
                quietUntilNanos = System.nanoTime() + GRACE_NANOS;
            }
            throw failure;
        }
    }
}
