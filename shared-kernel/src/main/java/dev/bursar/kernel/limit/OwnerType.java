package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;

public enum OwnerType implements WireName {
    TENANT,
    WORKSPACE,
    MEMBER,
    API_KEY
}
