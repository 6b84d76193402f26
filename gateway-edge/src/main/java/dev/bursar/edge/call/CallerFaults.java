package dev.bursar.edge.call;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.kernel.error.ErrorCode;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells the failures that a caller can bring about from those that say something about the provider, and so concern other callers. */
final class CallerFaults {
    private static final String BETA = "anthropic-beta";
    private static final Set<Integer> ABOUT_THE_ACCOUNT = Set.of(401, 402, 408, 429);
    /** A 429 or 402 for a request that is too large for the account's whole allowance. */
    private static final Pattern TOO_LARGE = Pattern.compile("(?i)request too large|fewer max_tokens");

    private CallerFaults() {}

    /**
     * @param flowing whether output had begun to arrive
     * @param status the provider's own, or else the one that the error has
     * @param ownDeadline whether the caller allowed less time than the model does
     * @param passedHeaders the names of the caller's headers that went to the provider
     */
    record Circumstances(boolean flowing, int status, boolean ownDeadline, Set<String> passedHeaders) {}

    static boolean mayHaveCaused(ErrorReply error, Circumstances seen) {
        // A client can stall a response that is flowing, or ask for one that is too large to pass on.
        if (seen.flowing()) {
            return true;
        }
        if (error.code() == ErrorCode.CREDENTIAL_REJECTED) {
            return !provesKeyInvalid(seen.status(), seen.passedHeaders());
        }
        if (seen.passedHeaders().stream().anyMatch(name -> !name.equals(BETA))) {
            return true;
        }
        if (error.code() == ErrorCode.PROVIDER_TIMEOUT) {
            return seen.ownDeadline();
        }

        return seen.status() / 100 == 4
                && (!ABOUT_THE_ACCOUNT.contains(seen.status())
                        || TOO_LARGE.matcher(error.message()).find());
    }

    /** A 403 may be about one model or one prompt, and a header can name an account that the key is not in. */
    static boolean provesKeyInvalid(int status, Set<String> passedHeaders) {
        return (status == 400 || status == 401) && passedHeaders.isEmpty();
    }
}
