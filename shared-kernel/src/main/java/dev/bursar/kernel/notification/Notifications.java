package dev.bursar.kernel.notification;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.audit.Checkpoint;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The outbox, as a tenant sees it. It is no read model: nothing rebuilds it. All methods block. */
public interface Notifications {
    enum Channel implements WireName {
        EMAIL,
        WEBHOOK
    }

    enum State implements WireName {
        PENDING,
        SENT,
        FAILED
    }

    /** @param recipient a webhook's id, or the alias of an email address */
    record Delivery(
            Channel channel,
            String recipient,
            State status,
            int attempts,
            @Nullable String lastError) {}

    /** @param subjectId what it is about */
    record Notification(
            String id,
            NotificationType type,
            TenantId tenantId,
            String subjectId,
            String title,
            String text,
            Instant createdAt) {}

    record Tracked(@JsonUnwrapped Notification notification, List<Delivery> deliveries) {}

    /** Newest first. */
    Page<Tracked> list(TenantId tenantId, PageRequest page);

    Notification sendTest(Stamp stamp);

    /** To the webhooks that ask for checkpoints, if there are any. */
    void send(Checkpoint checkpoint);
}
