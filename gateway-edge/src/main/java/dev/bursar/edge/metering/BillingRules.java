package dev.bursar.edge.metering;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.kernel.error.ErrorCode;

/** What an attempt is charged, from how far it got and how it ended. Nothing else decides that. */
public final class BillingRules {
    private BillingRules() {}

    /** How far an attempt got, in order. */
    public enum Stage {
        UNSENT,
        /** The provider answered with an error status. */
        REFUSED,
        /** Sent so recently that a broken connection was most likely dead already. */
        JUST_SENT,
        SENT,
        /** The response has begun, so the provider has read the prompt. */
        BEGUN,
        PRODUCING,
        COMPLETE
    }

    /** Who ended it, unless it was complete. */
    public enum Ending {
        /** The provider reported an error. */
        PROVIDER_ERROR,
        /** The connection broke, or the response could not be read. */
        BROKEN,
        /** Bursar or its client gave up: a deadline, a shutdown, a crash or a disconnect. */
        CUT_OFF;

        public static Ending of(Throwable failure) {
            ErrorCode code = ErrorReply.of(failure).code();
            if (failure instanceof ProviderFailure || code == ErrorCode.CREDENTIAL_REJECTED) {
                return PROVIDER_ERROR;
            }
            return code == ErrorCode.PROVIDER_UNREACHABLE || code == ErrorCode.PROVIDER_ERROR ? BROKEN : CUT_OFF;
        }
    }

    public enum Basis {
        /** No provider saw it. */
        NONE,
        /** It costs nothing, but counts against rate limits. */
        FREE,
        /** The provider's count so far or else Bursar's, flagged as an estimate. */
        ESTIMATE,
        /** The provider's final count, or an estimate if it gave none. */
        COUNT
    }

    public static Basis basisOf(Stage stage, Ending ending) {
        return switch (stage) {
            case UNSENT -> Basis.NONE;
            case REFUSED -> Basis.FREE;
            case JUST_SENT -> ending == Ending.CUT_OFF ? Basis.ESTIMATE : Basis.FREE;
            case SENT, BEGUN -> ending == Ending.PROVIDER_ERROR ? Basis.FREE : Basis.ESTIMATE;
            case PRODUCING -> Basis.ESTIMATE;
            case COMPLETE -> Basis.COUNT;
        };
    }
}
