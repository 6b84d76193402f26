package dev.bursar.edge.protocol;

import dev.bursar.edge.provider.ProviderRequest;

/** One attempt at a call with one provider: what to send, and how to turn what comes back into the client's terms. */
public interface Dialogue {
    ProviderRequest request();

    /** Meters an unstreamed answer and returns the client's body. Throws if it is really an error. */
    byte[] readAnswer(byte[] body);

    AnswerStream openStream();

    ProviderError readError(byte[] body);
}
