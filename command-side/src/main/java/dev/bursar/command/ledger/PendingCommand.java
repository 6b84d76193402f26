package dev.bursar.command.ledger;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.SettleAttempt;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A command whose sender has had no reply yet. */
record PendingCommand(LedgerCommand command, CompletableFuture<LedgerReply> reply, long sentAtNanos) {
    private static final Logger LOG = LoggerFactory.getLogger(PendingCommand.class);
    private static final Duration LONGEST_RETRY = Duration.ofHours(1);

    PendingCommand(LedgerCommand command) {
        this(command, new CompletableFuture<>(), System.nanoTime());
    }

    TenantId tenantId() {
        return command.stamp().tenantId();
    }

    /** These may be decided again when nobody knows whether they were committed, so a repeat must change nothing. */
    boolean mustOutlastOutage() {
        return command instanceof LedgerCommand.Ending
                || command instanceof SettleAttempt
                || command instanceof RenewHold;
    }

    boolean canBeRetried() {
        return mustOutlastOutage() && System.nanoTime() - sentAtNanos < LONGEST_RETRY.toNanos();
    }

    void fail(Refusal refusal) {
        if (command instanceof SettleUsage settle) {
            logLost(settle.charge());
        } else if (command instanceof SettleAttempt settle) {
            logLost(settle.charge());
        }
        reply.completeExceptionally(refusal);
    }

    private void logLost(Charge charge) {
        LOG.error("A charge could not be booked: {} {}", command.stamp(), charge.amounts());
    }
}
