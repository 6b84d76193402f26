package dev.bursar.kernel.error;

import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.Optional;

/** Tells the database's own troubles from faults in what it was given, by their SQLSTATE. */
public final class StoreFailures {
    public static final String DISK_FULL = "53100";

    private static final String READ_ONLY = "25006";

    private StoreFailures() {}

    /** The refusal that names the kind of outage, if the failure is one. */
    public static Optional<Refusal> outageIn(Throwable failure) {
        return Causes.find(failure, Refusal.class)
                .filter(refusal -> refusal.code() == ErrorCode.STORE_UNAVAILABLE)
                .or(() -> Causes.find(failure, SQLException.class).flatMap(StoreFailures::outageOf));
    }

    /** For a write that has failed, whatever the cause. */
    public static Refusal refusalOfWrite(Throwable failure) {
        return outageIn(failure)
                .orElseGet(() -> Causes.find(failure, SQLException.class).isPresent()
                        ? unavailable("Bursar's database refuses writes. Bursar's log has the cause.")
                        : Refusal.storeUnavailable());
    }

    public static boolean isReadOnly(Throwable failure) {
        return hasState(failure, READ_ONLY);
    }

    /** A bad value, a broken constraint or a value that is too large: the same data would fail again. */
    public static boolean isBadData(Throwable failure) {
        return hasState(failure, "(22|23|54).*");
    }

    public static boolean hasState(Throwable failure, String pattern) {
        return Causes.find(failure, SQLException.class)
                .map(SQLException::getSQLState)
                .filter(state -> state.matches(pattern))
                .isPresent();
    }

    private static Optional<Refusal> outageOf(SQLException failure) {
        String state = requireNonNullElse(failure.getSQLState(), "");
        if (state.equals(DISK_FULL)) {
            return Optional.of(unavailable("Bursar cannot write: its database's disk is full."));
        }
        if (state.equals(READ_ONLY)) {
            return Optional.of(unavailable("Bursar cannot write: its database is read-only."));
        }
        if (state.startsWith("53")) {
            return Optional.of(unavailable("Bursar's database is out of memory or connections."));
        }
        if (state.startsWith("58")) {
            return Optional.of(unavailable("Bursar's database cannot read or write its files."));
        }
        return state.matches("(08|57).*") || failure instanceof SQLTransientConnectionException
                ? Optional.of(Refusal.storeUnavailable())
                : Optional.empty();
    }

    private static Refusal unavailable(String detail) {
        return Refusal.retryAfter(Duration.ofSeconds(1), ErrorCode.STORE_UNAVAILABLE, detail);
    }
}
