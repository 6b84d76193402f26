package dev.bursar.kernel.reference;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.tenant.TenantView;

/** A way to sign in to a secret manager. */
public enum AuthMethod implements WireName {
    AWS_ACCESS_KEY(ManagerType.AWS_SM, "accessKey", false),
    AWS_ASSUMED_ROLE(ManagerType.AWS_SM, "assumedRole", true),
    AWS_SERVICE_ROLE(ManagerType.AWS_SM, "serviceRole", true),
    AZURE_ENTRA(ManagerType.AZURE_KV, "entra", false),
    AZURE_MANAGED(ManagerType.AZURE_KV, "managed", true),
    VAULT_TOKEN(ManagerType.HASHICORP_VAULT, "token", false),
    VAULT_APP_ROLE(ManagerType.HASHICORP_VAULT, "appRole", false),
    VAULT_KUBERNETES(ManagerType.HASHICORP_VAULT, "kubernetes", true);

    private final ManagerType manager;
    private final String spelling;
    private final boolean usesServerIdentity;

    AuthMethod(ManagerType manager, String spelling, boolean usesServerIdentity) {
        this.manager = manager;
        this.spelling = spelling;
        this.usesServerIdentity = usesServerIdentity;
    }

    public ManagerType manager() {
        return manager;
    }

    /** Its name in an {@code auth_config}. */
    public String spelling() {
        return spelling;
    }

    public void requireAllowedFor(TenantView tenant) {
        if (usesServerIdentity && !tenant.allowServerIdentity()) {
            throw new Refusal(
                    ErrorCode.SERVER_IDENTITY_NOT_ALLOWED,
                    "Signing in with " + spelling
                            + " uses the server's own identity. The operator can allow that with allow_server_identity on the tenant.");
        }
    }
}
