package dev.bursar.kernel.trace;

import dev.bursar.kernel.access.Owner;
import org.jspecify.annotations.Nullable;

/**
 * A prompt and its answer, kept as a document. It is a class of its own so that both ports agree on its shape.
 *
 * @param request the body as guardrails left it; null if it was not text
 * @param response what the client got: a body, or a stream's frames
 */
public record CapturedContent(
        Owner owner, @Nullable String request, @Nullable String response, boolean truncated) {
    public static String documentOf(String requestId) {
        return "content_" + requestId;
    }

    @Override
    public String toString() {
        return "CapturedContent";
    }
}
