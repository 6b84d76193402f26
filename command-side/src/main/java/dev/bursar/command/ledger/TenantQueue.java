package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A tenant's ledger, and its commands in the order of their sending. Only the writer's thread touches it. */
final class TenantQueue {
    /** Keeps a commit short for the other tenants in it. */
    static final int MAX_COMMANDS_PER_COMMIT = 250;

    private static final Logger LOG = LoggerFactory.getLogger(TenantQueue.class);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(200);
    private static final int MAX_PAUSES = 10;

    private final TenantId tenantId;
    private final Deque<PendingCommand> commands = new ArrayDeque<>();
    private @Nullable LedgerStream stream;
    private boolean loading;
    private long pausedUntilNanos = System.nanoTime();

    /** Since its events were last committed. */
    private int failures;

    /** How many of the first commands were in a commit that failed. Halving them finds the one at fault. */
    private int suspects;

    TenantQueue(TenantId tenantId) {
        this.tenantId = tenantId;
    }

    TenantId tenantId() {
        return tenantId;
    }

    void add(PendingCommand pending) {
        commands.add(pending);
    }

    boolean isIdle() {
        return commands.isEmpty() && !loading;
    }

    boolean hasWork() {
        return !commands.isEmpty() && !loading && System.nanoTime() - pausedUntilNanos >= 0;
    }

    boolean isLoaded() {
        return stream != null && stream.state() == LedgerStream.State.CURRENT;
    }

    /** A tenant that may be at fault commits alone, so that it cannot fail the others again. */
    boolean isSuspect() {
        return failures > 0 || suspects > 0;
    }

    CompletableFuture<LedgerStream> startLoading(LedgerLoader loader) {
        LedgerStream behind = stream != null && stream.state() == LedgerStream.State.BEHIND ? stream : null;
        stream = null;
        loading = true;
        return loader.load(tenantId, behind);
    }

    void loaded(LedgerStream loaded) {
        loading = false;
        stream = loaded;
    }

    /** @param outage null if the ledger itself is at fault */
    void loadFailed(Throwable failure, @Nullable Refusal outage) {
        loading = false;
        if (outage != null) {
            retryLater(failure, outage);
            return;
        }
        LOG.error("The ledger of {} cannot be loaded", tenantId, failure);
        failAll(internalError());
    }

    TenantBatch nextBatch(int room) {
        int size = Math.min(room, suspects > 0 ? (suspects + 1) / 2 : MAX_COMMANDS_PER_COMMIT);
        return new TenantBatch(
                this, requireNonNull(stream), commands.stream().limit(size).toList());
    }

    void reply(List<LedgerReply> replies, boolean wroteEvents) {
        suspects = Math.max(0, suspects - replies.size());
        failures = wroteEvents ? 0 : failures;
        replies.forEach(reply -> commands.remove().reply().complete(reply));
    }

    /**
     * A commit with its first commands has failed, although the store takes other writes.
     *
     * @param outage null if trying the same commands again would not help
     */
    void commitFailed(int size, RuntimeException failure, @Nullable Refusal outage) {
        if (!isSuspect()) {
            failures++;
        } else if (outage != null) {
            retryLater(failure, outage);
        } else if (size > 1) {
            suspects = size;
        } else {
            reject(commands.element(), failure);
        }
    }

    void reject(PendingCommand pending, RuntimeException failure) {
        LOG.error("The ledger of {} cannot handle a command", tenantId, failure);
        suspects = 0;
        commands.remove(pending);
        pending.fail(internalError());
    }

    /** Fails all but the commands that must outlast an outage. */
    void keepForRetry(Refusal outage) {
        suspects = 0;
        for (int left = commands.size(); left > 0; left--) {
            PendingCommand pending = commands.remove();
            if (pending.canBeRetried()) {
                commands.add(pending);
            } else {
                pending.fail(outage);
            }
        }
    }

    void failAll(Refusal refusal) {
        suspects = 0;
        while (!commands.isEmpty()) {
            commands.remove().fail(refusal);
        }
    }

    private void retryLater(Throwable failure, Refusal outage) {
        failures++;
        // At powers of two, so that a lasting fault does not fill the log.
        if (Integer.bitCount(failures) == 1) {
            LOG.error("The store fails on the ledger of {}; refusing its calls meanwhile", tenantId, failure);
        }
        pausedUntilNanos = System.nanoTime() + RETRY_PAUSE.toNanos() * Math.min(failures, MAX_PAUSES);
        keepForRetry(outage);
    }

    private static Refusal internalError() {
        return new Refusal(ErrorCode.INTERNAL_ERROR, "The ledger could not book this call.");
    }
}
