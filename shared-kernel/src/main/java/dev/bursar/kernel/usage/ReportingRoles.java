package dev.bursar.kernel.usage;

import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Database roles that can read the reporting views and nothing else. All methods block. */
public interface ReportingRoles {
    /** @param tenantId null if it sees every tenant */
    record ReportingRole(String name, @Nullable TenantId tenantId) {}

    /** Returns the database's URL, without the password. */
    String create(ReportingRole role, Secret password);

    List<ReportingRole> list();

    ReportingRole drop(String name);
}
