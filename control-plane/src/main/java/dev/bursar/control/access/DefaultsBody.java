package dev.bursar.control.access;

import dev.bursar.control.input.JsonBody;
import dev.bursar.kernel.access.CallDefaults;
import dev.bursar.kernel.access.Labels;
import org.jspecify.annotations.Nullable;

/** What a workspace or a key adds to each of its calls. */
public record DefaultsBody(@Nullable Labels metadata) implements JsonBody {
    public static CallDefaults of(@Nullable DefaultsBody body) {
        return body == null || body.metadata == null ? CallDefaults.NONE : new CallDefaults(body.metadata);
    }
}
