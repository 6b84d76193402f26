package dev.bursar.kernel.web;

import java.util.Map;
import java.util.TreeMap;

/** A whole request or answer. These are classes so that they print nothing of what they carry. */
public abstract sealed class WebMessage {
    private final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final byte[] body;

    private WebMessage(Map<String, String> headers, byte[] body) {
        this.headers.putAll(headers);
        this.body = body;
    }

    public Map<String, String> headers() {
        return headers;
    }

    public byte[] body() {
        return body;
    }

    public static final class Request extends WebMessage {
        private final String method;
        private final String url;

        public Request(String method, String url, Map<String, String> headers, byte[] body) {
            super(headers, body);
            this.method = method;
            this.url = url;
        }

        public String method() {
            return method;
        }

        public String url() {
            return url;
        }
    }

    public static final class Answer extends WebMessage {
        private final int status;

        public Answer(int status, Map<String, String> headers, byte[] body) {
            super(headers, body);
            this.status = status;
        }

        public int status() {
            return status;
        }
    }
}
