package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;
import java.util.List;

/**
 * Which calls a policy counts, and how it tells them apart.
 *
 * @param conditions all must hold
 * @param groupBy each combination of these keys' values has a counter of its own
 */
public record Matching(List<Condition> conditions, List<String> groupBy) {
    public static final String METADATA = "metadata.";

    /** What a key can name, besides a field of the call's metadata. */
    public enum Fact implements WireName {
        API_KEY,
        WORKSPACE_ID,
        MEMBER_ID,
        USER_ID,
        VIRTUAL_KEY,
        PROVIDER,
        MODEL,
        FEATURE,
        CONFIG,
        PROMPT
    }

    /** A value that ends in {@code *} matches whatever begins with the rest. */
    public record Condition(String key, List<String> value, List<String> excludes) {
        /** @param names all that the call is known by under this key; empty if it has no such thing */
        public boolean holdsFor(List<String> names) {
            return matches(value, names) && !matches(excludes, names);
        }
    }

    /** Whether any pattern matches any name. */
    public static boolean matches(List<String> patterns, List<String> names) {
        for (String name : names) {
            for (String pattern : patterns) {
                if (pattern.endsWith("*")
                        ? name.regionMatches(0, pattern, 0, pattern.length() - 1)
                        : name.equals(pattern)) {
                    return true;
                }
            }
        }
        return false;
    }
}
