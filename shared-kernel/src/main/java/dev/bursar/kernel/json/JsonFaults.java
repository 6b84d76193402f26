package dev.bursar.kernel.json;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import tools.jackson.core.JacksonException;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamConstraintsException;

/** Describes bad JSON by its place alone. Jackson's own messages quote the text, which could be a key. */
public final class JsonFaults {
    private static final int LONGEST_NAME = 40;

    private JsonFaults() {}

    public static Refusal refusalFor(JacksonException failure) {
        if (failure instanceof StreamConstraintsException) {
            return new Refusal(
                    ErrorCode.MALFORMED_JSON,
                    "The body's JSON is nested too deeply, or has an overlong name or number.");
        }

        String fault =
                failure.getOriginalMessage().startsWith("Duplicate") ? "has the same field twice" : "is not valid JSON";
        return new Refusal(ErrorCode.MALFORMED_JSON, "The body " + fault + placeOf(failure) + ".");
    }

    public static String placeOf(JacksonException failure) {
        TokenStreamLocation at = failure.getLocation();
        return at == null || at.getLineNr() < 1 ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
    }

    /** A name that the client chose, short enough to repeat. */
    public static String abbreviate(String name) {
        return name.length() <= LONGEST_NAME ? name : name.substring(0, LONGEST_NAME) + "...";
    }
}
