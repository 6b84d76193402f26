package dev.bursar.kernel.secret;

import dev.bursar.kernel.apikey.ApiKeySecrets;
import java.util.stream.Stream;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.annotation.JsonSerialize;

/** Plaintext that cannot be printed or serialised. Every use of it is a call to {@link #reveal()}. */
@JsonSerialize(using = Secret.Unserializable.class)
public final class Secret {
    public static final String NO_FINGERPRINT = "...";

    private static final String REDACTED = "[redacted]";
    /** Shorter keys are placeholders for local servers, and would match ordinary words. */
    private static final int SHORTEST_SCRUBBED = 7;

    private static final int SHORTEST_WITH_HINT = 12;
    private static final int HINT_LENGTH = 4;

    private final String plaintext;

    public Secret(String plaintext) {
        this.plaintext = plaintext;
    }

    public String reveal() {
        return plaintext;
    }

    /** Enough for a person to tell keys apart, such as {@code sk-...a1b2}; nothing of a short key. */
    public String fingerprint() {
        if (plaintext.length() < SHORTEST_WITH_HINT) {
            return NO_FINGERPRINT;
        }
        String kind = Stream.of("sk-", ApiKeySecrets.PREFIX)
                .filter(plaintext::startsWith)
                .findFirst()
                .orElse("");
        return kind + "..." + plaintext.substring(plaintext.length() - HINT_LENGTH);
    }

    /** Removes this secret from text that came from outside. */
    public String scrub(String text) {
        return plaintext.length() < SHORTEST_SCRUBBED ? text : text.replace(plaintext, REDACTED);
    }

    @Override
    public String toString() {
        return REDACTED;
    }

    static final class Unserializable extends ValueSerializer<Secret> {
        @Override
        public void serialize(Secret secret, JsonGenerator generator, SerializationContext context) {
            throw new IllegalStateException("A secret must not be serialised");
        }
    }
}
