package dev.bursar.edge.provider;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** An HTTP request to a provider. It is a class, not a record, so that it prints neither its key nor its prompt. */
public final class ProviderRequest {
    private final String method;
    private final String url;
    private final Map<String, String> headers;
    private final Supplier<byte[]> body;

    public ProviderRequest(String method, String url, Map<String, String> headers, byte[] body) {
        this(method, url, headers, () -> body);
    }

    /** @param body asked for when it is sent, so that the response's operators do not keep it */
    ProviderRequest(String method, String url, Map<String, String> headers, Supplier<byte[]> body) {
        this.method = method;
        this.url = url;
        this.headers = new HashMap<>(headers);
        this.body = body;
    }

    static ProviderRequest withoutBody(String method, String url) {
        return new ProviderRequest(method, url, Map.of(), new byte[0]);
    }

    ProviderRequest with(String header, String value) {
        headers.put(header, value);
        return this;
    }

    String method() {
        return method;
    }

    String url() {
        return url;
    }

    Map<String, String> headers() {
        return headers;
    }

    byte[] body() {
        return body.get();
    }
}
