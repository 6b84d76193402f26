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
     * @param inOutput whether output had begun to arrive, or came in a form that Bursar could not read
     * @param status the provider's own, or else the one that the error has
     * @param ownDeadline whether the caller allowed less time than the model does
     * @param ownTier whether the caller chose a service tier, which has capacity and limits of its own
     * @param passedHeaders the names of the caller's headers that went to the provider
     */
    record Circumstances(
            boolean inOutput, int status, boolean ownDeadline, boolean ownTier, Set<String> passedHeaders) {}

    static boolean mayHaveCaused(ErrorReply error, Circumstances seen) {
        // A client can stall a response that is flowing, or ask for one that is too large or too deep to pass on.
        if (seen.inOutput() || seen.ownTier() || seen.passedHeaders().stream().anyMatch(name -> !name.equals(BETA))) {
            return true;
        }
        if (error.code() == ErrorCode.PROVIDER_TIMEOUT) {
            return seen.ownDeadline();
        }
        // Coding agents always ask for beta features, so those cannot excuse an outage too.
        return seen.status() / 100 == 4
                && (seen.passedHeaders().contains(BETA)
                        || !ABOUT_THE_ACCOUNT.contains(seen.status())
                        || TOO_LARGE.matcher(error.message()).find());
    }
}
