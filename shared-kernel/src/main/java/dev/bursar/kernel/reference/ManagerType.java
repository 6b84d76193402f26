package dev.bursar.kernel.reference;

import dev.bursar.kernel.json.WireName;

public enum ManagerType implements WireName {
    AWS_SM,
    AZURE_KV,
    HASHICORP_VAULT
}
