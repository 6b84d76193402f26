package dev.bursar.kernel.reference;

import dev.bursar.kernel.json.WireName;

/** A field of a secret reference's {@code auth_config}. */
public enum AuthField implements WireName {
    AWS_AUTH_TYPE(Kind.WORD),
    AWS_REGION(Kind.WORD),
    AWS_ENDPOINT_URL(Kind.URL),
    AWS_ACCESS_KEY_ID(Kind.MASKED),
    AWS_SECRET_ACCESS_KEY(Kind.SECRET),
    AWS_SESSION_TOKEN(Kind.SECRET),
    AWS_ROLE_ARN(Kind.MASKED),
    AWS_EXTERNAL_ID(Kind.MASKED),
    AZURE_AUTH_MODE(Kind.WORD),
    AZURE_VAULT_URL(Kind.URL),
    AZURE_AUTHORITY_HOST(Kind.URL),
    AZURE_ENTRA_TENANT_ID(Kind.WORD),
    AZURE_ENTRA_CLIENT_ID(Kind.WORD),
    AZURE_ENTRA_CLIENT_SECRET(Kind.SECRET),
    AZURE_MANAGED_CLIENT_ID(Kind.WORD),
    VAULT_AUTH_TYPE(Kind.WORD),
    VAULT_ADDR(Kind.URL),
    VAULT_NAMESPACE(Kind.PATH),
    VAULT_TOKEN(Kind.SECRET),
    VAULT_ROLE_ID(Kind.MASKED),
    VAULT_SECRET_ID(Kind.SECRET),
    VAULT_ROLE(Kind.PATH),
    VAULT_AUTH_MOUNT(Kind.PATH);

    public enum Kind {
        /** It can become part of a host name. */
        WORD,
        PATH,
        /** It says where secrets are sent. */
        URL,
        /** Not enough to sign in with, but not shown either. */
        MASKED,
        SECRET
    }

    private final Kind kind;

    AuthField(Kind kind) {
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }

    public boolean isHidden() {
        return kind == Kind.MASKED || kind == Kind.SECRET;
    }
}
