package dev.bursar.query.rebuild;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.StoreFailures;
import java.sql.SQLException;
import java.util.function.Supplier;
import org.springframework.core.NestedExceptionUtils;

/** A failure that one stored event has caused. Its message is for the operator. */
public final class BadEvent extends RuntimeException {

    private static final int MAX_LENGTH = 300;

    public BadEvent(long position, RuntimeException cause) {
        super("The event at position " + position + " failed: " + describe(cause), cause);
    }

    /** Whether the same event would fail again, in a database that is well. */
    public static boolean explains(RuntimeException failure) {
        return Causes.find(failure, SQLException.class).isPresent()
                ? StoreFailures.isBadData(failure)
                : StoreFailures.outageIn(failure).isEmpty();
    }

    /** Runs work on one event, and names the event if it is the cause of a failure. */
    public static <T> T naming(long position, Supplier<T> work) {
        try {
            return work.get();
        } catch (RuntimeException failure) {
            throw explains(failure) ? new BadEvent(position, failure) : failure;
        }
    }

    /** One line on the first cause. The lines after it can quote a row or a payload. */
    public static String describe(Throwable failure) {
        Throwable cause = Causes.find(failure, BadEvent.class)
                .map(Throwable.class::cast)
                .orElseGet(() -> NestedExceptionUtils.getMostSpecificCause(failure));
        String line = requireNonNullElse(cause.getMessage(), "")
                .lines()
                .findFirst()
                .orElse(cause.getClass().getSimpleName())
                .replace('\0', ' ');
        return line.substring(0, Math.min(line.length(), MAX_LENGTH));
    }
}
