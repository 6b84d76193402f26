package dev.bursar.command.incident;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.audit.Origins;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.incident.Denials;
import dev.bursar.kernel.incident.IncidentEvent.AccessDenied;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.RecordEvent;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.tenant.TenantId;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Of a tenant's denials with one code, the first ten in an hour are recorded singly. The rest are counted, and recorded
 * as one event a minute. Counts that are not yet written are lost in a crash.
 */
public final class DenialLog implements Denials, Runnable {
    private static final int MOST_WAITING = 10_000;

    private final Commands commands;
    private final Origins origins;
    private final MeterRegistry meters;
    private final Throttle<Kind> singles;
    private final Throttle<Kind> summaries;
    private final Queue<Denial> waiting = new ConcurrentLinkedQueue<>();
    private final Semaphore room = new Semaphore(MOST_WAITING);

    /** Bounded by tenants times codes. */
    private final Map<Kind, Denial> counted = new ConcurrentHashMap<>();

    private record Kind(TenantId tenantId, ErrorCode code) {}

    private record Denial(
            Stamp stamp, Refusal refusal, @Nullable String address, long count) {
        /** Names no caller or address that is not that of all. */
        Denial then(Denial last) {
            Stamp shared = new Stamp(
                    stamp.tenantId(),
                    stamp.actor().equals(last.stamp.actor()) ? stamp.actor() : Actor.SEVERAL,
                    last.stamp.requestId(),
                    last.stamp.at());
            return new Denial(
                    shared, last.refusal, Objects.equals(address, last.address) ? address : null, count + last.count);
        }
    }

    public DenialLog(Commands commands, Origins origins, MeterRegistry meters, Clock clock) {
        this.origins = origins;
        this.meters = meters;
        this.commands = commands;
        this.singles = new Throttle<>(10, Duration.ofHours(1), clock);
        this.summaries = new Throttle<>(1, Duration.ofMinutes(1), clock);
    }

    @Override
    public void record(Stamp stamp, Refusal refusal, String clientAddress) {
        meters.counter("bursar.denials", "code", refusal.code().wireName()).increment();
        Kind kind = new Kind(stamp.tenantId(), refusal.code());
        Denial denial = new Denial(stamp, refusal, clientAddress, 1);
        if (singles.admit(kind) && room.tryAcquire()) {
            waiting.add(denial);
        } else {
            count(kind, denial);
        }
    }

    @Override
    public void run() {
        write(summaries::admit);
    }

    /** For a node that is stopping. */
    public void flush() {
        write(kind -> true);
    }

    private synchronized void write(Predicate<Kind> isDue) {
        for (int left = waiting.size(); left > 0; left--) {
            send(waiting.element());
            waiting.remove();
            room.release();
        }
        for (Kind kind : counted.keySet().stream().filter(isDue).toList()) {
            Denial summary = requireNonNull(counted.remove(kind));
            try {
                send(summary);
            } catch (RuntimeException failure) {
                count(kind, summary);
                throw failure;
            }
        }
    }

    private void send(Denial denial) {
        commands.send(new RecordEvent(new AccessDenied(
                denial.address() == null ? denial.stamp() : origins.mark(denial.stamp(), denial.address()),
                denial.refusal().code().wireName(),
                denial.refusal().detail(),
                denial.count())));
    }

    private void count(Kind kind, Denial denial) {
        counted.merge(kind, denial, Denial::then);
    }
}
