package dev.bursar.kernel.limit;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

public sealed interface LimitCommand extends Command {
    record CreateBudget(Stamp stamp, LimitId id, LimitSettings settings) implements LimitCommand {}

    record UpdateBudget(
            Stamp stamp,
            @TargetAggregateIdentifier LimitId id,
            @TargetAggregateVersion long expectedVersion,
            LimitSettings settings)
            implements LimitCommand {}

    record DeleteBudget(
            Stamp stamp,
            @TargetAggregateIdentifier LimitId id,
            @TargetAggregateVersion long expectedVersion) implements LimitCommand {}

    record CreatePolicy(Stamp stamp, LimitId id, LimitKind kind, LimitSettings settings) implements LimitCommand {}

    record UpdatePolicy(
            Stamp stamp,
            @TargetAggregateIdentifier LimitId id,
            @TargetAggregateVersion long expectedVersion,
            LimitSettings settings)
            implements LimitCommand {}

    record DeletePolicy(
            Stamp stamp,
            @TargetAggregateIdentifier LimitId id,
            @TargetAggregateVersion long expectedVersion) implements LimitCommand {}

    record CreateQuota(Stamp stamp, LimitId id, LimitSettings settings) implements LimitCommand {}

    record UpdateQuota(
            Stamp stamp,
            @TargetAggregateIdentifier LimitId id,
            @TargetAggregateVersion long expectedVersion,
            LimitSettings settings)
            implements LimitCommand {}

    record DeleteQuota(
            Stamp stamp,
            @TargetAggregateIdentifier LimitId id,
            @TargetAggregateVersion long expectedVersion) implements LimitCommand {}
}
