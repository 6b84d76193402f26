package dev.bursar.edge.translation;

import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.wire.Texts;

/** One block of an answer while it is being received. */
final class Block {
    private final Part start;
    private final boolean kept;
    private final StringBuilder content = new StringBuilder();
    private Part ending;
    private long chargedBytes;
    private int written;
    private boolean opened;
    private boolean ended;

    private int depth;
    private boolean inString;
    private boolean escaped;
    private boolean balanced;

    /** @param kept whether its content is needed again at its end */
    Block(Part start, boolean kept) {
        this.start = start;
        this.ending = start;
        this.kept = kept;
    }

    boolean isKept() {
        return kept;
    }

    boolean continues(Part kind) {
        return !ended && start.equals(kind);
    }

    void add(String piece) {
        // A builder has room to spare, and its text is copied when it is written.
        long size = 3L * piece.length() * Texts.bytesPerCharacter(piece);
        Memory.RETAINED.take(size);
        chargedBytes += size;
        content.append(piece);
        if (start instanceof ToolCall) {
            piece.chars().forEach(this::follow);
        }
    }

    /** Text ends where the next block starts, but a call only once its arguments are a whole object. */
    boolean couldEnd() {
        return !(start instanceof ToolCall) || balanced;
    }

    void end() {
        if (!ended && start instanceof ToolCall && content.toString().isBlank()) {
            content.append("{}");
        }
        ended = true;
    }

    void endAs(Thinking signed) {
        ending = signed;
        end();
    }

    boolean hasEnded() {
        return ended;
    }

    void writeTo(BlockWriter writer) {
        if (!opened) {
            opened = true;
            writer.open(start);
        }
        if (content.length() > written) {
            writer.append(start, content.substring(written));
            if (!kept) {
                content.setLength(0);
                content.trimToSize();
                Memory.RETAINED.release(chargedBytes);
                chargedBytes = 0;
            }
            written = content.length();
        }
        if (ended) {
            writer.close(whole(content.toString()));
        }
    }

    private Part whole(String text) {
        if (ending instanceof ToolCall call) {
            return new ToolCall(call.id(), call.name(), text, call.signature(), null);
        }
        return ending instanceof Thinking thinking ? thinking.withText(text) : Text.of(text);
    }

    private void follow(int next) {
        if (inString) {
            inString = escaped || next != '"';
            escaped = !escaped && next == '\\';
        } else if (next == '"') {
            inString = true;
        } else if (next == '{' || next == '}') {
            depth += next == '{' ? 1 : -1;
            balanced = depth == 0;
        }
    }
}
