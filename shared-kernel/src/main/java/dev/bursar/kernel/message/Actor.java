package dev.bursar.kernel.message;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.apikey.ApiKeyId;

/** Who did something: the id of an API key, the alias of a token's user, the operator, or Bursar itself. Never a person's name. */
public record Actor(@JsonValue String value) {
    public static final Actor OPERATOR = new Actor("operator");
    public static final Actor SYSTEM = new Actor("system");

    /** For denials of more than one caller that are recorded as one. */
    public static final Actor SEVERAL = new Actor("several");

    /** The bearer of a token that is not valid, or that names nobody. */
    public static final Actor TOKEN = new Actor("token");

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Actor {}

    public static Actor of(ApiKeyId key) {
        return new Actor(key.value());
    }
}
