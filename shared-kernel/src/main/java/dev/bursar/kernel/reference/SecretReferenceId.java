package dev.bursar.kernel.reference;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a pointer to a secret in a tenant's own secret manager. */
public record SecretReferenceId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public SecretReferenceId {}

    public static SecretReferenceId random() {
        return new SecretReferenceId(Ids.next("sref"));
    }

    @Override
    public String toString() {
        return value;
    }
}
