package dev.bursar.kernel.member;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a person within a tenant. */
public record MemberId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public MemberId {}

    public static MemberId random() {
        return new MemberId(Ids.next("mem"));
    }

    @Override
    public String toString() {
        return value;
    }
}
