package dev.bursar.kernel.plan;

import dev.bursar.kernel.json.WireName;

/** A feature that a plan can withhold. What a tenant has set up goes on working without it, and can be removed but not edited. */
public enum Entitlement implements WireName {
    POLICIES,
    JWT,
    SECRET_REFERENCES,
    SCHEDULED_ROTATION,
    WEBHOOKS,
    FAILOVER,
    ROLE_ROUTING,
    CONFIGS,
    GUARDRAILS
}
