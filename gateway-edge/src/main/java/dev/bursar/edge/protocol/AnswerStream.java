package dev.bursar.edge.protocol;

import java.io.ByteArrayOutputStream;

/** Turns the provider's stream into the client's, and meters it. */
public interface AnswerStream {
    /**
     * Writes what the client should get now. Whatever marks the end of the answer is kept back for {@link #ending()}.
     * Throws if the provider reports an error; frames written before that are still sent.
     */
    void accept(byte[] chunk, ByteArrayOutputStream frames);

    /** The provider's stream has ended; reads what was left of it. */
    void finish(ByteArrayOutputStream frames);

    /** Whether the provider has said that nothing more follows. */
    boolean isClosed();

    /** Whether the provider has ended the answer itself, so that nothing of it is missing. */
    boolean isComplete();

    /** The last frames, which the client gets once the charge is committed. */
    byte[] ending();
}
