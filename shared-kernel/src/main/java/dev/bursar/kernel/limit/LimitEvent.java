package dev.bursar.kernel.limit;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface LimitEvent extends Event {
    LimitId limitId();

    @Stored("BudgetCreated")
    record BudgetCreated(Stamp stamp, LimitId limitId, LimitSettings settings) implements LimitEvent {}

    @Stored("BudgetUpdated")
    record BudgetUpdated(Stamp stamp, LimitId limitId, LimitSettings settings) implements LimitEvent {}

    @Stored("BudgetDeleted")
    record BudgetDeleted(Stamp stamp, LimitId limitId) implements LimitEvent {}

    @Stored("PolicyCreated")
    record PolicyCreated(Stamp stamp, LimitId limitId, LimitKind kind, LimitSettings settings) implements LimitEvent {}

    @Stored("PolicyUpdated")
    record PolicyUpdated(Stamp stamp, LimitId limitId, LimitSettings settings) implements LimitEvent {}

    @Stored("PolicyDeleted")
    record PolicyDeleted(Stamp stamp, LimitId limitId) implements LimitEvent {}

    @Stored("QuotaCreated")
    record QuotaCreated(Stamp stamp, LimitId limitId, LimitSettings settings) implements LimitEvent {}

    @Stored("QuotaUpdated")
    record QuotaUpdated(Stamp stamp, LimitId limitId, LimitSettings settings) implements LimitEvent {}

    @Stored("QuotaDeleted")
    record QuotaDeleted(Stamp stamp, LimitId limitId) implements LimitEvent {}
}
