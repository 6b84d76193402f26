package dev.bursar.kernel.tenant;

import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.plan.Caps;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.Subscription;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;
import org.jspecify.annotations.Nullable;

public sealed interface TenantCommand extends Command {
    /** Creates the stamp's tenant together with its owner key and its demo quota. */
    record CreateTenant(
            Stamp stamp,
            String name,
            String plan,
            Mode mode,
            ApiKeyId ownerKeyId,
            KeyDigest ownerKey,
            LimitId demoQuotaId)
            implements TenantCommand {}

    /** The operator's side of a tenant. */
    record UpdateTenant(
            Stamp stamp,
            @TargetAggregateIdentifier TenantId id,
            @TargetAggregateVersion long expectedVersion,
            String name,
            boolean allowServerIdentity)
            implements TenantCommand {}

    /** The operator's. A null mode leaves the mode as it is. */
    record SetStanding(
            Stamp stamp,
            @TargetAggregateIdentifier TenantId id,
            @TargetAggregateVersion long expectedVersion,
            @Nullable Mode mode,
            String plan,
            Subscription subscription,
            Caps overrides)
            implements TenantCommand {}

    record ResetTrial(
            Stamp stamp, @TargetAggregateIdentifier TenantId id) implements TenantCommand {}

    /** The tenant's own. */
    record ChooseMode(
            Stamp stamp,
            @TargetAggregateIdentifier TenantId id,
            @TargetAggregateVersion long expectedVersion,
            Mode mode)
            implements TenantCommand {}

    record ChangeTenantSettings(
            Stamp stamp,
            @TargetAggregateIdentifier TenantId id,
            @TargetAggregateVersion long expectedVersion,
            TenantSettings settings)
            implements TenantCommand {}

    /** @param settings null to accept no tokens */
    record ChangeJwtSettings(
            Stamp stamp,
            @TargetAggregateIdentifier TenantId id,
            @TargetAggregateVersion long expectedVersion,
            @Nullable JwtSettings settings)
            implements TenantCommand {}

    /** Destroys the tenant's data key, and with it every secret and all personal data. Its events stay. */
    record DeleteTenant(
            Stamp stamp, @TargetAggregateIdentifier TenantId id) implements TenantCommand {}
}
