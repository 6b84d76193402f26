package dev.bursar.kernel.message;

import java.util.List;

/** Types that a module keeps in the event store besides events, such as its snapshots. */
public record StoredTypes(List<Class<?>> types) {}
