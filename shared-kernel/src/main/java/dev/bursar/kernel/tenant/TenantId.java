package dev.bursar.kernel.tenant;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Ids;

/** Names an organisation. */
public record TenantId(@JsonValue String value) {
    /** Stands for the installation itself, where an event or a secret belongs to no tenant. */
    public static final TenantId PLATFORM = new TenantId("platform");

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public TenantId {}

    public static TenantId random() {
        return new TenantId(Ids.next("ten"));
    }

    /** The platform is kept as a tenant, but cannot be managed as one. */
    public TenantId asCustomer() {
        if (equals(PLATFORM)) {
            throw Refusal.notFound("tenant");
        }
        return this;
    }

    @Override
    public String toString() {
        return value;
    }
}
