package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.LimitId;
import java.util.Set;

/**
 * How much of what is left of the limits that it shares with other keys a call's key may have in holds.
 */
public record Share(Set<LimitId> limits, int percent) {
    public static final Share ALL = new Share(Set.of(), 100);

    public boolean appliesTo(Headroom room) {
        return percent < 100 && limits.contains(room.rule().limitId());
    }

    public boolean allows(Headroom room, Amounts estimate) {
        return allows(room, estimate, room.heldByKey());
    }

    public boolean allows(Headroom room, Amounts estimate, long heldByKey) {
        long need = estimate.of(room.rule().metric());
        long left = room.cap() - room.tally().used();
        // In two parts, so that a large cap cannot overflow.
        return need == 0 || !appliesTo(room) || need <= left / 100 * percent + left % 100 * percent / 100 - heldByKey;
    }
}
