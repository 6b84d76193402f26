package dev.bursar.kernel.notification;

import dev.bursar.kernel.json.WireName;

public enum NotificationType implements WireName {
    CREDENTIAL_REJECTED,
    CREDENTIAL_STALE,
    CREDENTIAL_EXPIRED,
    TAMPERING_SUSPECTED,
    AMBIGUOUS_TOKEN,
    API_KEY_ROTATION_UPCOMING,
    API_KEY_ROTATED,
    API_KEY_TRANSITION_ENDING,
    LIMIT_THRESHOLD,
    AUDIT_CHECKPOINT,
    TEST;

    /** Too frequent for email, or for a webhook that has not asked for it by name. */
    public boolean isOptIn() {
        return this == AUDIT_CHECKPOINT;
    }
}
