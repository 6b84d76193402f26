package dev.bursar.query.view;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Selects rows of a view table. The SQL is made of constants, and all input is in the parameters. */
public record Condition(String sql, List<Object> parameters) {
    public static final Condition ANY = new Condition("true", List.of());

    public static Condition of(TenantId tenantId) {
        return ANY.and("tenant_id = ?", tenantId.value());
    }

    public Condition and(String more, Object... values) {
        return new Condition(
                sql + " and (" + more + ")",
                Stream.concat(parameters.stream(), Stream.of(values)).toList());
    }

    /** Adds nothing if there is no value. */
    public Condition andIfGiven(String more, @Nullable Object value) {
        return value == null ? this : and(more, value.toString());
    }

    /** @param owner the JSON object that has the owner's fields */
    public Condition within(String owner, Owner reach) {
        return andIfGiven(owner + " ->> 'workspace_id' = ?", reach.workspaceId())
                .andIfGiven(owner + " ->> 'member_id' = ?", reach.memberId());
    }

    /** The SQL for {@link Sight#includes}. */
    public Condition inSight(String owner, Sight sight) {
        Condition reached = ANY.within(owner, sight.reach());
        String shared =
                "coalesce(%1$s ->> 'workspace_id', '') in ('', ?) and coalesce(%1$s ->> 'member_id', '') in ('', ?)"
                        .formatted(owner);
        Stream<String> self = Stream.of(
                Objects.toString(sight.self().workspaceId(), ""),
                Objects.toString(sight.self().memberId(), ""));
        return and(
                reached.sql + " or " + shared,
                Stream.concat(reached.parameters.stream(), self).toArray());
    }
}
