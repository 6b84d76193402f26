package dev.bursar.edge.call;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.Arrays;

/** The frames of a stream that the client is not to have yet, or that a check will need at its end. */
final class HeldFrames {
    private static final int LONGEST_PREAMBLE = 1024 * 1024;
    private static final int MOST_BYTES = 32 * 1024 * 1024;
    private static final byte[] NOTHING = new byte[0];

    private final Lease lease;
    private final ChunkedBuffer kept;
    private final boolean keepsAll;

    private Until until;
    private int released;

    enum Until {
        NOTHING,
        /** While only a preamble has come, another target can still take over. */
        OUTPUT,
        END
    }

    HeldFrames(Until until, boolean keepsAll, Exchange exchange) {
        this.until = until;
        this.keepsAll = keepsAll;
        this.lease = exchange.memory().newLease();
        this.kept = new ChunkedBuffer(lease);
    }

    /** What can be sent now. */
    byte[] pass(byte[] frames, boolean hasOutput) {
        if (keepsAll || until != Until.NOTHING) {
            if (kept.size() + frames.length > MOST_BYTES) {
                throw new Refusal(
                        ErrorCode.PROVIDER_ERROR, "The stream is longer than the 32 MB that an output check can hold.");
            }

            kept.writeBytes(frames);
        }
        if (until == Until.NOTHING) {
            released = kept.size();
            return frames;
        }
        if (until == Until.END || (!hasOutput && kept.size() < LONGEST_PREAMBLE)) {
            return NOTHING;
        }
        until = Until.NOTHING;
        released = kept.size();
        return keepsAll ? lease.call(kept::toByteArray) : drained();
    }

    /** The writer charges for it from here. */
    private byte[] drained() {
        released = 0;
        byte[] frames = lease.call(kept::drain);
        lease.releaseAllBut(0);
        return frames;
    }

    int size() {
        return kept.size();
    }

    void close() {
        kept.clear();
        lease.close();
    }

    /** All that was kept, and the stream's last frames. */
    byte[] with(byte[] ending) {
        kept.writeBytes(ending);
        return kept.drain();
    }

    /** A check changes only a stream of which nothing was sent. */
    byte[] unsentOf(byte[] checked) {
        return released == 0 ? checked : Arrays.copyOfRange(checked, released, checked.length);
    }
}
