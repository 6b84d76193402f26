package dev.bursar.kernel.plan;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface PlatformEvent extends Event {
    @Stored("PlatformDefaultsChanged")
    record PlatformDefaultsChanged(Stamp stamp, PlatformDefaults defaults) implements PlatformEvent {}

    @Stored("KillSwitchSet")
    record KillSwitchSet(Stamp stamp, boolean on) implements PlatformEvent {}

    @Stored("PlanCreated")
    record PlanCreated(Stamp stamp, String code, PlanSettings settings) implements PlatformEvent {}

    @Stored("PlanUpdated")
    record PlanUpdated(Stamp stamp, String code, PlanSettings settings) implements PlatformEvent {}

    @Stored("CatalogueEntryAdded")
    record CatalogueEntryAdded(Stamp stamp, CatalogueEntryId entryId, CatalogueEntrySettings settings)
            implements PlatformEvent {}

    @Stored("CatalogueEntryUpdated")
    record CatalogueEntryUpdated(Stamp stamp, CatalogueEntryId entryId, CatalogueEntrySettings settings)
            implements PlatformEvent {}

    @Stored("CatalogueEntryRemoved")
    record CatalogueEntryRemoved(Stamp stamp, CatalogueEntryId entryId) implements PlatformEvent {}
}
