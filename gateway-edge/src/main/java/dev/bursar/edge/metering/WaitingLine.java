package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The calls that wait for room under one limit. Keys take turns, and each key's calls go in order. A key that is refused
 * gets its next turn after a release. Only its {@link HoldQueue} uses it, under that one's lock.
 */
final class WaitingLine {
    private static final int MOST_AT_ONCE = 64;
    private static final int MUCH_SMALLER = 10;

    /** In the order of their turns. */
    private final Map<String, Set<Place>> byKey = new LinkedHashMap<>();

    private final Set<String> refusedKeys = new HashSet<>();
    /** Each with the number of releases that had come before its turn. */
    private final Map<Place, Long> asking = new HashMap<>();

    private long releases;
    /** Grows while calls are admitted, so that a long line drains quickly once there is room. */
    private int atOnce = 1;

    interface Place {
        String key();

        long amount();

        void giveTurn();
    }

    boolean isEmpty() {
        return byKey.isEmpty();
    }

    /** Whether a new call must wait behind its key's others. Many users can share a key, so one that is much smaller need not. */
    boolean isAhead(String key, long amount) {
        return byKey.getOrDefault(key, Set.of()).stream().anyMatch(place -> amount > place.amount() / MUCH_SMALLER);
    }

    boolean hasOtherThan(String key) {
        return byKey.size() > (byKey.containsKey(key) ? 1 : 0);
    }

    /** @param refused whether the ledger has just turned the call down */
    void await(Place place, boolean refused) {
        byKey.computeIfAbsent(place.key(), key -> new LinkedHashSet<>()).add(place);
        Long releasesAtTurn = asking.remove(place);
        if (refused && (releasesAtTurn == null || releasesAtTurn == releases)) {
            refusedKeys.add(place.key());
            atOnce = 1;
        }
        giveTurns();
    }

    void leave(Place place) {
        if (asking.remove(place) != null) {
            atOnce = Math.min(MOST_AT_ONCE, atOnce + 1);
        }
        Set<Place> places = byKey.get(place.key());
        if (places != null && places.remove(place) && places.isEmpty()) {
            byKey.remove(place.key());
            refusedKeys.remove(place.key());
        }
        giveTurns();
    }

    void released() {
        releases++;
        refusedKeys.clear();
        giveTurns();
    }

    private void giveTurns() {
        while (asking.size() < atOnce) {
            Place next = byKey.entrySet().stream()
                    .filter(entry -> !refusedKeys.contains(entry.getKey()))
                    .map(entry -> firstWaiting(entry.getValue()))
                    .flatMap(Optional::stream)
                    .findFirst()
                    .orElse(null);
            if (next == null) {
                return;
            }
            byKey.put(next.key(), requireNonNull(byKey.remove(next.key())));
            asking.put(next, releases);
            next.giveTurn();
        }
    }

    private Optional<Place> firstWaiting(Set<Place> places) {
        return places.stream().filter(place -> !asking.containsKey(place)).findFirst();
    }
}
