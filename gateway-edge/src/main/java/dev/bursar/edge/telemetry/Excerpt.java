package dev.bursar.edge.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.memory.Lease;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The start of a request or an answer. It is a class so that it does not print. */
public final class Excerpt {
    static final int MOST_BYTES = 1024 * 1024;
    static final Excerpt NONE = new Excerpt(new byte[0], true);

    private final byte[] bytes;
    private final boolean whole;

    Excerpt(byte[] bytes, boolean whole) {
        this.bytes = bytes;
        this.whole = whole;
    }

    public static Excerpt of(byte[] body) {
        return body.length <= MOST_BYTES
                ? new Excerpt(body, true)
                : new Excerpt(Arrays.copyOf(body, MOST_BYTES), false);
    }

    /** Cut to nothing if the lease has no room for it. */
    static Excerpt of(byte[] body, Lease lease) {
        return lease.tryTake(Math.min(body.length, MOST_BYTES)) ? of(body) : new Excerpt(NONE.bytes, false);
    }

    byte[] bytes() {
        return bytes;
    }

    boolean isWhole() {
        return whole;
    }

    /** Null if it is not text, as audio and uploads are not. A character that the cut has split is dropped. */
    @Nullable
    String text() {
        CharBuffer text = CharBuffer.allocate(bytes.length);
        return bytes.length == 0
                        || UTF_8.newDecoder()
                                .decode(ByteBuffer.wrap(bytes), text, whole)
                                .isError()
                ? null
                : text.flip().toString();
    }
}
