package dev.bursar.edge.openai;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.kernel.json.Json;
import org.jspecify.annotations.Nullable;

/** Errors as OpenAI's SDKs read them. */
public final class OpenAiProtocol implements ClientProtocol {
    private record Envelope(Detail error) {}

    private record Detail(
            String message, String type, @Nullable String param, String code) {}

    @Override
    public byte[] errorBody(ErrorReply error) {
        return Json.API.writeValueAsBytes(envelope(error));
    }

    @Override
    public byte[] errorFrame(ErrorReply error) {
        return SseEvent.of(Json.API.writeValueAsString(envelope(error))).toBytes();
    }

    private static Envelope envelope(ErrorReply error) {
        return new Envelope(new Detail(
                error.message(),
                requireNonNullElse(error.providerType(), typeOf(error.status())),
                error.param(),
                requireNonNullElse(error.providerCode(), error.code().wireName())));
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
