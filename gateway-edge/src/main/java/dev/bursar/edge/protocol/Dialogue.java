package dev.bursar.edge.protocol;

import dev.bursar.edge.provider.Outbound;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** One attempt at a call with one provider: what to send, and how to turn what comes back into the client's terms. */
public interface Dialogue {
    /** @param outputLimit the limit to send in place of the client's, if Bursar sets one */
    Outbound request(@Nullable Integer outputLimit);

    /** Meters an unstreamed answer and returns the client's body. Throws if it is really an error. */
    byte[] readAnswer(byte[] body);

    default AnswerStream openStream() {
        throw new IllegalStateException("This kind of call is never streamed");
    }

    /** Whether the answer can be text or audio, so that the provider's content type is passed on. */
    default boolean keepsContentType() {
        return false;
    }

    /** Whether it holds on to the prompt and the answer until the call ends, as it must to store them. */
    default boolean keepsContent() {
        return false;
    }

    /** Work that must be done before the client gets the end of the answer. */
    default Mono<Void> beforeEnd() {
        return Mono.empty();
    }
}
