package dev.bursar.edge.guardrail;

import java.util.List;
import java.util.SortedSet;

/** @param kinds what was found; empty if the text passes */
record Finding(SortedSet<String> kinds, List<Cut> cuts) {
    /** A stretch of one text, and what goes in its place. */
    record Cut(int text, int start, int end, String replacement) {}
}
