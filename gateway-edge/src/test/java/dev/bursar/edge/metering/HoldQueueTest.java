package dev.bursar.edge.metering;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.test.scheduler.VirtualTimeScheduler;

class HoldQueueTest {
    private static final TenantId TENANT = new TenantId("ten_a");
    private static final LimitRule BUDGET =
            LimitRule.plain(new LimitId("bud_a"), null, Period.LIFETIME, Metric.COST, 1);

    private final VirtualTimeScheduler time = VirtualTimeScheduler.create();
    private final HoldQueue queue = new HoldQueue();
    private final List<String> admitted = new ArrayList<>();
    private int room;
    private int asks;

    /** The call takes room at its turn if there is any, and waits on if not. */
    private void join(String key, String name) {
        await(queue.ticketFor(new Requester(TENANT, key), time), name);
    }

    private void await(HoldQueue.Ticket ticket, String name) {
        ticket.awaitTurn(BUDGET, 1_000, true, Duration.ofHours(1)).subscribe(null, null, () -> {
            asks++;
            if (room == 0) {
                await(ticket, name);
            } else {
                room--;
                admitted.add(name);
                ticket.leave();
            }
        });
    }

    private void release() {
        room++;
        queue.released(TENANT);
        time.advanceTime();
    }

    @Test
    void keysTakeTurnsAndEachKeysCallsGoInOrder() {
        List.of("a1", "a2", "a3", "a4", "b1", "b2", "c1").forEach(name -> join(name.substring(0, 1), name));

        IntStream.range(0, 7).forEach(call -> release());

        assertThat(admitted).containsExactly("a1", "b1", "c1", "a2", "b2", "a3", "a4");
    }

    @Test
    void roomThatNoReleaseAnnouncesIsFoundByPolling() {
        IntStream.range(0, 100).forEach(call -> join("a", "a" + call));
        time.advanceTimeBy(Duration.ofSeconds(1));
        assertThat(asks).as("one ask a poll, however many wait").isEqualTo(4);

        room = 100;
        time.advanceTimeBy(Duration.ofMillis(250));

        assertThat(admitted).hasSize(100);
    }

    @Test
    void aKeyKnowsWhoWaitsUntilTheyHaveLeft() {
        HoldQueue.Ticket own = queue.ticketFor(new Requester(TENANT, "a"), time);
        join("a", "a1");
        assertThat(own.awaitedByOwnKey(List.of(BUDGET), rule -> 101)).contains(BUDGET);
        assertThat(own.othersWait(List.of(BUDGET))).isFalse();
        assertThat(own.awaitedByOwnKey(List.of(BUDGET), rule -> 100))
                .as("a much smaller call")
                .isEmpty();
        join("b", "b1");
        assertThat(own.othersWait(List.of(BUDGET))).isTrue();

        release();
        release();

        assertThat(own.awaitedByOwnKey(List.of(BUDGET), rule -> 101)).isEmpty();
        assertThat(own.othersWait(List.of(BUDGET))).isFalse();
    }
}
