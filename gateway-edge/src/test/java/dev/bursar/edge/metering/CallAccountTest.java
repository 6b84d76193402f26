package dev.bursar.edge.metering;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import reactor.test.scheduler.VirtualTimeScheduler;

class CallAccountTest {
    private static final Outcome OUTCOME = Outcome.plain(CallStatus.FAILED, 500, null, 1);

    private final VirtualTimeScheduler time = VirtualTimeScheduler.create();
    private final List<String> sent = new ArrayList<>();
    private CompletableFuture<LedgerReply> reply =
            CompletableFuture.completedFuture(new LedgerReply.Accepted(List.of()));
    private final CallAccount account = new CallAccount(
            command -> {
                sent.add(command.getClass().getSimpleName());
                return reply;
            },
            new Stamp(new TenantId("ten_a"), Actor.SYSTEM, RequestId.random(), Instant.EPOCH),
            new Call(
                    null, null, null, null, "chat.completions", "demo", true, null, null, null, null, null, null, null),
            time,
            () -> {});

    @Test
    void aLongCallRenewsItsHoldUntilItEndsOnce() {
        account.open(Route.DEMO.destination()).subscribe();
        time.advanceTimeBy(LedgerCommand.HOLD_LIFETIME.minusSeconds(1));

        account.end(OUTCOME, null);
        account.end(OUTCOME, null);
        time.advanceTimeBy(Duration.ofHours(1));

        assertThat(sent).containsExactly("ReserveUsage", "RenewHold", "RenewHold", "ReleaseUsage");
    }

    @Test
    void aReserveThatGetsNoReplyFailsAndCanStillBeReleased() {
        reply = new CompletableFuture<>();
        CompletableFuture<Void> result = account.open(Route.DEMO.destination()).toFuture();

        time.advanceTimeBy(Duration.ofSeconds(30));
        assertThat(account.end(OUTCOME, null).toFuture()).isCompleted();

        assertThatThrownBy(result::join).hasMessageContaining("cannot reach its database");
        assertThat(sent).containsExactly("ReserveUsage", "ReleaseUsage");
    }
}
