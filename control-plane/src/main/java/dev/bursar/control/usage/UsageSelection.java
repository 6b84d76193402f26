package dev.bursar.control.usage;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.input.Flattened;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageFilter;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The query parameters that choose calls, for records and totals alike. */
record UsageSelection(
        @Nullable Instant from,
        @Nullable Instant to,
        @Nullable String apiKeyId,
        @Nullable String workspaceId,
        @Nullable String memberId,
        @Nullable String feature,
        @Nullable String model,
        @Nullable String provider,
        @Nullable String credentialId,
        @Nullable CallStatus status)
        implements Flattened {
    /** A caller sees the calls within its reach, and no others. */
    UsageFilter toFilter(TenantKey caller) {
        if (from != null && to != null && from.isAfter(to)) {
            throw Refusal.invalid("from", "must not be after to");
        }
        Map<UsageDimension, String> equalTo = new EnumMap<>(UsageDimension.class);
        for (UsageDimension dimension : UsageDimension.values()) {
            Optional.ofNullable(valueOf(dimension)).ifPresent(value -> equalTo.put(dimension, value));
        }
        confine(equalTo, UsageDimension.WORKSPACE_ID, caller.reach().workspaceId());
        confine(equalTo, UsageDimension.MEMBER_ID, caller.reach().memberId());
        return new UsageFilter(caller.tenantId(), from, to, equalTo);
    }

    private static void confine(Map<UsageDimension, String> equalTo, UsageDimension dimension, @Nullable Object own) {
        if (own != null
                && !equalTo.computeIfAbsent(dimension, absent -> own.toString()).equals(own.toString())) {
            throw Refusal.unknown(dimension.wireName(), dimension.wireName().replace("_id", ""));
        }
    }

    private @Nullable String valueOf(UsageDimension dimension) {
        return switch (dimension) {
            case API_KEY_ID -> apiKeyId;
            case WORKSPACE_ID -> workspaceId;
            case MEMBER_ID -> memberId;
            case FEATURE -> feature;
            case MODEL -> model;
            case PROVIDER -> provider;
            case CREDENTIAL_ID -> credentialId;
            case STATUS -> status == null ? null : status.wireName();
        };
    }
}
