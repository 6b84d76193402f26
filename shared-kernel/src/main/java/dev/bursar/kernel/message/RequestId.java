package dev.bursar.kernel.message;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;

/** Names one HTTP request, and the hold and the charge that it leads to. */
public record RequestId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public RequestId {}

    public static RequestId random() {
        return new RequestId(Ids.next("req"));
    }

    @Override
    public String toString() {
        return value;
    }
}
