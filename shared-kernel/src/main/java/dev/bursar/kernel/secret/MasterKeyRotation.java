package dev.bursar.kernel.secret;

import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Moves every data key to a new master key, while calls go on. All methods block. */
public interface MasterKeyRotation {
    /** @param dataKeys one per tenant that has secrets */
    record Progress(
            String masterKeyId,
            int generation,
            boolean rotating,
            long dataKeys,
            long remaining,
            @Nullable Instant startedAt,
            @Nullable Instant completedAt) {}

    Progress progress();

    /** Uses the current key once, so that a key service's outage shows although data keys are in memory. */
    void probe();

    /** Only starts it. A worker does the rest, and takes it up again after a crash. */
    Progress start(Stamp stamp);
}
