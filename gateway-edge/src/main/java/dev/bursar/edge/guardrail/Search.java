package dev.bursar.edge.guardrail;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;

/** One check's pass over some texts. It gives up after a time, since each match starts a search anew and many of them can add up. */
final class Search {
    private static final String REDACTED = "[REDACTED]";
    private static final int MOST_MATCHES = 100_000;
    private static final long SECOND_NANOS = 1_000_000_000;
    private static final long NANOS_PER_CHARACTER = 2_000;

    private final List<String> texts;
    private final SortedSet<String> kinds = new TreeSet<>();
    private final List<Finding.Cut> cuts = new ArrayList<>();
    private final long giveUpAtNanos;
    private long reads;

    Search(List<String> texts) {
        this.texts = texts;
        this.giveUpAtNanos = System.nanoTime()
                + 2 * SECOND_NANOS
                + Math.min(
                        10 * SECOND_NANOS,
                        NANOS_PER_CHARACTER
                                * texts.stream().mapToLong(String::length).sum());
    }

    void find(Detector detector) {
        for (int index = 0; index < texts.size(); index++) {
            Matcher match = detector.pattern().matcher(new Timed(texts.get(index)));
            int from = 0;
            while (match.find(from)) {
                int length = detector.confirmed().applyAsInt(match.group());
                if (length > 0) {
                    add(detector.kind(), index, match.start(), match.start() + length);
                }
                from = match.start() + Math.max(1, length);
            }
        }
    }

    void find(String kind, com.google.re2j.Pattern pattern) {
        for (int index = 0; index < texts.size(); index++) {
            for (com.google.re2j.Matcher match = pattern.matcher(new Timed(texts.get(index))); match.find(); ) {
                if (match.end() > match.start()) {
                    add(kind, index, match.start(), match.end());
                }
            }
        }
    }

    /** Matches that overlap become one cut. */
    Finding finding() {
        Deque<Finding.Cut> merged = new ArrayDeque<>();
        cuts.sort(Comparator.comparingInt(Finding.Cut::text).thenComparingInt(Finding.Cut::start));
        for (Finding.Cut cut : cuts) {
            Finding.Cut last = merged.peekLast();
            merged.add(
                    last != null && last.text() == cut.text() && last.end() > cut.start()
                            ? new Finding.Cut(
                                    cut.text(), merged.removeLast().start(), Math.max(last.end(), cut.end()), REDACTED)
                            : cut);
        }
        return new Finding(kinds, List.copyOf(merged));
    }

    private void add(String kind, int text, int start, int end) {
        if (cuts.size() == MOST_MATCHES) {
            throw new Refusal(ErrorCode.GUARDRAIL_UNAVAILABLE, "It has more than 100,000 matches.");
        }
        kinds.add(kind);
        cuts.add(new Finding.Cut(text, start, end, REDACTED));
    }

    private final class Timed implements CharSequence {
        private final String text;

        Timed(String text) {
            this.text = text;
        }

        @Override
        public char charAt(int index) {
            if (++reads % 4_096 == 0 && System.nanoTime() - giveUpAtNanos > 0) {
                throw new Refusal(ErrorCode.GUARDRAIL_UNAVAILABLE, "The search took too long.");
            }
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
