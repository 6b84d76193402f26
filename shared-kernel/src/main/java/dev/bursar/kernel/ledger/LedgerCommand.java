package dev.bursar.kernel.ledger;

import dev.bursar.kernel.message.Stamp;
import java.time.Duration;
import java.util.List;

/** A command to the ledger of the stamp's tenant, about the stamp's request. Sending one again changes nothing. */
public sealed interface LedgerCommand {
    /** A hold that is neither renewed nor ended within this time is taken to belong to a dead node. */
    Duration HOLD_LIFETIME = Duration.ofSeconds(60);

    Stamp stamp();

    record ReserveUsage(Stamp stamp, Call call, Destination destination, Amounts estimate, List<LimitRule> limits)
            implements LedgerCommand {}

    record RenewHold(Stamp stamp) implements LedgerCommand {}

    record SettleUsage(Stamp stamp, Destination destination, Outcome outcome, Charge charge) implements LedgerCommand {}

    record ReleaseUsage(Stamp stamp, Destination destination, Outcome outcome) implements LedgerCommand {}

    /** Ends each of the tenant's holds that has outlived its time. */
    record ExpireHolds(Stamp stamp) implements LedgerCommand {}
}
