package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;

/** This node's calls that only other calls' holds keep out, by the limit that they wait for. */
final class HoldQueue {
    /** Releases on other nodes, credits and new windows make room too, and are not announced. */
    private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    private final Map<TenantId, Map<LineId, WaitingLine>> lines = new ConcurrentHashMap<>();

    private record LineId(LimitId limitId, @Nullable String group) {
        static LineId of(LimitRule rule) {
            return new LineId(rule.limitId(), rule.group());
        }
    }

    Ticket ticketFor(Requester requester, Scheduler loop) {
        return new Ticket(requester, loop);
    }

    void released(TenantId tenantId) {
        if (lines.containsKey(tenantId)) {
            synchronized (this) {
                // A call that gets its turn can leave at once.
                List.copyOf(lines.getOrDefault(tenantId, Map.of()).values()).forEach(WaitingLine::released);
            }
        }
    }

    /** The first of the limits whose line passes the test. */
    private Optional<LimitRule> find(
            TenantId tenantId, List<LimitRule> rules, BiPredicate<WaitingLine, LimitRule> test) {
        if (!lines.containsKey(tenantId)) {
            return Optional.empty();
        }
        synchronized (this) {
            Map<LineId, WaitingLine> own = lines.getOrDefault(tenantId, Map.of());
            return rules.stream()
                    .filter(rule -> own.containsKey(LineId.of(rule)) && test.test(own.get(LineId.of(rule)), rule))
                    .findFirst();
        }
    }

    private synchronized WaitingLine open(TenantId tenantId, LineId id, Scheduler loop) {
        return lines.computeIfAbsent(tenantId, absent -> new HashMap<>()).computeIfAbsent(id, absent -> {
            WaitingLine line = new WaitingLine();
            pollLater(line, loop);
            return line;
        });
    }

    private void pollLater(WaitingLine line, Scheduler loop) {
        loop.schedule(
                () -> {
                    synchronized (this) {
                        if (!line.isEmpty()) {
                            line.released();
                            pollLater(line, loop);
                        }
                    }
                },
                POLL_INTERVAL.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    /** One call's place, in at most one line at a time. */
    final class Ticket implements WaitingLine.Place {
        private final Requester requester;
        private final Scheduler loop;
        private Sinks.@Nullable Empty<Void> turn;
        private volatile @Nullable LineId lineId;
        private long amount;

        private Ticket(Requester requester, Scheduler loop) {
            this.requester = requester;
            this.loop = loop;
        }

        @Override
        public String key() {
            return requester.key();
        }

        @Override
        public void giveTurn() {
            requireNonNull(turn).tryEmitEmpty();
        }

        boolean isInLine() {
            return lineId != null;
        }

        @Override
        public long amount() {
            return amount;
        }

        /** A limit for which the call must wait behind earlier ones of its key. */
        Optional<LimitRule> awaitedByOwnKey(List<LimitRule> rules, ToLongFunction<LimitRule> wanted) {
            return find(requester.tenantId(), rules, (line, rule) -> line.isAhead(key(), wanted.applyAsLong(rule)));
        }

        boolean othersWait(List<LimitRule> rules) {
            return find(requester.tenantId(), rules, (line, rule) -> line.hasOtherThan(key()))
                    .isPresent();
        }

        /** Completes at the call's next turn, or after the longest wait. The turn lasts until it waits again or leaves. */
        Mono<Void> awaitTurn(LimitRule rule, long wanted, boolean refused, Duration longest) {
            Sinks.Empty<Void> next = Sinks.empty();
            synchronized (HoldQueue.this) {
                LineId id = LineId.of(rule);
                if (!id.equals(lineId)) {
                    leave();
                }
                lineId = id;
                turn = next;
                amount = wanted;
                open(requester.tenantId(), id, loop).await(this, refused);
            }
            return next.asMono().publishOn(loop).timeout(longest, Mono.empty(), loop);
        }

        void leave() {
            if (lineId == null) {
                return;
            }
            synchronized (HoldQueue.this) {
                Map<LineId, WaitingLine> own = lines.get(requester.tenantId());
                WaitingLine line = own == null ? null : own.get(lineId);
                if (own != null && line != null) {
                    line.leave(this);
                    if (line.isEmpty()) {
                        own.remove(lineId);
                    }
                    if (own.isEmpty()) {
                        lines.remove(requester.tenantId());
                    }
                }
                lineId = null;
            }
        }
    }
}
