package dev.bursar.command.ledger;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.node.PriorityThread;
import dev.bursar.kernel.node.Readiness;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node's one writer. It commits what is waiting together, with no timer: a commit has what arrived during the
 * previous one, up to a share for each tenant. A tenant's commands are decided in the order of their sending.
 */
public final class LedgerWriter implements LedgerGateway, NodePart, Readiness {
    private static final Logger LOG = LoggerFactory.getLogger(LedgerWriter.class);
    private static final int NEW_CALL_CAPACITY = 20_000;
    private static final int ADMITTED_CALL_CAPACITY = 80_000;
    private static final Duration IDLE_POLL = Duration.ofMillis(100);
    private static final Duration PROBE_PAUSE = Duration.ofMillis(200);
    private static final Duration LONGEST_STOP = Duration.ofSeconds(15);

    private final GroupCommit groupCommit;
    private final LedgerLoader loader;
    private final StoreHealth health;
    private final int maxBatch;
    private final DistributionSummary batchSizes;
    private final Timer commitTimes;
    private final ExpiryMetrics expiries;

    /** What other threads hand to the writer's. Without a lock, since event loops add to it; the shares bound it. */
    private final BlockingQueue<Runnable> inbox = new LinkedTransferQueue<>();

    private final QueueShares newCalls = new QueueShares(NEW_CALL_CAPACITY);

    /** Apart from new calls, since the charges of those already admitted must find room. */
    private final QueueShares admittedCalls = new QueueShares(ADMITTED_CALL_CAPACITY);

    private final TenantQueues queues = new TenantQueues();
    private final Thread thread = new PriorityThread(this::writeUntilStopped, "ledger-writer");
    private volatile boolean stopping;

    public LedgerWriter(GroupCommit groupCommit, int maxBatch, MeterRegistry meters) {
        this.groupCommit = groupCommit;
        this.loader = groupCommit.newLoader(NEW_CALL_CAPACITY + ADMITTED_CALL_CAPACITY);
        this.health = new StoreHealth(groupCommit::probe);
        this.batchSizes = DistributionSummary.builder("bursar.ledger.batch.size")
                .serviceLevelObjectives(1, 4, 16, 64, 256, 1_024)
                .register(meters);
        this.commitTimes = meters.timer("bursar.ledger.commit");
        this.expiries = new ExpiryMetrics(meters);
        this.maxBatch = maxBatch;
        meters.gauge("bursar.ledger.queue", this, LedgerWriter::waiting);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Giving a place back cannot fail.
    public CompletableFuture<LedgerReply> send(LedgerCommand command) {
        PendingCommand pending = new PendingCommand(command);
        QueueShares places = pending.mustOutlastOutage() ? admittedCalls : newCalls;
        Refusal outage = health.outage();
        if (stopping) {
            pending.fail(new Refusal(ErrorCode.SHUTTING_DOWN, "Bursar is shutting down."));
        } else if (outage != null && !pending.mustOutlastOutage()) {
            pending.fail(outage);
        } else if (!places.take(pending.tenantId())) {
            pending.fail(Refusal.overloaded());
        } else {
            // The sender gets a future of its own, so that its cancelling cannot free a place that is still in use.
            CompletableFuture<LedgerReply> reply = new CompletableFuture<>();
            pending.reply().whenComplete((decided, failure) -> {
                places.giveBack(pending.tenantId());
                if (failure == null) {
                    reply.complete(decided);
                } else {
                    reply.completeExceptionally(failure);
                }
            });
            inbox.add(() -> queues.add(pending));
            return reply;
        }
        return pending.reply();
    }

    @Override
    public CompletableFuture<Void> check() {
        return health.check(() -> inbox.add(() -> {}));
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
        loader.close();
    }

    private int waiting() {
        return newCalls.taken() + admittedCalls.taken();
    }

    private void writeUntilStopped() {
        try {
            while (!(stopping && waiting() == 0)) {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                readInbox();
                Refusal outage = health.outage();
                if (outage == null) {
                    commitOrWait();
                } else {
                    queues.forEach(queue -> queue.keepForRetry(outage));
                    Thread.sleep(PROBE_PAUSE.toMillis());
                    health.probe();
                }
                health.answerCheck();
            }
        } catch (InterruptedException gaveUp) {
            readInbox();
            queues.forEach(queue -> queue.failAll(Refusal.storeUnavailable()));
        }
    }

    private void readInbox() {
        List<Runnable> arrived = new ArrayList<>();
        inbox.drainTo(arrived, NEW_CALL_CAPACITY + ADMITTED_CALL_CAPACITY);
        arrived.forEach(Runnable::run);
    }

    private void commitOrWait() throws InterruptedException {
        List<TenantBatch> batches = queues.nextCommit(maxBatch, this::load);
        if (batches.isEmpty()) {
            Optional.ofNullable(inbox.poll(IDLE_POLL.toMillis(), TimeUnit.MILLISECONDS))
                    .ifPresent(Runnable::run);
            return;
        }
        long began = System.nanoTime();
        GroupCommit.Result result = groupCommit.commit(batches);
        if (result instanceof GroupCommit.NotCommitted refused) {
            findFault(batches, refused.failure());
        } else if (result instanceof GroupCommit.InDoubt doubt) {
            health.probe();
            Refusal outage = StoreFailures.refusalOfWrite(doubt.failure());
            batches.forEach(batch -> batch.queue().keepForRetry(outage));
        } else {
            commitTimes.record(System.nanoTime() - began, TimeUnit.NANOSECONDS);
            reply(batches);
        }
    }

    private void reply(List<TenantBatch> batches) {
        if (batches.stream().anyMatch(batch -> !batch.events().isEmpty())) {
            health.wroteEvents();
        }
        batches.forEach(batch -> batch.events().forEach(event -> expiries.count(event.getPayload())));
        batchSizes.record(batches.stream().mapToInt(TenantBatch::committed).sum());
        batches.forEach(batch -> groupCommit.snapshotIfDue(batch.stream()));
    }

    /** If the store takes a probe, the fault has passed or lies with one of these tenants. */
    private void findFault(List<TenantBatch> batches, RuntimeException failure) {
        health.probe();
        if (health.outage() == null) {
            batches.forEach(batch -> batch.failed(failure, groupCommit.outageIn(failure)));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes go to the inbox.
    private void load(TenantQueue queue) {
        queue.startLoading(loader)
                .whenComplete((stream, failure) -> inbox.add(() -> {
                    if (failure == null) {
                        queue.loaded(stream);
                    } else {
                        queue.loadFailed(failure, groupCommit.outageIn(failure));
                    }
                }));
    }
}
