package dev.bursar.command.ledger;

import static dev.bursar.command.ledger.LedgerFixtures.START;
import static dev.bursar.command.ledger.LedgerFixtures.reserve;
import static dev.bursar.command.ledger.LedgerFixtures.settle;
import static dev.bursar.command.ledger.LedgerFixtures.stamp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.axonframework.eventhandling.DomainEventMessage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that a real database cannot be made to have on cue. The application's tests run the writer on PostgreSQL. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LedgerWriterTest extends WriterFixture {

    @Test
    void everythingThatWaitsIsOneAppendWhateverItsTenant() {
        writer.start();
        IntStream.range(0, 5)
                .forEach(tenant -> reserveFor(new TenantId("ten_" + tenant)).join());
        appends.clear();

        List<CompletableFuture<LedgerReply>> replies = duringOneCommit(() -> IntStream.range(0, 50)
                .mapToObj(call -> reserveFor(new TenantId("ten_" + call % 5)))
                .toList());

        assertThat(replies).map(CompletableFuture::join).hasOnlyElementsOfType(LedgerReply.Accepted.class);
        assertThat(appends).containsExactly(1, 50);
    }

    @Test
    void aFloodTakesOnlyItsShareOfTheQueueAndOfACommit() {
        writer.start();
        Stream.of(LedgerFixtures.TENANT, OTHER)
                .forEach(tenant -> reserveFor(tenant).join());
        appends.clear();
        List<CompletableFuture<LedgerReply>> flood = new ArrayList<>();

        CompletableFuture<Integer> commitsAtOthersReply = duringOneCommit(() -> {
            IntStream.range(0, 20_000).forEach(call -> flood.add(reserveFor(LedgerFixtures.TENANT)));
            return reserveFor(OTHER).thenApply(reply -> appends.size());
        });

        assertThat(commitsAtOthersReply.join()).isEqualTo(2);
        assertThat(appends.get(1)).isEqualTo(TenantQueue.MAX_COMMANDS_PER_COMMIT + 1);
        assertThat(flood.stream()
                        .filter(CompletableFuture::isCompletedExceptionally)
                        .count())
                .isEqualTo(10_000);
    }

    @Test
    void othersCommitWhileALedgerLoadsAndItsCommandsKeepTheirOrder() {
        writer.start();
        Stamp call = stampOf(SLOW);
        CompletableFuture<LedgerReply> reserved = writer.send(reserve(call, 10, LIMITS));
        CompletableFuture<LedgerReply> settled = writer.send(settle(call, 7));

        assertThat(reserveFor(OTHER).join()).isInstanceOf(LedgerReply.Accepted.class);
        assertThat(reserved).isNotDone();
        slowLoad.complete(null);

        assertThat(List.of(reserved.join(), settled.join())).hasOnlyElementsOfType(LedgerReply.Accepted.class);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4_000})
    void aLostRaceReloadsOnlyItsOwnLedgerAndMissesNoEvent(int calls) throws InterruptedException {
        writer.start();
        Stream.of(LedgerFixtures.TENANT, OTHER)
                .forEach(tenant -> reserveFor(tenant).join());
        LedgerWriter peer = newWriter();
        peer.start();
        for (int round = 1; round <= 2; round++) {
            IntStream.range(0, calls)
                    .mapToObj(call -> peer.send(reserve(stampOf(LedgerFixtures.TENANT), 1, LIMITS)))
                    .toList()
                    .forEach(CompletableFuture::join);

            List<CompletableFuture<LedgerReply>> replies =
                    duringOneCommit(() -> List.of(reserveFor(LedgerFixtures.TENANT), reserveFor(OTHER)));

            assertThat(((LedgerReply.Accepted) replies.get(0).join())
                            .limits()
                            .get(0)
                            .tally()
                            .held())
                    .isEqualTo(round * (calls + 1L));
            replies.get(1).join();
        }
        peer.stop();
        assertThat(loads).containsOnlyOnce("ledger_" + OTHER);
    }

    @Test
    void afterALostAcknowledgementTheFirstDecisionsStand() {
        writer.start();
        reserveFor(LedgerFixtures.TENANT).join();
        beforeAppend = events -> acknowledgementsToLose.set(events.size() > 1 ? 1 : 0);

        List<CompletableFuture<LedgerReply>> replies = duringOneCommit(
                () -> List.of(writer.send(reserve(stamp(1), 10, LIMITS)), writer.send(settle(stamp(1), 7))));

        assertThat(replies).map(CompletableFuture::join).hasOnlyElementsOfType(LedgerReply.Accepted.class);
        assertThat(loads).containsOnlyOnce(LEDGER);
    }

    @Test
    void aCommandThatTheStoreCannotTakeFailsAlone() {
        writer.start();
        Stream.of(LedgerFixtures.TENANT, OTHER)
                .forEach(tenant -> reserveFor(tenant).join());
        beforeAppend = events -> {
            if (hasEvent(events, stamp -> stamp.requestId().equals(stamp(6).requestId()))) {
                throw sql("22021");
            }
        };

        List<CompletableFuture<LedgerReply>> replies = duringOneCommit(() -> IntStream.range(0, 11)
                .mapToObj(call -> call == 10 ? reserveFor(OTHER) : writer.send(reserve(stamp(call), 1, LIMITS)))
                .collect(Collectors.toList()));

        assertThatThrownBy(replies.remove(6)::join).hasMessageContaining("could not book");
        assertThat(replies).map(CompletableFuture::join).hasOnlyElementsOfType(LedgerReply.Accepted.class);
    }

    @Test
    void aStoreThatFailsOnOneLedgerLeavesTheNodeReadyAndKeepsItsCharges() {
        writer.start();
        writer.send(reserve(stamp(1), 10, LIMITS)).join();
        beforeAppend = events -> {
            if (hasEvent(events, stamp -> stamp.tenantId().equals(LedgerFixtures.TENANT))) {
                throw sql("XX001");
            }
        };
        CompletableFuture<LedgerReply> charge = writer.send(settle(stamp(1), 7));

        assertThatThrownBy(reserveFor(LedgerFixtures.TENANT)::join).hasMessageContaining("refuses writes");
        assertThat(reserveFor(OTHER).join()).isInstanceOf(LedgerReply.Accepted.class);
        assertThat(writer.check()).succeedsWithin(Duration.ofSeconds(10));
        beforeAppend = events -> {};
        assertThat(charge.join()).isInstanceOf(LedgerReply.Accepted.class);
    }

    @Test
    void aCommitWhoseAcknowledgementIsLostIsNotBookedTwice() {
        writer.start();
        acknowledgementsToLose.set(1);
        assertThat(writer.send(reserve(stamp(1), 10, LIMITS)).join()).isInstanceOf(LedgerReply.Accepted.class);
        acknowledgementsToLose.set(3);
        writer.send(settle(stamp(1), 7)).join();

        assertThat(store.readEvents(LEDGER)
                        .asStream()
                        .map(message -> message.getPayloadType().getSimpleName()))
                .containsExactly("UsageReserved", "UsageSettled");
    }

    @Test
    void aCommitInDoubtIsNotBookedTwiceHoweverManyCallsItEnded() {
        writer.start();
        reserveFor(LedgerFixtures.TENANT).join();
        AtomicBoolean doubted = new AtomicBoolean();
        beforeAppend = events -> {
            if (events.size() > 1 && doubted.compareAndSet(false, true)) {
                acknowledgementsToLose.set(1);
                locksToFail.set(1);
            }
        };

        List<CompletableFuture<LedgerReply>> charges = duringOneCommit(() -> IntStream.range(0, 1_000)
                .mapToObj(call -> {
                    writer.send(reserve(stamp(call), 1, LIMITS));
                    return writer.send(settle(stamp(call), 1));
                })
                .toList());

        charges.forEach(CompletableFuture::join);
        assertThat(store.readEvents(LEDGER)
                        .asStream()
                        .map(DomainEventMessage::getPayload)
                        .filter(LedgerEvent.UsageSettled.class::isInstance)
                        .map(event -> ((LedgerEvent) event).stamp().requestId()))
                .hasSize(TenantQueue.MAX_COMMANDS_PER_COMMIT / 2)
                .doesNotHaveDuplicates();
    }

    @Test
    void oneUnreadableLedgerFailsNoOtherTenant() {
        CompletableFuture<LedgerReply> before = writer.send(reserve(stamp(1), 1, LIMITS));
        CompletableFuture<LedgerReply> broken =
                writer.send(reserve(new Stamp(BROKEN, Actor.SYSTEM, RequestId.random(), START), 1, LIMITS));
        CompletableFuture<LedgerReply> after = writer.send(reserve(stamp(2), 1, LIMITS));

        writer.start();

        assertThat(List.of(before.join(), after.join())).hasOnlyElementsOfType(LedgerReply.Accepted.class);
        assertThatThrownBy(broken::join).hasCauseInstanceOf(Refusal.class);
    }

    @Test
    void aLongHistoryIsLoadedFromItsSnapshot() throws InterruptedException {
        writer.start();
        for (int call = 0; call < 5_000; call++) {
            writer.send(reserve(stamp(call), 1, LIMITS));
            writer.send(settle(stamp(call), 1)).join();
        }
        writer.stop();
        writer = newWriter();
        writer.start();

        LedgerReply.Refused refused = (LedgerReply.Refused)
                writer.send(reserve(stamp(-1), 1_000_000, LIMITS)).join();

        assertThat(refused.limits().get(0).tally().used()).isEqualTo(5_000);
        assertThat(replayedFrom.get(replayedFrom.size() - 1)).isGreaterThan(7_500);
    }
}
