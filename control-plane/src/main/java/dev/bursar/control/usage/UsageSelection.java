package dev.bursar.control.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.input.Flattened;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageFilter;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fields that choose calls, for every report. */
public record UsageSelection(
        @Nullable Instant from,
        @Nullable Instant to,
        @Nullable String apiKeyId,
        @Nullable String workspaceId,
        @Nullable String memberId,
        @Nullable String feature,
        @Nullable String model,
        @Nullable String upstreamModel,
        @Nullable String provider,
        @Nullable String credentialId,
        @Nullable CallStatus status,
        @Nullable String role,
        @Nullable String prompt,
        @Nullable KeyOwner keyOwner,
        @Nullable String userId,
        @Nullable String endpoint,
        @Nullable String errorCode,
        @Nullable String configId,
        @Nullable Boolean estimated,
        @Nullable Labels metadata)
        implements Flattened {

    public enum KeyOwner implements WireName {
        TENANT,
        PLATFORM
    }

    /** A caller sees the calls within its reach, and no others. */
    public UsageFilter toFilter(TenantKey caller) {
        return toFilter(caller.tenantId(), caller.reach());
    }

    UsageFilter toFilter(TenantId tenantId, Owner reach) {
        if (from != null && to != null && from.isAfter(to)) {
            throw Refusal.invalid("from", "must not be after to");
        }
        Map<UsageDimension, String> equalTo =
                new HashMap<>(UsageFilter.within(tenantId, reach).equalTo());
        for (UsageDimension dimension : UsageDimension.values()) {
            String value = valueOf(dimension);
            if (value != null
                    && !equalTo.computeIfAbsent(dimension, absent -> value).equals(value)) {
                throw Refusal.unknown(dimension.wireName(), dimension.wireName().replace("_id", ""));
            }
        }
        return new UsageFilter(tenantId, from, to, equalTo, requireNonNullElse(metadata, Labels.NONE));
    }

    private @Nullable String valueOf(UsageDimension dimension) {
        return switch (dimension) {
            case API_KEY_ID -> apiKeyId;
            case WORKSPACE_ID -> workspaceId;
            case MEMBER_ID -> memberId;
            case FEATURE -> feature;
            case MODEL -> model;
            case UPSTREAM_MODEL -> upstreamModel;
            case PROVIDER -> provider;
            case CREDENTIAL_ID -> credentialId;
            case ROLE -> role;
            case USER_ID -> userId;
            case ENDPOINT -> endpoint;
            case ERROR_CODE -> errorCode;
            case CONFIG_ID -> configId;
            case PROMPT -> prompt;
            case ESTIMATED -> Objects.toString(estimated, null);
            case STATUS -> status == null ? null : status.wireName();
            case KEY_OWNER -> keyOwner == null ? null : keyOwner.wireName();
        };
    }
}
