package dev.bursar.axonserver.remote;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A command, a query or the answer to one, on its way between nodes.
 *
 * @param type the class of a command, a query or a ledger's reply; an answer's follows from its query
 */
public record Parcel(
        @Nullable String type,
        @Nullable String json,
        @Nullable Refused refused) {
    static final Parcel EMPTY = new Parcel(null, null, null);

    record Refused(
            ErrorCode code,
            String detail,
            List<FieldError> fieldErrors,
            @Nullable Long retryAfterSeconds) {}

    /** What the work gives, or its refusal. */
    static Parcel outcomeOf(Supplier<Parcel> work) {
        try {
            return work.get();
        } catch (RuntimeException failure) {
            Refusal refusal = Causes.find(failure, Refusal.class).orElseThrow(() -> failure);
            return new Parcel(
                    null,
                    null,
                    new Refused(
                            refusal.code(),
                            refusal.detail(),
                            refusal.fieldErrors(),
                            refusal.retryAfterSeconds().stream()
                                    .boxed()
                                    .findFirst()
                                    .orElse(null)));
        }
    }

    Parcel unlessRefused() {
        if (refused != null) {
            throw new Refusal(
                    refused.code(),
                    refused.detail(),
                    refused.fieldErrors(),
                    refused.retryAfterSeconds() == null ? null : Duration.ofSeconds(refused.retryAfterSeconds()));
        }
        return this;
    }
}
