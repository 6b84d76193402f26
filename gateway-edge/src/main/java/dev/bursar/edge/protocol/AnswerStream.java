package dev.bursar.edge.protocol;

import dev.bursar.edge.memory.ChunkedBuffer;

/** Turns the provider's stream into the client's, and meters it. */
public interface AnswerStream {
    StreamFormat format();

    /**
     * Writes what the client should get now. Whatever marks the end of the answer is kept back for {@link #ending()}.
     * Throws if the provider reports an error; frames written before that are still sent.
     */
    void accept(byte[] chunk, ChunkedBuffer frames);

    /** The provider's stream has ended; reads what was left of it. */
    void finish(ChunkedBuffer frames);

    Progress progress();

    /** Whether the charge follows from the request alone, so that a header can show it. */
    default boolean isPricedInAdvance() {
        return false;
    }

    /** The last frames, which the client gets once the charge is committed. */
    byte[] ending();
}
