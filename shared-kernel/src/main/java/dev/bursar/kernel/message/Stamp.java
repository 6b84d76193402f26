package dev.bursar.kernel.message;

import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * For whom, by whom, in which request and when. A command hands it to the events that it causes.
 *
 * @param origin stands for the client's network address, which is personal data; calls to models have none
 */
public record Stamp(
        TenantId tenantId,
        Actor actor,
        RequestId requestId,
        Instant at,
        @Nullable Alias origin) {
    public Stamp {
        // A time read from a response must find the same event again as `as_of`, in any client's precision.
        at = at.truncatedTo(ChronoUnit.MILLIS);
    }

    public Stamp(TenantId tenantId, Actor actor, RequestId requestId, Instant at) {
        this(tenantId, actor, requestId, at, null);
    }

    /** For what Bursar does of its own accord. */
    public static Stamp system(TenantId tenantId, Instant at) {
        return new Stamp(tenantId, Actor.SYSTEM, RequestId.random(), at);
    }

    public Stamp withTime(Instant time) {
        return new Stamp(tenantId, actor, requestId, time, origin);
    }

    /** The ledger does one thing per request id, so a request that does several needs an id for each. */
    public Stamp forPart() {
        return new Stamp(tenantId, actor, RequestId.random(), at, origin);
    }

    public Stamp from(@Nullable Alias address) {
        return new Stamp(tenantId, actor, requestId, at, address);
    }
}
