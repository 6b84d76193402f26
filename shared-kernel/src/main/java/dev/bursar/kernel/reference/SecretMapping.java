package dev.bursar.kernel.reference;

import dev.bursar.kernel.json.WireName;
import org.jspecify.annotations.Nullable;

/**
 * Takes a credential's key, or a part of it, from a secret reference.
 *
 * @param secretKey replaces the reference's own
 */
public record SecretMapping(
        Target targetField,
        SecretReferenceId secretReferenceId,
        @Nullable String secretKey) {
    /** In the order in which Bedrock's key has them. There, the key is the access key's id. */
    public enum Target implements WireName {
        KEY,
        AWS_SECRET_ACCESS_KEY,
        AWS_SESSION_TOKEN
    }
}
