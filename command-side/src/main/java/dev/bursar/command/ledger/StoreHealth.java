package dev.bursar.command.ledger;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether the store takes writes. Only a probe declares an outage, so no tenant's commands can. */
final class StoreHealth {
    private static final Logger LOG = LoggerFactory.getLogger(StoreHealth.class);

    /** Also limits the probes that anonymous health checks can cause. */
    private static final Duration PROOF_LIFETIME = Duration.ofSeconds(1);

    private static final Duration LONGEST_CHECK = Duration.ofSeconds(4);

    private final Runnable probe;
    private volatile @Nullable Refusal outage;
    private volatile long provenUntilNanos = System.nanoTime();
    private volatile CompletableFuture<Void> check = CompletableFuture.completedFuture(null);

    StoreHealth(Runnable probe) {
        this.probe = probe;
    }

    @Nullable
    Refusal outage() {
        return outage;
    }

    /** Without a recent write to go by, callers share one probe. It runs on the writer's thread, so a stuck writer fails it too. */
    synchronized CompletableFuture<Void> check(Runnable wakeWriter) {
        Refusal known = outage;
        if (known != null) {
            return CompletableFuture.failedFuture(known);
        }
        if (isProven()) {
            return CompletableFuture.completedFuture(null);
        }
        if (check.isDone()) {
            check = new CompletableFuture<Void>().orTimeout(LONGEST_CHECK.toMillis(), TimeUnit.MILLISECONDS);
            wakeWriter.run();
        }
        return check.exceptionallyCompose(failure -> CompletableFuture.failedFuture(
                failure instanceof TimeoutException
                        ? Refusal.retryAfter(
                                PROOF_LIFETIME, ErrorCode.STORE_UNAVAILABLE, "Bursar's database is too slow to commit.")
                        : failure));
    }

    void answerCheck() {
        CompletableFuture<Void> asked = check;
        if (asked.isDone()) {
            return;
        }
        if (outage == null && !isProven()) {
            probe();
        }
        Refusal known = outage;
        if (known == null) {
            asked.complete(null);
        } else {
            asked.completeExceptionally(known);
        }
    }

    void wroteEvents() {
        provenUntilNanos = System.nanoTime() + PROOF_LIFETIME.toNanos();
    }

    /** A first failure may be that of one stale connection, so it takes two to declare an outage. */
    void probe() {
        RuntimeException failure = tryProbe();
        if (failure != null && outage == null) {
            failure = tryProbe();
        }
        if (failure == null) {
            if (outage != null) {
                LOG.warn("The event store is back");
            }
            wroteEvents();
            outage = null;
            return;
        }
        if (outage == null) {
            LOG.error("Cannot write to the event store; refusing calls until it is back", failure);
        }
        outage = StoreFailures.refusalOfWrite(failure);
    }

    private boolean isProven() {
        return provenUntilNanos - System.nanoTime() > 0;
    }

    private @Nullable RuntimeException tryProbe() {
        try {
            probe.run();
            return null;
        } catch (RuntimeException failure) {
            return failure;
        }
    }
}
