package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.input.AtMost;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.limit.Alerts;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.limit.Timing;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields that a budget and a quota share, both when they are made and in an edit. */
record LimitOptions(
        @Nullable ZoneId timezone,
        Edit<Instant> startAt,
        Edit<Instant> endAt,
        @Nullable Boolean rollover,
        @Nullable Boolean active,
        @Range(min = 1, max = 100) @AtMost(10) Edit<List<Long>> thresholds)
        implements Flattened {
    /** What else only a new one has. */
    record Place(
            OwnerType ownerType,
            @Nullable String ownerId,
            @Text(TextForm.PATTERN) @Nullable List<String> models) implements Flattened {}

    /** The arguments are the edit's other fields, each null to leave it. */
    LimitSettings applyTo(LimitSettings current, @Nullable String name, @Nullable Period period, @Nullable Long cap) {
        Timing before = current.timing();
        Timing timing = new Timing(
                requireNonNullElse(timezone, before.timezone()),
                startAt.applyTo(before.startAt()),
                endAt.applyTo(before.endAt()),
                requireNonNullElse(rollover, before.rollover()),
                before.bridge());
        List<Long> levels =
                requireNonNullElse(thresholds.applyTo(current.alerts().levels()), List.of());
        return current.with(
                        requireNonNullElse(name, current.name()),
                        active == null ? current.paused() : !active,
                        new Alerts(levels.stream().distinct().sorted().toList(), true),
                        null)
                .withSchedule(requireNonNullElse(period, current.period()), timing)
                .withCap(requireNonNullElse(cap, current.cap()));
    }
}
