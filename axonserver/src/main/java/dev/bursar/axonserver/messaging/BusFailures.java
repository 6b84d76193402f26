package dev.bursar.axonserver.messaging;

import dev.bursar.axonserver.remote.SequenceCheck;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import java.sql.SQLException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.axonframework.modelling.command.AggregateNotFoundException;
import org.axonframework.modelling.command.ConflictingModificationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns what goes wrong behind a bus into the refusal that a caller should see. */
final class BusFailures {
    private static final Logger LOG = LoggerFactory.getLogger(BusFailures.class);
    /** Foreign key violation, unique violation, deadlock. */
    private static final Set<String> CONFLICTS = Set.of("23503", "23505", "40P01");

    private BusFailures() {}

    static <R> R await(CompletableFuture<R> result) {
        try {
            return result.join();
        } catch (CompletionException failure) {
            throw Causes.find(failure, Refusal.class)
                    .or(() -> classify(failure))
                    .orElseThrow(() -> failure);
        }
    }

    private static Optional<Refusal> classify(Throwable failure) {
        if (Causes.find(failure, AggregateNotFoundException.class).isPresent()) {
            return Optional.of(Refusal.notFound("resource"));
        }
        Optional<SQLException> sql = Causes.find(failure, SQLException.class);
        String state = sql.map(SQLException::getSQLState).orElse("");
        if (CONFLICTS.contains(state)
                || SequenceCheck.isConflict(failure)
                || Causes.find(failure, ConflictingModificationException.class).isPresent()) {
            return Optional.of(
                    new Refusal(ErrorCode.CONFLICT, "Another request changed this at the same time. Try again."));
        }
        Optional<Refusal> outage = SequenceCheck.isFromServer(failure)
                ? Optional.of(Refusal.storeUnavailable())
                : StoreFailures.outageIn(failure);
        outage.ifPresent(refusal -> LOG.debug("The database is unavailable", failure));
        return outage;
    }
}
