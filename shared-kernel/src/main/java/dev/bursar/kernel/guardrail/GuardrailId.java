package dev.bursar.kernel.guardrail;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a guardrail. */
public record GuardrailId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public GuardrailId {}

    public static GuardrailId random() {
        return new GuardrailId(Ids.next("grd"));
    }

    @Override
    public String toString() {
        return value;
    }
}
