package dev.bursar.edge.cache;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Earlier answers, in this node's memory and nowhere else. */
public final class AnswerCache {
    private static final int ENTRY_OVERHEAD_BYTES = 400;
    private static final int MOST_NEIGHBOURS = 256;

    private final Cache<Key, Entry> answers;
    private final Cache<Key, List<Neighbour>> questions;
    private final Clock clock;

    record Key(TenantId tenantId, @Nullable WorkspaceId workspaceId, String digest) {}

    @SuppressWarnings("ArrayRecordComponent") // It is never compared or printed.
    record Entry(byte[] answer, boolean streamed, Money cost, Instant storedAt, Duration maxAge) {}

    /** @param vector of length 1 */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared or printed.
    private record Neighbour(float[] vector, Key answer) {}

    public AnswerCache(long mostBytes, Clock clock) {
        this.clock = clock;
        this.answers = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(mostBytes / 4 * 3)
                .weigher((Key key, Entry entry) -> ENTRY_OVERHEAD_BYTES + entry.answer().length)
                .expireAfter(Expiry.writing((Key key, Entry entry) -> entry.maxAge()))
                .build();
        this.questions = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(mostBytes / 4)
                .weigher((Key key, List<Neighbour> list) -> list.stream()
                        .mapToInt(neighbour -> ENTRY_OVERHEAD_BYTES + Float.BYTES * neighbour.vector().length)
                        .sum())
                .build();
    }

    Optional<Entry> find(Key key) {
        return Optional.ofNullable(answers.getIfPresent(key))
                .filter(entry -> clock.instant().isBefore(entry.storedAt().plus(entry.maxAge())));
    }

    /** The answer to the likest question that was asked in the same setting. */
    Optional<Entry> findLike(Key setting, float[] vector, double threshold) {
        return requireNonNullElse(questions.getIfPresent(setting), List.<Neighbour>of()).stream()
                .map(neighbour -> Map.entry(neighbour.answer(), similarity(neighbour.vector(), vector)))
                .filter(scored -> scored.getValue() >= threshold)
                .sorted(Map.Entry.<Key, Double>comparingByValue().reversed())
                .flatMap(scored -> find(scored.getKey()).stream())
                .findFirst();
    }

    void put(Key key, byte[] answer, boolean streamed, Money cost, Duration maxAge) {
        answers.put(key, new Entry(answer, streamed, cost, clock.instant(), maxAge));
    }

    void remember(Key setting, float[] vector, Key answer) {
        questions
                .asMap()
                .merge(
                        setting,
                        List.of(new Neighbour(vector, answer)),
                        (older, newest) -> Stream.concat(
                                        newest.stream(),
                                        older.stream()
                                                .filter(neighbour ->
                                                        !neighbour.answer().equals(answer)))
                                .limit(MOST_NEIGHBOURS)
                                .toList());
    }

    private static double similarity(float[] one, float[] other) {
        double sum = 0;
        for (int index = 0; one.length == other.length && index < one.length; index++) {
            sum += one[index] * other[index];
        }
        return sum;
    }
}
