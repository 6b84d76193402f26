package dev.bursar.kernel.credential;

import dev.bursar.kernel.json.WireName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A provider's verdict on a key. */
public record KeyCheck(
        boolean valid,
        @Nullable ErrorKind errorKind,
        @Nullable String errorDetail,
        @Nullable List<String> models) {
    /** Only {@code UNAUTHORIZED} says anything about the key. */
    public enum ErrorKind implements WireName {
        UNAUTHORIZED,
        RATE_LIMITED,
        SERVER_ERROR,
        UNEXPECTED_ANSWER,
        NETWORK_ERROR,
        TIMEOUT,
        ADDRESS_NOT_ALLOWED,
        /** The provider lists its models to anyone, and has no other free call that needs a key. */
        UNVERIFIABLE,
        /** The key could not be fetched from its secret manager. */
        SECRET_UNAVAILABLE,
        /** The key's ciphertext does not decrypt. */
        SECRET_UNREADABLE
    }

    public static KeyCheck accepted(List<String> models) {
        return new KeyCheck(true, null, null, models);
    }

    public static KeyCheck failed(ErrorKind kind, String detail) {
        return new KeyCheck(false, kind, detail, null);
    }
}
