package dev.bursar.control.access;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.input.JsonBody;
import dev.bursar.kernel.access.CallDefaults;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.routing.ConfigId;
import dev.bursar.kernel.routing.ConfigQuery.GetConfig;
import org.jspecify.annotations.Nullable;

/** What a workspace or a key adds to each of its calls. */
public record DefaultsBody(
        @Nullable Labels metadata,
        @Nullable String configId,
        @Nullable Boolean allowConfigOverride) implements JsonBody {
    public static CallDefaults of(@Nullable DefaultsBody body, TenantKey caller, Owner owner, Queries queries) {
        if (body == null) {
            return CallDefaults.NONE;
        }
        ConfigId config = body.configId == null
                ? null
                : queries.find(new GetConfig(caller.tenantId(), body.configId))
                        .filter(found -> found.owner().contains(owner))
                        .orElseThrow(() -> Refusal.unknown("defaults.config_id", "config"))
                        .id();
        return new CallDefaults(
                requireNonNullElse(body.metadata, Labels.NONE),
                config,
                !Boolean.FALSE.equals(body.allowConfigOverride));
    }
}
