package dev.bursar.kernel.message;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.Optional;

public interface Queries {
    /**
     * Blocks until the answer is read.
     *
     * @throws Refusal if what the query names does not exist in the tenant
     */
    <R> R ask(Query<R> query);

    /** Like {@link #ask}, but empty if what the query names does not exist. */
    default <R> Optional<R> find(Query<R> query) {
        try {
            return Optional.of(ask(query));
        } catch (Refusal refusal) {
            if (refusal.code() != ErrorCode.NOT_FOUND) {
                throw refusal;
            }
            return Optional.empty();
        }
    }
}
