package dev.bursar.kernel.usage;

import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Database roles that can read the reporting views and nothing else. All methods block. */
public interface ReportingRoles {
    /** @param tenantId null if it sees every tenant */
    record ReportingRole(String name, @Nullable TenantId tenantId) {}

    /**
     * Returns the database's URL, without the password.
     *
     * @param record runs in the same transaction
     */
    String create(ReportingRole role, Secret password, Runnable record);

    List<ReportingRole> list();

    /** @param record runs in the transaction in which the role loses its access */
    void drop(String name, Consumer<ReportingRole> record);
}
