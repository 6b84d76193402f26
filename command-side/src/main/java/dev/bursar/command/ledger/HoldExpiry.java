package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.usage.UsageQuery.ListTenantsWithHolds;
import java.time.Clock;
import java.util.concurrent.CompletableFuture;

/** Frees what dead nodes had reserved. It only asks: each ledger decides which of its holds are stale. */
public record HoldExpiry(Queries queries, LedgerGateway ledger, Clock clock) implements Runnable {
    @Override
    public void run() {
        CompletableFuture.allOf(queries.ask(new ListTenantsWithHolds()).stream()
                        .map(tenantId -> Stamp.system(tenantId, clock.instant()))
                        .map(stamp -> ledger.send(new ExpireHolds(stamp)))
                        .toArray(CompletableFuture<?>[]::new))
                .join();
    }
}
