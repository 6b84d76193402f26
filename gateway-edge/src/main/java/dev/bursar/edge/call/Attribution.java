package dev.bursar.edge.call;

import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Call;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says whom a call is booked to, and how it is labelled. */
final class Attribution {
    private static final String FEATURE = "feature";
    private static final Pattern FEATURE_NAME = Pattern.compile("[^\\p{Cc}\\p{Cs}]{1,64}");

    private Attribution() {}

    /** The key's or token's own labels stand over the request's, so that a client cannot pass for another. */
    static Call of(Exchange exchange, Access access, ClientRequest.Summary summary) {
        Labels metadata = access.defaults().metadata().over(sentIn(exchange.bursarHeader("metadata")));
        return new Call(
                access.keyId(),
                access.owner().workspaceId(),
                access.owner().memberId(),
                access.user(),
                summary.endpoint(),
                summary.model(),
                summary.streamed(),
                featureOf(exchange, access, metadata),
                metadata.orNull());
    }

    private static @Nullable String featureOf(Exchange exchange, Access access, Labels metadata) {
        String header = exchange.bursarHeader(FEATURE);
        if (header == null
                || header.isBlank()
                || access.defaults().metadata().values().containsKey(FEATURE)) {
            return metadata.values().get(FEATURE);
        }
        String feature = Exchange.textOf(header).strip();
        if (!FEATURE_NAME.matcher(feature).matches()) {
            throw Refusal.invalid(
                    ErrorCode.INVALID_REQUEST,
                    List.of(new FieldError(
                            "x-bursar-feature", "must be 1 to 64 characters, with no control characters")));
        }
        return feature;
    }

    private static Labels sentIn(@Nullable String header) {
        if (header == null || header.isBlank()) {
            return Labels.NONE;
        }
        try {
            return Labels.parse(Trees.readOrMissing(Exchange.textOf(header)));
        } catch (IllegalArgumentException fault) {
            throw Refusal.invalid(
                    ErrorCode.INVALID_REQUEST,
                    List.of(new FieldError("x-bursar-metadata", String.valueOf(fault.getMessage()))));
        }
    }
}
