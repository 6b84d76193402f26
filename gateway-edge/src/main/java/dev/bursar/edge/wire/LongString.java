package dev.bursar.edge.wire;

import dev.bursar.edge.memory.Memory;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.core.JsonParser;

/** Decodes a long JSON string in pieces, each charged first. The parser's own way takes four times the string's size. */
final class LongString extends Writer {

    private static final int PIECE_LENGTH = 16 * 1024;

    private final List<String> pieces = new ArrayList<>();
    private final StringBuilder piece = new StringBuilder();
    private long characters;
    private long charged;
    private int widest = 1;

    private LongString() {}

    static String read(JsonParser parser) {
        LongString text = new LongString();
        parser.readString(text);
        text.endPiece();
        Memory.CURRENT.take(Memory.sizeOfArray(text.characters * text.widest));
        String whole = String.join("", text.pieces);
        Memory.CURRENT.release(text.charged);
        return whole;
    }

    @Override
    public void write(char[] chars, int offset, int length) {
        piece.append(chars, offset, length);
        if (piece.length() >= PIECE_LENGTH) {
            endPiece();
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}

    private void endPiece() {
        String text = piece.toString();
        int width = Texts.bytesPerCharacter(text);
        Memory.CURRENT.take((long) width * text.length());
        charged += (long) width * text.length();
        characters += text.length();
        widest = Math.max(widest, width);
        pieces.add(text);
        piece.setLength(0);
    }
}
