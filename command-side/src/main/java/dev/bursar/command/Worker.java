package dev.bursar.command;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.NodePart;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Runs the scheduled jobs, one after the other. Each is safe to run on several nodes at once. */
final class Worker implements NodePart {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    private final List<Runnable> jobs;
    private final ScheduledExecutorService scheduler =
            Executors.newSingleThreadScheduledExecutor(new CustomizableThreadFactory("worker-"));

    Worker(List<Runnable> jobs) {
        this.jobs = jobs;
    }

    @Override
    public Stage stage() {
        return Stage.SCHEDULED_WORK;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A job's failures are handled where it runs.
    public void start() {
        scheduler.scheduleWithFixedDelay(
                () -> jobs.forEach(Worker::run), 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void stop() throws InterruptedException {
        scheduler.shutdown();
        scheduler.awaitTermination(5, TimeUnit.SECONDS);
    }

    private static void run(Runnable job) {
        try {
            job.run();
        } catch (RuntimeException failure) {
            // An outage is reported elsewhere, and the next round tries again.
            if (Causes.find(failure, Refusal.class).isEmpty()) {
                LOG.error("A scheduled job failed", failure);
            }
        }
    }
}
