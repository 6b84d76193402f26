package dev.bursar.edge.provider;

import dev.bursar.edge.memory.Held;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What to ask of a provider, before it has an address and a key. It is a class so that it does not print its prompt. */
public final class Outbound {
    private final String action;
    private final Held<byte[]> body;
    private final Map<String, String> headers = new HashMap<>(Map.of("content-type", "application/json"));

    /** @param action the protocol's own name for it: a path such as {@code /embeddings}, or a method such as {@code :countTokens} */
    public Outbound(String action, byte[] body) {
        this.action = action;
        this.body = Held.of(body);
    }

    public Outbound with(Map<String, String> moreHeaders) {
        headers.putAll(moreHeaders);
        return this;
    }

    public String action() {
        return action;
    }

    public boolean isJson() {
        return "application/json".equals(headers.get("content-type"));
    }

    /** In lower case. */
    public List<String> headerNames() {
        return headers.keySet().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .toList();
    }

    public byte[] body() {
        return body.get();
    }

    Map<String, String> headers() {
        return headers;
    }
}
