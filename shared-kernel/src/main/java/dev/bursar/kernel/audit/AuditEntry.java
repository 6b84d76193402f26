package dev.bursar.kernel.audit;

import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.secret.Alias;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * One change or denial.
 *
 * @param sequence the event's number in its stream
 * @param data the event's own fields
 * @param before the resource as it was stored; null if it did not exist, or the event has none
 */
public record AuditEntry(
        String id,
        long sequence,
        String type,
        Instant at,
        Actor actor,
        RequestId requestId,
        @Nullable Alias origin,
        ResourceType resourceType,
        @Nullable String resourceId,
        ObjectNode data,
        @Nullable ObjectNode before,
        @Nullable ObjectNode after) {}
