package dev.bursar.edge.provider;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.wire.Texts;
import dev.bursar.kernel.secret.Secret;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A decrypted key for the length of one call, and every secret that follows from it, so that none is passed on. */
public final class ProviderKey {
    /** A key shorter than this could be a word of the answer. */
    private static final int SHORTEST_SCRUBBED_FROM_ANSWERS = 16;

    private final Secret secret;
    private final List<Secret> sensitive = new CopyOnWriteArrayList<>();

    public ProviderKey(Secret secret) {
        this.secret = secret;
        sensitive.add(secret);
    }

    /** For an answer that no provider is asked for. */
    public static ProviderKey none() {
        return new ProviderKey(new Secret(""));
    }

    public boolean isSameAs(ProviderKey other) {
        return reveal().equals(other.reveal());
    }

    String reveal() {
        return secret.reveal();
    }

    /** Marks a part of the key, or a token got with it. */
    String derived(String text) {
        sensitive.add(new Secret(text));
        return text;
    }

    public String scrub(String text) {
        String clean = text;
        for (Secret each : sensitive) {
            clean = each.scrub(clean);
        }
        return clean;
    }

    public byte[] scrub(byte[] answer) {
        String[] secrets = sensitive.stream()
                .map(Secret::reveal)
                .filter(text -> text.length() >= SHORTEST_SCRUBBED_FROM_ANSWERS)
                .toArray(String[]::new);
        if (Texts.containsAny(answer, secrets)) {
            Memory.CURRENT.take(3L * answer.length);
            return scrub(new String(answer, ISO_8859_1)).getBytes(ISO_8859_1);
        }
        return answer;
    }
}
