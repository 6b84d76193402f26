package dev.bursar.kernel.limit;

import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import org.jspecify.annotations.Nullable;

public interface LimitQuery {
    record GetLimit(TenantId tenantId, LimitKind kind, LimitId id) implements Query<LimitView> {}

    record GetLimitStanding(TenantId tenantId, LimitKind kind, LimitId id) implements Query<LimitStanding> {}

    /** @param ownerId null for all */
    record ListLimitStandings(
            TenantId tenantId,
            Sight sight,
            LimitKind kind,
            @Nullable String ownerId,
            PageRequest page) implements Query<Page<LimitStanding>> {}

    record ListLimitsOf(TenantId tenantId, List<String> ownerIds) implements Query<List<LimitView>> {}

    record CountPolicies(TenantId tenantId) implements Query<Long> {}

    /** The groups that have used a policy in its current window. */
    record ListGroups(LimitView policy, PageRequest page) implements Query<Page<Headroom>> {}

    /** For limits that have no view, such as a plan's. */
    record GetHeadrooms(List<LimitRule> rules) implements Query<List<Headroom>> {}

    /** @param position the event's, in the store */
    record Crossing(
            long position,
            LedgerEvent.ThresholdCrossed event,
            @Nullable LimitView limit) {}

    /** The next few, of all tenants, in order. */
    record ListCrossingsAfter(long position) implements Query<List<Crossing>> {}
}
