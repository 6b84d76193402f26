package dev.bursar.edge.provider;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An HTTP request to a provider. It is a class, not a record, so that it prints neither its key nor its prompt. */
public final class ProviderRequest {
    private final String url;
    private final Map<String, String> headers;
    private final byte @Nullable [] body;

    /** @param body null for a GET */
    public ProviderRequest(String url, Map<String, String> headers, byte @Nullable [] body) {
        this.url = url;
        this.headers = headers;
        this.body = body;
    }

    public String url() {
        return url;
    }

    public Map<String, String> headers() {
        return headers;
    }

    public byte @Nullable [] body() {
        return body;
    }
}
