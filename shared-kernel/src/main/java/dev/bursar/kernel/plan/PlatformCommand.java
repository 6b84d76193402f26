package dev.bursar.kernel.plan;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

/** The stamp's tenant is always the platform. */
public sealed interface PlatformCommand extends Command {
    /** Makes the platform's settings, and the tenant that owns its credentials. */
    record SetUpPlatform(Stamp stamp) implements PlatformCommand {}

    record ChangeDefaults(
            Stamp stamp,
            @TargetAggregateIdentifier String id,
            @TargetAggregateVersion long expectedVersion,
            PlatformDefaults defaults)
            implements PlatformCommand {}

    record SetKillSwitch(
            Stamp stamp, @TargetAggregateIdentifier String id, boolean on) implements PlatformCommand {}

    record CreatePlan(Stamp stamp, String code, PlanSettings settings) implements PlatformCommand {}

    record UpdatePlan(
            Stamp stamp,
            @TargetAggregateIdentifier String id,
            @TargetAggregateVersion long expectedVersion,
            PlanSettings settings)
            implements PlatformCommand {}

    record AddCatalogueEntry(Stamp stamp, CatalogueEntryId id, CatalogueEntrySettings settings)
            implements PlatformCommand {}

    record UpdateCatalogueEntry(
            Stamp stamp,
            @TargetAggregateIdentifier CatalogueEntryId id,
            @TargetAggregateVersion long expectedVersion,
            CatalogueEntrySettings settings)
            implements PlatformCommand {}

    record RemoveCatalogueEntry(
            Stamp stamp,
            @TargetAggregateIdentifier CatalogueEntryId id,
            @TargetAggregateVersion long expectedVersion) implements PlatformCommand {}
}
