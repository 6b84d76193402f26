package dev.bursar.kernel.usage;

import dev.bursar.kernel.json.WireName;

/** What usage can be filtered and grouped by. Each wire name is a field of a usage record. */
public enum UsageDimension implements WireName {
    API_KEY_ID,
    WORKSPACE_ID,
    MEMBER_ID,
    FEATURE,
    MODEL,
    PROVIDER,
    CREDENTIAL_ID,
    STATUS
}
