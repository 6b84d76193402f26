package dev.bursar.control.usage;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageQuery.Granularity;
import dev.bursar.kernel.usage.UsageQuery.Grouping;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

final class Groupings {
    private Groupings() {}

    /** @param names each one in the form {@link TextForm#USAGE_GROUP} */
    static Grouping of(List<String> names, @Nullable Granularity granularity, @Nullable ZoneId timezone) {
        Map<Boolean, List<String>> byKind = names.stream()
                .distinct()
                .collect(Collectors.partitioningBy(name -> name.startsWith(Matching.METADATA)));
        return new Grouping(
                requireNonNull(byKind.get(false)).stream()
                        .map(name -> WireName.parse(List.of(UsageDimension.values()), name))
                        .toList(),
                requireNonNull(byKind.get(true)).stream()
                        .map(name -> name.substring(Matching.METADATA.length()))
                        .toList(),
                granularity,
                zoneOr(timezone));
    }

    static ZoneId zoneOr(@Nullable ZoneId timezone) {
        return requireNonNullElse(timezone, ZoneId.of("UTC"));
    }
}
