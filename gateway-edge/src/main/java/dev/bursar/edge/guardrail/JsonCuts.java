package dev.bursar.edge.guardrail;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Keeps text that is JSON, such as a tool call's arguments, valid when parts of it are replaced. */
final class JsonCuts {
    private static final int UNICODE_ESCAPE_LENGTH = 6;

    private JsonCuts() {}

    /** No cut splits an escape, and one of a bare number becomes a string. */
    static List<Finding.Cut> fit(String text, List<Finding.Cut> cuts) {
        if (!text.stripLeading().startsWith("{")) {
            return cuts;
        }
        BitSet inString = new BitSet();
        BitSet inEscape = new BitSet();
        mark(text, inString, inEscape);
        List<Finding.Cut> fitted = new ArrayList<>();
        for (Finding.Cut cut : cuts) {
            int start = inEscape.nextClearBit(cut.start());
            int end = Math.min(text.length(), inEscape.nextClearBit(cut.end()));
            boolean bare = !inString.get(cut.start()) && Character.isDigit(text.charAt(cut.start()));
            if (start < end) {
                fitted.add(new Finding.Cut(
                        cut.text(), start, end, bare ? '"' + cut.replacement() + '"' : cut.replacement()));
            }
        }
        return fitted;
    }

    private static void mark(String text, BitSet inString, BitSet inEscape) {
        boolean open = false;
        for (int index = 0; index < text.length(); index++) {
            inString.set(index, open);
            if (!inEscape.get(index) && text.charAt(index) == '"') {
                open = !open;
            } else if (!inEscape.get(index) && open && text.charAt(index) == '\\') {
                inEscape.set(index + 1, index + (text.startsWith("u", index + 1) ? UNICODE_ESCAPE_LENGTH : 2));
            }
        }
    }
}
