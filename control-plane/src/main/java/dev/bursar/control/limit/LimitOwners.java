package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Owners;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitQuery.GetLimit;
import dev.bursar.kernel.limit.LimitQuery.GetLimitStanding;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.member.MemberId;
import dev.bursar.kernel.message.Queries;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Makes sure that a limit is put on something that the tenant has, so that it cannot silently apply to nothing. */
@Component
public record LimitOwners(Queries queries, Owners owners) {
    record Found(OwnerType type, String id, Owner within) {}

    static @Nullable List<String> checked(@Nullable List<String> models) {
        if (models != null && (models.isEmpty() || models.contains("*"))) {
            throw Refusal.invalid("models", "must name models; leave it out for all of them");
        }
        return models;
    }

    /** A workspace can cap its own keys, but its own cap is set from above. */
    static void requireControl(TenantKey caller, OwnerType type, Owner within) {
        caller.requireReach(type == OwnerType.API_KEY ? within : Owner.TENANT);
    }

    Found find(TenantKey caller, OwnerType type, @Nullable String ownerId) {
        if (ownerId == null && type != OwnerType.TENANT) {
            throw Refusal.invalid("owner_id", "is required unless owner_type is tenant");
        }
        String name = requireNonNullElse(ownerId, caller.tenantId().value());
        Optional<Found> found = switch (type) {
            case TENANT ->
                Optional.of(new Found(type, name, Owner.TENANT))
                        .filter(tenant -> name.equals(caller.tenantId().value()));
            case WORKSPACE ->
                Optional.of(owners.workspace(caller, "owner_id", name))
                        .map(id -> new Found(type, id.value(), new Owner(id, null)));
            case MEMBER ->
                Optional.of(new Found(
                        type,
                        name,
                        new Owner(
                                null,
                                owners.member(caller, "owner_id", new MemberId(name))
                                        .id())));
            case API_KEY ->
                queries.find(new GetApiKey(caller.tenantId(), new ApiKeyId(name)))
                        .filter(key -> caller.reach().contains(key.owner()))
                        .map(key -> new Found(type, name, key.owner()));
        };
        Found owner = found.orElseThrow(() -> Refusal.unknown("owner_id", type.wireName()));
        requireControl(caller, type, owner.within());
        return owner;
    }

    LimitStanding visible(TenantKey caller, LimitKind kind, LimitId id) {
        LimitStanding standing = queries.ask(new GetLimitStanding(caller.tenantId(), kind, id));
        caller.requireSight(standing.limit().settings().within(), kind.wireName());
        return standing;
    }

    LimitView manageable(TenantKey caller, LimitKind kind, LimitId id) {
        LimitView limit = queries.ask(new GetLimit(caller.tenantId(), kind, id));
        caller.requireSight(limit.settings().within(), kind.wireName());
        requireControl(caller, limit.settings().ownerType(), limit.settings().within());
        return limit;
    }
}
