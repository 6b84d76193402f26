package dev.bursar.edge.access;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.incident.Denials;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts refused tokens on record: with their tenant, or with the operator if they fit several. */
public final class TokenDenials {
    private static final Logger LOG = LoggerFactory.getLogger(TokenDenials.class);
    private static final int MAX_NAMED = 20;

    private final Denials denials;
    private final Clock clock;
    private final Throttle<String> warnings;

    public TokenDenials(Denials denials, Clock clock) {
        this.denials = denials;
        this.clock = clock;
        this.warnings = new Throttle<>(1, Duration.ofHours(1), clock);
    }

    void record(TenantId tenantId, Refusal refusal, RequestId requestId, String address) {
        if (refusal.code().status() < 500 || refusal.code() == ErrorCode.JWKS_UNAVAILABLE) {
            denials.record(new Stamp(tenantId, Actor.TOKEN, requestId, clock.instant()), refusal, address);
        }
    }

    /** None of the tenants is told, since the caller may be another one's user. */
    void reportConflict(List<TenantId> tenants, RequestId requestId, String address) {
        String detail = "A token was refused because " + tenants.size() + " tenants accept its issuer and audience: "
                + tenants.stream().limit(MAX_NAMED).map(TenantId::value).collect(Collectors.joining(", "))
                + ", in the order in which they began to.";
        record(TenantId.PLATFORM, new Refusal(ErrorCode.AMBIGUOUS_TOKEN, detail), requestId, address);
        if (warnings.admit(detail)) {
            LOG.warn("{}", detail);
        }
    }
}
