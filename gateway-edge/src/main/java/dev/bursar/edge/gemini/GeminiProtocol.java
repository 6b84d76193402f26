package dev.bursar.edge.gemini;

import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.wire.Trees;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Errors as Google's SDKs read them. */
public final class GeminiProtocol implements ClientProtocol {
    public static final GeminiProtocol INSTANCE = new GeminiProtocol();

    private GeminiProtocol() {}

    @Override
    public JsonNode errorBody(ErrorReply error) {
        String own = error.providerType();
        ObjectNode detail = Trees.object()
                .put("code", statusOf(error))
                .put("message", error.message())
                .put("status", own != null && own.matches("[A-Z_]+") ? own : nameOf(statusOf(error)));
        String delay = error.retryHeaders().getOrDefault(ErrorReply.RETRY_AFTER, "");
        if (delay.matches("\\d+")) {
            detail.putArray("details")
                    .addObject()
                    .put("@type", "type.googleapis.com/google.rpc.RetryInfo")
                    .put("retryDelay", delay + "s");
        }
        return Trees.object().set("error", detail);
    }

    private static String nameOf(int status) {
        return switch (status) {
            case 401 -> "UNAUTHENTICATED";
            case 402, 429 -> "RESOURCE_EXHAUSTED";
            case 403 -> "PERMISSION_DENIED";
            case 404 -> "NOT_FOUND";
            case 502, 503 -> "UNAVAILABLE";
            case 504 -> "DEADLINE_EXCEEDED";
            default -> status < 500 ? "INVALID_ARGUMENT" : "INTERNAL";
        };
    }
}
