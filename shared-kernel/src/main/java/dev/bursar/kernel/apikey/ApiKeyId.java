package dev.bursar.kernel.apikey;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a key that Bursar issued, across its rotations. */
public record ApiKeyId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public ApiKeyId {}

    public static ApiKeyId random() {
        return new ApiKeyId(Ids.next("key"));
    }

    @Override
    public String toString() {
        return value;
    }
}
