package dev.bursar.kernel.limit;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.json.WireName;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The definition of a budget, a quota or a policy.
 *
 * @param within where in the tenant its owner is, which decides who can see it
 * @param models the model names whose calls count; null for all
 * @param matching for a policy
 * @param shorthand the field of an API key that stands for it, if one does
 */
public record LimitSettings(
        String name,
        OwnerType ownerType,
        String ownerId,
        Owner within,
        @Nullable List<String> models,
        Period period,
        Metric metric,
        long cap,
        Timing timing,
        boolean paused,
        Alerts alerts,
        @Nullable Matching matching,
        @Nullable Shorthand shorthand) {
    /** Far above any use, and far below what could overflow a sum. */
    public static final long MAX_COUNT = 1_000_000_000_000_000L;

    public enum Shorthand implements WireName {
        MAX_BUDGET,
        RPM_LIMIT,
        TPM_LIMIT
    }

    public LimitSettings {
        // Stored settings may lack these.
        within = Owner.orTenant(within);
        timing = requireNonNullElse(timing, Timing.ALWAYS);
        alerts = requireNonNullElse(alerts, Alerts.NONE);
    }

    /** Always in force, with no alerts. */
    public static LimitSettings plain(
            String name,
            LimitOwner owner,
            @Nullable List<String> models,
            Period period,
            Metric metric,
            long cap,
            @Nullable Shorthand shorthand) {
        return new LimitSettings(
                name,
                owner.type(),
                owner.id(),
                owner.within(),
                models,
                period,
                metric,
                cap,
                Timing.ALWAYS,
                false,
                Alerts.NONE,
                null,
                shorthand);
    }

    /** @param spellings of the model that answered */
    public boolean countsModel(String asked, Supplier<List<String>> spellings) {
        return models == null || Matching.matches(models, List.of(asked)) || Matching.matches(models, spellings.get());
    }

    public boolean appliesAt(Instant time) {
        return !paused && timing.covers(time);
    }

    public LimitSettings withCap(long newCap) {
        return new LimitSettings(
                name, ownerType, ownerId, within, models, period, metric, newCap, timing, paused, alerts, matching,
                shorthand);
    }

    public LimitSettings withSchedule(Period newPeriod, Timing newTiming) {
        return new LimitSettings(
                name, ownerType, ownerId, within, models, newPeriod, metric, cap, newTiming, paused, alerts, matching,
                shorthand);
    }

    public LimitSettings with(String newName, boolean newPaused, Alerts newAlerts, @Nullable Matching newMatching) {
        return new LimitSettings(
                newName,
                ownerType,
                ownerId,
                within,
                models,
                period,
                metric,
                cap,
                timing,
                newPaused,
                newAlerts,
                newMatching,
                shorthand);
    }
}
