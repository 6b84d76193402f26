package dev.bursar.edge.protocol;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The changes made to a request, for its usage record. They name fields, and never hold content. */
public final class Adjustments {
    private static final int MAX_NOTES = 30;
    private static final Pattern UNPRINTABLE = Pattern.compile("[^ -~]");

    private final Set<String> notes = new LinkedHashSet<>();

    public synchronized void add(String note) {
        notes.add(notes.size() < MAX_NOTES ? UNPRINTABLE.matcher(note).replaceAll("?") : "and more");
    }

    public synchronized @Nullable List<String> toList() {
        return notes.isEmpty() ? null : List.copyOf(notes);
    }
}
