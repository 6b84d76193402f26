package dev.bursar.edge.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Lease;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.Deque;

/** The start of an answer as it is sent, as far as there is memory for it, and its last frames, which say how it ended. */
final class Gathered {
    private static final int LAST_FRAMES = 3;
    private static final int LONGEST_LAST_FRAME = 16 * 1024;

    private final int most;
    private final ChunkedBuffer start;
    private final Deque<byte[]> last = new ArrayDeque<>();
    private boolean cut;

    Gathered(Lease lease, int most) {
        this.start = new ChunkedBuffer(lease);
        this.most = most;
    }

    void add(byte[] piece) {
        if (!cut) {
            int taken = Math.min(piece.length, most - start.size());
            cut = !start.tryWrite(piece, taken) || taken < piece.length;
        }
        if (cut && piece.length <= LONGEST_LAST_FRAME) {
            last.add(piece);
            if (last.size() > LAST_FRAMES) {
                last.remove();
            }
        }
    }

    Excerpt finish() {

        return new Excerpt(start.toByteArray(), !cut);
    }

    /** What is left of a stream once its middle is dropped. A frame that the cut has split no longer parses. */
    Excerpt withEnding() {
        ByteArrayOutputStream both = new ByteArrayOutputStream();
        both.writeBytes(start.toByteArray());
        both.writeBytes("\n\n".getBytes(UTF_8));
        last.forEach(both::writeBytes);
        return new Excerpt(both.toByteArray(), !cut);
    }
}
