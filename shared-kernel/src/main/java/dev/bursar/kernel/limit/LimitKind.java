package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;

public enum LimitKind implements WireName {
    BUDGET,
    QUOTA
}
