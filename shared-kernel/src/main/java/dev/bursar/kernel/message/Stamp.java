package dev.bursar.kernel.message;

import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** For whom, by whom, in which request and when. A command hands it to the events that it causes. */
public record Stamp(TenantId tenantId, Actor actor, RequestId requestId, Instant at) {
    public Stamp {
        // A time read from a response must find the same event again as `as_of`, in any client's precision.
        at = at.truncatedTo(ChronoUnit.MILLIS);
    }

    /** For what Bursar does of its own accord. */
    public static Stamp system(TenantId tenantId, Instant at) {
        return new Stamp(tenantId, Actor.SYSTEM, RequestId.random(), at);
    }

    public Stamp withTime(Instant time) {
        return new Stamp(tenantId, actor, requestId, time);
    }
}
