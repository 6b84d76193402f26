package dev.bursar.command.ledger;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.tenant.TenantId;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node's one writer. It takes whatever is waiting and commits it together, with no timer: a batch is simply what
 * arrived during the previous commit.
 */
public final class LedgerWriter implements LedgerGateway, NodePart {
    private static final Logger LOG = LoggerFactory.getLogger(LedgerWriter.class);
    private static final int QUEUE_CAPACITY = 100_000;
    /** The rest of the queue is for calls already admitted, whose charges must find room. */
    private static final int RESERVE_CAPACITY = 20_000;

    private static final Duration LONGEST_RETRY = Duration.ofHours(1);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(200);
    private static final Duration LONGEST_STOP = Duration.ofSeconds(15);

    private final GroupCommit groupCommit;
    private final int maxBatch;
    private final DistributionSummary batchSizes;
    private final Timer commitTimes;
    /** Without a lock, since event loops add to it; {@link #queued} bounds it. */
    private final BlockingQueue<Pending> queue = new LinkedTransferQueue<>();

    private final AtomicInteger queued = new AtomicInteger();
    private final Thread thread = new Thread(this::writeUntilStopped, "ledger-writer");
    private volatile boolean stopping;
    private volatile boolean storeDown;

    private record Pending(LedgerCommand command, CompletableFuture<LedgerReply> reply, long sentAtNanos) {
        TenantId tenantId() {
            return command.stamp().tenantId();
        }
    }

    public LedgerWriter(GroupCommit groupCommit, int maxBatch, MeterRegistry meters) {
        this.groupCommit = groupCommit;
        this.batchSizes = DistributionSummary.builder("bursar.ledger.batch.size")
                .serviceLevelObjectives(1, 4, 16, 64, 256, 1_024)
                .register(meters);
        this.commitTimes = meters.timer("bursar.ledger.commit");
        meters.gauge("bursar.ledger.queue", queued);
        this.maxBatch = maxBatch;
    }

    @Override
    public CompletableFuture<LedgerReply> send(LedgerCommand command) {
        Pending pending = new Pending(command, new CompletableFuture<>(), System.nanoTime());
        if (stopping) {
            pending.reply().completeExceptionally(new Refusal(ErrorCode.SHUTTING_DOWN, "Bursar is shutting down."));
        } else if (storeDown && !mustOutlastOutage(command)) {
            pending.reply().completeExceptionally(Refusal.storeUnavailable());
        } else if (queued.incrementAndGet() > (mustOutlastOutage(command) ? QUEUE_CAPACITY : RESERVE_CAPACITY)) {
            queued.decrementAndGet();
            pending.reply().completeExceptionally(Refusal.overloaded());
        } else {
            queue.add(pending);
        }
        return pending.reply();
    }

    @Override
    public Stage stage() {
        return Stage.LEDGER;
    }

    @Override
    public void start() {
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((dead, failure) -> {
            // Without its writer the node could only refuse calls. The books are made to survive a crash.
            LOG.error("The ledger's writer has died, so Bursar stops", failure);
            Runtime.getRuntime().halt(1);
        });
        thread.start();
    }

    @Override
    public void stop() throws InterruptedException {
        stopping = true;
        thread.join(LONGEST_STOP.toMillis());
        thread.interrupt();
        thread.join(LONGEST_STOP.toMillis());
    }

    private void writeUntilStopped() {
        List<Pending> batch = new ArrayList<>();
        try {
            while (!(stopping && batch.isEmpty() && queue.isEmpty())) {
                int retried = batch.size();
                if (batch.isEmpty() && !storeDown) {
                    Optional.ofNullable(queue.poll(100, TimeUnit.MILLISECONDS)).ifPresent(batch::add);
                }
                queue.drainTo(batch, maxBatch - batch.size());
                queued.addAndGet(retried - batch.size());
                if (!batch.isEmpty() || storeDown) {
                    batch = write(batch);
                }
            }
        } catch (InterruptedException gaveUp) {
            queue.drainTo(batch);
            batch.forEach(pending -> fail(pending, Refusal.storeUnavailable()));
        }
    }

    /** Returns the commands to try again. While the store is down, even an empty batch finds out if it is back. */
    private List<Pending> write(List<Pending> batch) throws InterruptedException {
        // A second try is safe after a lost acknowledgement, because a repeated command changes nothing.
        Optional<RuntimeException> failure = tryCommit(batch).flatMap(first -> tryCommit(batch));
        if (failure.isEmpty()) {
            if (storeDown) {
                LOG.warn("The event store is back");
                storeDown = false;
            }
            return new ArrayList<>();
        }
        if (!batch.isEmpty() && !groupCommit.isOutage(failure.get())) {
            return isolate(batch, failure.get());
        }
        if (!storeDown) {
            LOG.error("Cannot write to the event store; refusing calls until it is back", failure.get());
            storeDown = true;
        }
        Thread.sleep(RETRY_PAUSE.toMillis());
        return keepForRetry(batch);
    }

    private Optional<RuntimeException> tryCommit(List<Pending> batch) {
        List<LedgerReply> replies;
        long began = System.nanoTime();
        try {
            replies = groupCommit.commit(batch.stream().map(Pending::command).toList());
        } catch (RuntimeException failure) {
            return Optional.of(failure);
        }
        commitTimes.record(System.nanoTime() - began, TimeUnit.NANOSECONDS);
        batchSizes.record(batch.size());
        for (int index = 0; index < batch.size(); index++) {
            batch.get(index).reply().complete(replies.get(index));
        }
        batch.stream().map(Pending::tenantId).distinct().forEach(groupCommit::snapshotIfDue);
        return Optional.empty();
    }

    /** The fault is in a command or a ledger, not in the store. Halving finds it and lets the others through. */
    private List<Pending> isolate(List<Pending> batch, RuntimeException failure) throws InterruptedException {
        if (batch.size() == 1) {
            LOG.error("The ledger of {} cannot handle a command", batch.get(0).tenantId(), failure);
            fail(batch.get(0), new Refusal(ErrorCode.INTERNAL_ERROR, "The ledger could not book this call."));
            return new ArrayList<>();
        }
        List<Pending> again = write(batch.subList(0, batch.size() / 2));
        again.addAll(write(batch.subList(batch.size() / 2, batch.size())));
        return again;
    }

    private static List<Pending> keepForRetry(List<Pending> batch) {
        List<Pending> kept = new ArrayList<>();
        for (Pending pending : batch) {
            if (mustOutlastOutage(pending.command())
                    && System.nanoTime() - pending.sentAtNanos() < LONGEST_RETRY.toNanos()) {
                kept.add(pending);
            } else {
                fail(pending, Refusal.storeUnavailable());
            }
        }
        return kept;
    }

    private static void fail(Pending pending, Refusal refusal) {
        if (pending.command() instanceof SettleUsage settle) {
            LOG.error(
                    "A charge could not be booked: {} {}",
                    settle.stamp(),
                    settle.charge().amounts());
        }
        pending.reply().completeExceptionally(refusal);
    }

    private static boolean mustOutlastOutage(LedgerCommand command) {
        return command instanceof SettleUsage || command instanceof ReleaseUsage || command instanceof RenewHold;
    }
}
