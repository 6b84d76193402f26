package dev.bursar.query.audit;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.audit.AuditEntry;
import dev.bursar.kernel.audit.AuditQuery.AuditFilter;
import dev.bursar.kernel.audit.AuditQuery.ListAuditEntries;
import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.query.rebuild.Upgrades;
import dev.bursar.query.usage.UsageFreshness;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.SqlTimes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.axonframework.queryhandling.QueryHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.databind.node.ObjectNode;

public record AuditEntries(JdbcClient jdbc, UsageFreshness freshness) {
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,14})-([\\w.-]{1,200})-(\\d{1,15})");

    @QueryHandler
    Page<AuditEntry> answer(ListAuditEntries query) {
        AuditFilter filter = query.filter();
        Condition condition = Condition.of(query.tenantId())
                .andIfGiven("at >= ?::timestamptz", filter.from())
                .andIfGiven("at < ?::timestamptz", filter.to())
                .andIfGiven("type = ?", filter.type())
                .andIfGiven("actor = ?", filter.actor())
                .andIfGiven("request_id = ?", filter.requestId())
                .andIfGiven(
                        "resource_type = ?",
                        filter.resourceType() == null
                                ? null
                                : filter.resourceType().wireName())
                .andIfGiven("resource_id = ?", filter.resourceId());
        if (query.page().cursor() != null) {
            Matcher cursor = CURSOR.matcher(query.page().cursor());
            if (!cursor.matches()) {
                throw PageRequest.badCursor();
            }
            condition = condition.and(
                    "(at, aggregate_id, sequence) " + (query.oldestFirst() ? ">" : "<") + " (?, ?, ?)",
                    SqlTimes.of(Instant.ofEpochMilli(Long.parseLong(cursor.group(1)))),
                    cursor.group(2),
                    Long.parseLong(cursor.group(3)));
        }
        Upgrades.requireDone(jdbc);
        freshness.await();
        List<AuditEntry> entries = jdbc.sql("select * from audit_entry where " + condition.sql()
                        + " order by at %1$s, aggregate_id %1$s, sequence %1$s limit ?"
                                .formatted(query.oldestFirst() ? "asc" : "desc"))
                .params(condition.parameters())
                .param(query.page().rowsToRead())
                .query(AuditEntries::read)
                .list();
        return Page.of(entries, query.page(), last -> last.at().toEpochMilli() + "-" + last.id());
    }

    private static AuditEntry read(ResultSet row, int index) throws SQLException {
        return new AuditEntry(
                row.getString("aggregate_id") + "-" + row.getLong("sequence"),
                row.getLong("sequence"),
                row.getString("type"),
                requireNonNull(SqlTimes.read(row, "at")),
                new Actor(row.getString("actor")),
                new RequestId(row.getString("request_id")),
                Optional.ofNullable(row.getString("origin")).map(Alias::new).orElse(null),
                WireName.parse(List.of(ResourceType.values()), row.getString("resource_type")),
                row.getString("resource_id"),
                requireNonNull(objectIn(row, "data")),
                objectIn(row, "before"),
                objectIn(row, "after"));
    }

    private static @Nullable ObjectNode objectIn(ResultSet row, String column) throws SQLException {
        String json = row.getString(column);
        return json == null ? null : Json.STORAGE.readValue(json, ObjectNode.class);
    }
}
