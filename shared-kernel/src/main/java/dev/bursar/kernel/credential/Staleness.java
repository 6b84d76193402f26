package dev.bursar.kernel.credential;

import dev.bursar.kernel.json.WireName;
import java.time.Duration;
import java.time.Instant;

/** The ages of a stored provider key at which its tenant is told. */
public enum Staleness implements WireName {
    DUE_FOR_ROTATION(60),
    /** Only if the tenant has turned expiry on. */
    EXPIRED(90);

    private final int days;

    Staleness(int days) {
        this.days = days;
    }

    public Instant reachedBy(Instant keySetAt) {
        return keySetAt.plus(Duration.ofDays(days));
    }
}
