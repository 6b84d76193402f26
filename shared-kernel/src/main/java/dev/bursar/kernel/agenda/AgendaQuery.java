package dev.bursar.kernel.agenda;

import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.List;

public interface AgendaQuery {
    enum Task implements WireName {
        REMIND_OF_STALE_KEY,
        EXPIRE_STALE_KEY,
        WARN_OF_ROTATION,
        ROTATE_API_KEY,
        WARN_OF_TRANSITION_END
    }

    /** @param subjectId a credential or an API key */
    record DueTask(TenantId tenantId, String subjectId, Task task) {}

    /** The longest overdue first, and no more than a worker can do in a moment. */
    record ListDueTasks(Instant now) implements Query<List<DueTask>> {}
}
