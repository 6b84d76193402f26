package dev.bursar.kernel.credential;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a provider key, across its rotations. */
public record CredentialId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public CredentialId {}

    public static CredentialId random() {
        return new CredentialId(Ids.next("cred"));
    }

    @Override
    public String toString() {
        return value;
    }
}
