package dev.bursar.edge.openai;

import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Errors and streams as OpenAI's SDKs read them. */
public final class OpenAiProtocol implements ClientProtocol, StreamFormat {
    public static final OpenAiProtocol INSTANCE = new OpenAiProtocol();

    private OpenAiProtocol() {}

    @Override
    public JsonNode errorBody(ErrorReply error) {
        String type = error.providerType();
        ObjectNode detail = Trees.object()
                .put("message", error.message())
                .put("type", type != null && type.matches("[a-z_]+") ? type : typeOf(error.status()))
                .put("param", error.param())
                .put("code", codeOf(error));
        return Trees.object().set("error", detail);
    }

    /** Clients shorten their prompt when they see OpenAI's code for a full context. */
    public static String codeOf(ErrorReply error) {
        return error.providerCode() == null || error.code() == ErrorCode.CONTEXT_LENGTH_EXCEEDED
                ? error.code().wireName()
                : error.providerCode();
    }

    @Override
    public byte[] trailer() {
        return SseEvent.of("[DONE]").toBytes();
    }

    @Override
    public byte[] failure(ErrorReply error) {
        return SseEvent.of(errorBody(error)).toBytes();
    }

    private static String typeOf(int status) {
        return switch (status) {
            case 401 -> "authentication_error";
            case 402 -> "insufficient_quota";
            case 403 -> "permission_error";
            case 429 -> "rate_limit_error";
            default -> status < 500 ? "invalid_request_error" : "server_error";
        };
    }
}
