package dev.bursar.kernel.model;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names one mapping from a model name to a credential. */
public record ModelId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public ModelId {}

    public static ModelId random() {
        return new ModelId(Ids.next("mdl"));
    }

    @Override
    public String toString() {
        return value;
    }
}
