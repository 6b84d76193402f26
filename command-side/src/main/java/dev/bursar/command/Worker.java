package dev.bursar.command;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.NodePart;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.transaction.CannotCreateTransactionException;

/** Runs scheduled jobs, each on a thread of its own so that a slow one holds up no other. Each is safe to run on several nodes at once. */
final class Worker implements NodePart {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    private static final Set<ErrorCode> REPORTED_ELSEWHERE =
            Set.of(ErrorCode.STORE_UNAVAILABLE, ErrorCode.SHUTTING_DOWN);

    private final List<Runnable> jobs;
    private final ScheduledExecutorService scheduler;

    private final Runnable onStop;

    Worker(List<Runnable> jobs, Runnable onStop) {
        this.jobs = jobs;
        this.onStop = onStop;
        this.scheduler = Executors.newScheduledThreadPool(jobs.size(), new CustomizableThreadFactory("worker-"));
    }

    @Override
    public Stage stage() {
        return Stage.SCHEDULED_WORK;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A job's failures are handled where it runs.
    public void start() {
        jobs.forEach(job ->
                scheduler.scheduleWithFixedDelay(() -> survive(job), 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS));
    }

    @Override
    public void stop() throws InterruptedException {
        scheduler.shutdown();
        if (!scheduler.awaitTermination(5, TimeUnit.SECONDS)) {
            scheduler.shutdownNow();
        }
        survive(onStop);
    }

    static void survive(Runnable job) {
        try {
            job.run();
        } catch (RuntimeException | Error failure) {
            // An Error too, or the scheduler would never run the job again, and would not say so.
            Optional<Refusal> refusal = Causes.find(failure, Refusal.class);
            if (refusal.isPresent()) {
                if (!REPORTED_ELSEWHERE.contains(refusal.get().code())) {
                    LOG.warn("A scheduled job must wait: {}", refusal.get().detail());
                }
            } else if (!(failure instanceof DataAccessResourceFailureException)
                    && !(failure instanceof CannotCreateTransactionException)) {
                LOG.error("A scheduled job failed", failure);
            }
        }
    }
}
