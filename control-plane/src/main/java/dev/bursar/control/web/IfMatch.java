package dev.bursar.control.web;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.View;
import java.time.Instant;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Read, change and write back, without overwriting a change that came in between. */
public record IfMatch(@Nullable String header) {
    /** For a change that no client has asked to be conditional. */
    public static final IfMatch ANY = new IfMatch(null);

    private static final int MAX_TRIES = 20;

    /**
     * With an If-Match header, the view must be the one that the client saw. Without one, a lost race is tried again.
     *
     * @param change sends a command that expects the view's version
     */
    public <V extends View> void edit(Supplier<V> read, Consumer<V> change) {
        editFor(read, view -> {
            change.accept(view);
            return view;
        });
    }

    /** Like {@link #edit}, for a change that has a result. */
    public <V extends View, R> R editFor(Supplier<V> read, Function<V, R> change) {
        return retryingConflicts(() -> {
            V view = read.get();
            if (!matches(view)) {
                throw new Refusal(ErrorCode.PRECONDITION_FAILED, "This has changed since you read it. Read it again.");
            }
            return change.apply(view);
        });
    }

    /** For a route that takes no blind write. The time of the view's last change does for its ETag there. */
    public IfMatch required(View view, Instant updatedAt) {
        if (header == null) {
            throw new Refusal(ErrorCode.PRECONDITION_REQUIRED, "Send If-Match with the ETag that you read.");
        }
        return header.replace("\"", "").strip().equals(updatedAt.toString())
                ? new IfMatch(EtagAdvice.etagOf(view))
                : this;
    }

    public static <T> T retryingConflicts(Supplier<T> attempt) {
        for (int tries = 1; ; tries++) {
            try {
                return attempt.get();
            } catch (Refusal refusal) {
                if (refusal.code() != ErrorCode.CONFLICT || tries == MAX_TRIES) {
                    throw refusal;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(
                        ThreadLocalRandom.current().nextInt(10 * tries)));
            }
        }
    }

    private boolean matches(View view) {
        // A proxy that compresses the answer marks its ETag as weak.
        return header == null
                || Arrays.stream(header.split(","))
                        .map(tag -> tag.strip().replaceFirst("^W/", ""))
                        .anyMatch(tag -> tag.equals("*") || tag.equals(EtagAdvice.etagOf(view)));
    }
}
