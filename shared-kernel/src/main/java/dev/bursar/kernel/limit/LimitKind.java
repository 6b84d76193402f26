package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;

public enum LimitKind implements WireName {
    BUDGET("bud"),
    QUOTA("quo"),
    USAGE_LIMIT("pol"),
    RATE_LIMIT("pol");

    private final String idPrefix;

    LimitKind(String idPrefix) {
        this.idPrefix = idPrefix;
    }

    String idPrefix() {
        return idPrefix;
    }

    public boolean isPolicy() {
        return this == USAGE_LIMIT || this == RATE_LIMIT;
    }

    public String noun() {
        return wireName().replace('_', ' ');
    }
}
