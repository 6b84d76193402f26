package dev.bursar.edge.call;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.routing.Trigger;
import dev.bursar.kernel.error.ErrorCode;
import java.util.EnumSet;
import java.util.Set;

/** Why a target did not answer, in the terms that decide where the call goes next. */
final class Miss extends RuntimeException {
    private static final int REQUEST_TIMEOUT = 408;
    private static final int TOO_MANY_REQUESTS = 429;
    private static final Set<ErrorCode> PASSING =
            EnumSet.of(ErrorCode.PROVIDER_TIMEOUT, ErrorCode.PROVIDER_UNREACHABLE, ErrorCode.SECRET_UNAVAILABLE);

    private final Kind kind;
    private final ErrorReply error;
    private final int status;

    /** From the least to the most telling. */
    enum Kind {
        CLOSED,
        /** A rate, a ceiling or a breaker of its own is in the way. */
        FULL,
        /** The call could not be sent there. */
        UNFIT,
        FAILED,
        /** No other try could help, or the answer had begun. */
        FINAL
    }

    /** @param providerStatus 0 if the provider gave none */
    Miss(Kind kind, Throwable cause, int providerStatus) {
        super(null, cause, false, false);
        this.kind = kind;
        this.error = ErrorReply.of(cause);
        this.status = providerStatus == 0 ? error.status() : providerStatus;
    }

    Kind kind() {
        return kind;
    }

    int status() {
        return status;
    }

    ErrorReply error() {
        return error;
    }

    /** Of this and a later one, the one that the client should hear of. */
    Miss then(Miss later) {
        return later.kind.compareTo(kind) >= 0 ? later : this;
    }

    boolean leadsOn(Trigger trigger) {
        if (kind != Kind.UNFIT && kind != Kind.FAILED) {
            return kind != Kind.FINAL;
        }
        return switch (trigger.kind()) {
            case NONE -> false;
            case ANY -> true;
            case TRANSIENT -> isTransient();
            case STATUSES ->
                trigger.statuses().contains(status)
                        || (error.code() == ErrorCode.PROVIDER_TIMEOUT
                                && trigger.statuses().contains(REQUEST_TIMEOUT));
        };
    }

    boolean isTransient() {
        boolean providers =
                error.code() == ErrorCode.PROVIDER_ERROR || error.code() == ErrorCode.PROVIDER_OUT_OF_CREDIT;
        return PASSING.contains(error.code())
                || (providers && (status >= 500 || status == TOO_MANY_REQUESTS || status == REQUEST_TIMEOUT));
    }
}
