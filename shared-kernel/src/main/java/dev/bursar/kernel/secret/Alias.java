package dev.bursar.kernel.secret;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;

/** Stands for a name or an email address in events and views. Only the tenant's data key links the two. */
public record Alias(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Alias {}

    /** Equal for every holder's copy of one text. */
    public String digest() {
        return value.replaceFirst("\\..*", "");
    }

    @Override
    public String toString() {
        return value;
    }
}
