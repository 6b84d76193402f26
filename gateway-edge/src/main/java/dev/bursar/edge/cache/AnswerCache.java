package dev.bursar.edge.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Earlier answers, in this node's memory and nowhere else. They give way to requests that need the room. */
public final class AnswerCache implements MemoryAccount.Cache {
    private static final int ENTRY_OVERHEAD_BYTES = 400;
    private static final int MOST_NEIGHBOURS = 256;

    private final Cache<Key, Entry> answers;
    private final Cache<Key, List<Neighbour>> questions;
    private final MemoryAccount memory;
    private final AtomicLong bytes = new AtomicLong();
    private final Clock clock;

    record Key(TenantId tenantId, @Nullable WorkspaceId workspaceId, String digest) {}

    @SuppressWarnings("ArrayRecordComponent") // It is never compared or printed.
    record Entry(byte[] answer, boolean streamed, Money cost, Instant storedAt, Duration maxAge) {}

    /** @param vector of length 1 */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared or printed.
    private record Neighbour(float[] vector, Key answer) {}

    public AnswerCache(MemoryAccount memory, Clock clock) {
        long mostBytes = memory.limit() / 5;
        this.memory = memory;
        this.clock = clock;
        this.answers = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(mostBytes / 4 * 3)
                .weigher((Key key, Entry entry) -> weightOf(entry))
                .removalListener((key, entry, cause) -> bytes.addAndGet(-weightOf(requireNonNull(entry))))
                .expireAfter(Expiry.writing((Key key, Entry entry) -> entry.maxAge()))
                .build();
        this.questions = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(mostBytes / 4)
                .weigher((Key key, List<Neighbour> list) -> weightOf(list))
                .removalListener((key, list, cause) -> bytes.addAndGet(-weightOf(requireNonNull(list))))
                .build();
        memory.include(this);
    }

    @Override
    public long bytes() {
        return bytes.get();
    }

    /** In no particular order, since finding the coldest entries takes a lock that an event loop must not wait for. */
    @Override
    public void evict(long excess) {
        long target = bytes.get() - excess;
        for (Cache<Key, ?> cache : List.of(answers, questions)) {
            Iterator<Key> keys = cache.asMap().keySet().iterator();
            while (bytes.get() > target && keys.hasNext()) {
                cache.invalidate(keys.next());
            }
        }
    }

    private static int weightOf(Entry entry) {
        return ENTRY_OVERHEAD_BYTES + (int) Memory.sizeOfArray(entry.answer().length);
    }

    private static int weightOf(List<Neighbour> list) {
        return list.stream()
                .mapToInt(neighbour -> ENTRY_OVERHEAD_BYTES + Float.BYTES * neighbour.vector().length)
                .sum();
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
        Entry entry = new Entry(answer, streamed, cost, clock.instant(), maxAge);
        bytes.addAndGet(weightOf(entry));
        answers.put(key, entry);
        memory.shrinkCache();
    }

    void remember(Key setting, float[] vector, Key answer) {
        questions.asMap().compute(setting, (same, older) -> {
            List<Neighbour> latest = Stream.concat(
                            Stream.of(new Neighbour(vector, answer)),
                            requireNonNullElse(older, List.<Neighbour>of()).stream()
                                    .filter(neighbour -> !neighbour.answer().equals(answer)))
                    .limit(MOST_NEIGHBOURS)
                    .toList();
            bytes.addAndGet(weightOf(latest));
            return latest;
        });
        memory.shrinkCache();
    }

    private static double similarity(float[] one, float[] other) {
        double sum = 0;
        for (int index = 0; one.length == other.length && index < one.length; index++) {
            sum += one[index] * other[index];
        }
        return sum;
    }
}
