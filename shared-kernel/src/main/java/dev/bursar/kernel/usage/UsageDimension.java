package dev.bursar.kernel.usage;

import dev.bursar.kernel.json.WireName;
import java.util.EnumSet;
import java.util.List;

/** What usage can be filtered and grouped by. */
public enum UsageDimension implements WireName {
    API_KEY_ID,
    WORKSPACE_ID,
    MEMBER_ID,
    FEATURE,
    MODEL,
    UPSTREAM_MODEL,
    PROVIDER,
    CREDENTIAL_ID,
    STATUS,
    ROLE,
    PROMPT,
    /** Whose provider key paid: {@code tenant} or {@code platform}. */
    KEY_OWNER,
    /** The person that a token names. This and those after it are only in the calls' records. */
    USER_ID,
    ENDPOINT,
    ERROR_CODE,
    CONFIG_ID,
    /** Whether the charge is Bursar's estimate: {@code true} or {@code false}. */
    ESTIMATED;

    /** Whether the attempts of one call can differ in it. */
    public boolean isOfAttempt() {
        return switch (this) {
            case UPSTREAM_MODEL, PROVIDER, CREDENTIAL_ID, KEY_OWNER, ESTIMATED -> true;
            default -> false;
        };
    }

    /** Those that the hourly sums have. */
    public static List<UsageDimension> rolledUp() {
        return List.copyOf(EnumSet.range(API_KEY_ID, KEY_OWNER));
    }
}
