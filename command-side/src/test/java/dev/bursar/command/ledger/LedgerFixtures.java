package dev.bursar.command.ledger;

import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerCommand.MoveHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Share;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.List;
import java.util.Set;

final class LedgerFixtures {
    static final TenantId TENANT = new TenantId("ten_a");
    static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

    static final Call CALL = new Call(
            new ApiKeyId("key_a"),
            null,
            null,
            null,
            "chat.completions",
            "gpt",
            false,
            null,
            null,
            null,
            null,
            null,
            null,
            null);
    static final Destination DESTINATION = new Destination("openai", "gpt", null, null, null, false);
    static final Outcome OUTCOME = Outcome.plain(CallStatus.SUCCEEDED, 200, null, 1);

    private LedgerFixtures() {}

    static Stamp stamp(int request) {
        return new Stamp(TENANT, Actor.SYSTEM, new RequestId("req_" + request), START);
    }

    static LimitRule budget(String id, Period period, long cap) {
        return LimitRule.plain(new LimitId(id), null, period, Metric.COST, cap);
    }

    static Amounts costing(long cost) {
        return new Amounts(TokenUsage.NONE, new Money(cost));
    }

    static Charge charge(long cost) {
        return new Charge(TokenUsage.NONE, null, new Money(cost), false, null, null, null);
    }

    static ReserveUsage reserve(Stamp stamp, long cost, List<LimitRule> limits) {
        return new ReserveUsage(stamp, CALL, DESTINATION, costing(cost), limits, Share.ALL, null);
    }

    static MoveHold move(Stamp stamp, long cost, List<LimitRule> limits) {
        return new MoveHold(stamp, 2, DESTINATION, costing(cost), limits, Share.ALL, null, Set.of());
    }

    static SettleUsage settle(Stamp stamp, long cost) {
        return new SettleUsage(stamp, DESTINATION, OUTCOME, charge(cost), List.of(), Set.of());
    }

    static ReleaseUsage release(Stamp stamp) {
        return new ReleaseUsage(stamp, DESTINATION, OUTCOME, List.of(), Set.of());
    }
}
