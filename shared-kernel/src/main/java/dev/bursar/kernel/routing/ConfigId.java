package dev.bursar.kernel.routing;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a saved config. */
public record ConfigId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public ConfigId {}

    public static ConfigId random() {
        return new ConfigId(Ids.next("cfg"));
    }

    @Override
    public String toString() {
        return value;
    }
}
