package dev.bursar.query.usage;

import dev.bursar.kernel.usage.ProjectionProgress;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Lets a reader see the calls that ended before it asked, although their projection runs behind. */
public final class UsageFreshness {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(2);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(10);

    private final ProjectionProgress progress;

    public UsageFreshness(ProjectionProgress progress) {
        this.progress = progress;
    }

    /** Gives up quietly: a report that is a little old is better than none. */
    public void await() {
        long head = progress.headPosition();
        long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
        while (progress.positionOf(UsageProjection.NAME) < head && deadline - System.nanoTime() > 0) {
            LockSupport.parkNanos(POLL_INTERVAL.toNanos());
        }
    }
}
