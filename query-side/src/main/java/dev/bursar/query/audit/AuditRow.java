package dev.bursar.query.audit;

import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.HistoryEntry;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.query.view.SqlTimes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.databind.node.ObjectNode;

/** What both tables of the audit log have. */
public record AuditRow(
        String aggregateId,
        long sequence,
        Event event,
        ResourceType resourceType,
        @Nullable String resourceId) {
    public static final String COLUMNS =
            "aggregate_id, sequence, tenant_id, at, type, actor, request_id, origin, resource_type, resource_id, data";
    public static final String PLACES = "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?";

    /** Sets the first parameters, in the order of {@link #COLUMNS}. */
    public JdbcClient.StatementSpec bind(JdbcClient.StatementSpec statement) {
        Stamp stamp = event.stamp();
        return statement
                .params(
                        aggregateId,
                        sequence,
                        stamp.tenantId().value(),
                        SqlTimes.of(stamp.at()),
                        HistoryEntry.of(sequence, event).type(),
                        stamp.actor().value(),
                        stamp.requestId().value())
                .param(Objects.toString(stamp.origin(), null))
                .param(resourceType.wireName())
                .param(resourceId)
                .param(Json.STORAGE
                        .<ObjectNode>valueToTree(event)
                        .without("stamp")
                        .toString());
    }
}
