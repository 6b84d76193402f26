package dev.bursar.kernel.plan;

import dev.bursar.kernel.json.WireName;

/** Whose keys a tenant's calls may use. Its own serve in every mode but the last. */
public enum Mode implements WireName {
    /** The operator's too, until the trial's caps are used up. */
    TRIAL,
    /** The operator's too, within a plan and while a subscription is active. */
    PLATFORM,
    /** Only its own. */
    BYOK,
    DISABLED;

    public boolean usesPlatformKeys() {
        return this == TRIAL || this == PLATFORM;
    }
}
