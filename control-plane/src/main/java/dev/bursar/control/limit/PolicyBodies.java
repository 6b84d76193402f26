package dev.bursar.control.limit;

import static java.util.Objects.requireNonNull;

import dev.bursar.control.input.AtMost;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.OneOrMore;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.limit.Groups;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What usage limits and rate limits share in their bodies and views. */
final class PolicyBodies {
    private PolicyBodies() {}

    enum Status implements WireName {
        ACTIVE,
        INACTIVE
    }

    record Condition(
            @Text(TextForm.POLICY_KEY) String key,
            @Text(TextForm.PATTERN) @OneOrMore @AtMost(100) List<String> value,

            @Text(TextForm.PATTERN) @OneOrMore(emptyToo = true) @AtMost(100) @Nullable
            List<String> excludes)
            implements JsonBody {}

    record Group(@Text(TextForm.POLICY_KEY) String key) implements JsonBody {}

    /** The groups name the counters, so they cannot change. */
    record Fixed(
            @Nullable String workspaceId,
            @AtMost(4) @Nullable List<Group> groupBy) implements Flattened {}

    record Editable(
            @Nullable String name,
            @AtMost(10) @Nullable List<Condition> conditions,
            @Nullable Status status,
            @Nullable ZoneId timezone)
            implements Flattened {}

    record Filter(@Nullable String workspaceId, PageRequest page) implements QueryParameters {}

    /** @param group a value for each of the policy's keys; null for all groups */
    record Reset(
            @Nullable Labels group,
            @Text(TextForm.DESCRIPTION) @Nullable String reason) implements JsonBody {
        @Nullable
        String groupIn(LimitSettings policy) {
            List<String> keys = requireNonNull(policy.matching()).groupBy();
            if (group != null && !group.values().keySet().equals(Set.copyOf(keys))) {
                throw Refusal.invalid("group", "must have a value for each of " + keys + ", and no others");
            }
            return group == null || keys.isEmpty()
                    ? null
                    : Groups.nameOf(keys.stream()
                            .map(key -> requireNonNull(group.values().get(key)))
                            .toList());
        }
    }

    /** @param used over all groups, in nano-dollars, tokens or requests */
    record Summary(
            LimitId id,
            String name,
            @Nullable WorkspaceId workspaceId,
            List<Matching.Condition> conditions,
            List<ShownKey> groupBy,
            Metric type,
            Status status,
            ZoneId timezone,
            long used,
            long reserved,
            @Nullable Instant resetsAt,
            Instant createdAt,
            Instant updatedAt) {
        static Summary of(LimitStanding standing) {
            LimitView limit = standing.limit();
            LimitSettings settings = limit.settings();
            Matching matching = requireNonNull(settings.matching());
            Headroom room = standing.room();
            return new Summary(
                    limit.id(),
                    settings.name(),
                    settings.within().workspaceId(),
                    matching.conditions(),
                    matching.groupBy().stream().map(ShownKey::new).toList(),
                    settings.metric(),
                    settings.paused() ? Status.INACTIVE : Status.ACTIVE,
                    settings.timing().timezone(),
                    room.tally().used(),
                    room.tally().held(),
                    room.window().until(),
                    limit.createdAt(),
                    limit.updatedAt());
        }
    }

    record ShownKey(String key) {}

    record GroupUse(Map<String, String> group, long used, long reserved, long remaining) {
        static GroupUse of(List<String> keys, Headroom room) {
            List<String> values = Groups.valuesOf(requireNonNull(room.rule().group()));
            Map<String, String> group = new LinkedHashMap<>();
            IntStream.range(0, keys.size()).forEach(index -> group.put(keys.get(index), values.get(index)));
            return new GroupUse(group, room.tally().used(), room.tally().held(), room.remaining());
        }
    }
}
