package dev.bursar.edge.memory;

import dev.bursar.kernel.error.Refusal;

/** Where bytes are charged before they are allocated. */
public interface Memory {

    /**
     * The lease that this thread {@linkplain Lease#call works under}, so that parsers and codecs need no parameter for
     * it. Outside such work it counts nothing.
     */
    Memory CURRENT = new ThreadCharges.View(false);

    /** Like {@link #CURRENT}, for what a stream keeps from one chunk to the next. */
    Memory RETAINED = new ThreadCharges.View(true);

    /** For the node's own small exchanges, which are bounded in size and number. */
    Memory UNCOUNTED = new Memory() {
        @Override
        public void take(long bytes) {}

        @Override
        public void release(long bytes) {}
    };

    /** @throws Refusal if the node, or the requester's share of it, has no room */
    void take(long bytes);

    void release(long bytes);

    /** What an array takes of the heap. The default collector gives a large one whole regions of a megabyte. */
    static long sizeOfArray(long length) {
        long region = 1024 * 1024;
        return length < region / 2 ? length : (length / region + 1) * region;
    }
}
