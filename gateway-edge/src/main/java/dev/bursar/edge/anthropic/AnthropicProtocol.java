package dev.bursar.edge.anthropic;

import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import tools.jackson.databind.JsonNode;

/** Errors and streams as Anthropic's SDKs read them. */
public final class AnthropicProtocol implements ClientProtocol, StreamFormat {
    public static final AnthropicProtocol INSTANCE = new AnthropicProtocol();
    /** Claude Code compacts its conversation when it sees these words. */
    private static final String TOO_LONG = "prompt is too long";

    private AnthropicProtocol() {}

    @Override
    public JsonNode errorBody(ErrorReply error) {
        boolean needsWords = error.code() == ErrorCode.CONTEXT_LENGTH_EXCEEDED
                && !error.message().contains(TOO_LONG);
        return Trees.typed("error")
                .set(
                        "error",
                        Trees.typed(typeOf(error.status()))
                                .put("message", (needsWords ? TOO_LONG + ": " : "") + error.message()));
    }

    @Override
    public int statusOf(ErrorReply error) {
        return error.status();
    }

    @Override
    public byte[] failure(ErrorReply error) {
        return SseEvent.named(errorBody(error)).toBytes();
    }

    @Override
    public byte[] keepAlive() {
        return SseEvent.named(Trees.typed("ping")).toBytes();
    }

    private static String typeOf(int status) {
        return switch (status) {
            case 401 -> "authentication_error";
            case 402 -> "billing_error";
            case 403 -> "permission_error";
            case 404 -> "not_found_error";
            case 413 -> "request_too_large";
            case 429 -> "rate_limit_error";
            case 503, 529 -> "overloaded_error";
            case 504 -> "timeout_error";
            default -> status < 500 ? "invalid_request_error" : "api_error";
        };
    }
}
