package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.memory.Memory;
import io.netty.buffer.ByteBufUtil;

/** Text of any size, with each copy charged. */
public final class Texts {

    private static final int WINDOW_BYTES = 64 * 1024;

    private Texts() {}

    /** Java keeps a text in one byte a character only if all of it is Latin-1. */
    public static int bytesPerCharacter(String text) {
        for (int index = 0; index < text.length(); index++) {
            if (text.charAt(index) > 0xFF) {
                return 2;
            }
        }
        return 1;
    }

    /** Beyond ASCII, the decoder works on a copy with two bytes for each one. */
    public static String decode(byte[] utf8) {
        long size = isAscii(utf8) ? utf8.length : 2L * utf8.length;
        long copy = size == utf8.length ? 0 : size;
        Memory.CURRENT.take(size + copy);
        String text = new String(utf8, UTF_8);
        Memory.CURRENT.release(copy);
        return text;
    }

    /** Beyond Latin-1, the encoder works on a copy with three bytes for each character. */
    public static byte[] encode(String text) {
        int size = ByteBufUtil.utf8Bytes(text);
        long copy = size == text.length() ? 0 : 3L * text.length();
        Memory.CURRENT.take(size + copy);
        byte[] utf8 = text.getBytes(UTF_8);
        Memory.CURRENT.release(copy);
        return utf8;
    }

    /** Whether the bytes, read as Latin-1, have any of these texts. It copies only a window at a time. */
    public static boolean containsAny(byte[] bytes, String... texts) {
        int overlap = 0;
        for (String text : texts) {
            overlap = Math.max(overlap, text.length());
        }
        for (int start = 0; start < bytes.length; start += WINDOW_BYTES) {
            String window =
                    new String(bytes, start, Math.min(bytes.length - start, WINDOW_BYTES + overlap), ISO_8859_1);
            for (String text : texts) {
                if (window.contains(text)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isAscii(byte[] bytes) {
        for (byte next : bytes) {
            if (next < 0) {
                return false;
            }
        }
        return true;
    }
}
