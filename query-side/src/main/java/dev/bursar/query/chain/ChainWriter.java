package dev.bursar.query.chain;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.rebuild.BadEvent;
import dev.bursar.query.view.Columns;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.filter.FilteringParserDelegate;
import tools.jackson.core.filter.JsonPointerBasedFilter;
import tools.jackson.core.filter.TokenFilter;

/** Adds a batch of events to their tenants' chains. */
record ChainWriter(JdbcClient jdbc) {
    private static final TokenFilter TENANT = new JsonPointerBasedFilter("/stamp/tenant_id");

    private record Block(String tenantId, long number) {}

    void append(List<EventLog.Entry> events) {
        Map<String, List<EventLog.Entry>> byTenant = events.stream()
                .collect(Collectors.groupingBy(event -> BadEvent.naming(event.position(), () -> tenantOf(event))));
        Map<String, Link> heads = new HashMap<>();
        jdbc.sql("select * from audit_head where tenant_id = any (?)")
                .param(byTenant.keySet().toArray(String[]::new))
                .query(row -> {
                    heads.put(row.getString("tenant_id"), Link.in(row));
                });
        Map<Block, List<Link>> blocks = new LinkedHashMap<>();
        byTenant.forEach((tenantId, own) -> {
            Link link = heads.computeIfAbsent(tenantId, first -> Link.before(new TenantId(tenantId)));
            for (EventLog.Entry event : own) {
                link = link.next(event);
                blocks.computeIfAbsent(
                                new Block(tenantId, link.position() / Link.POSITIONS_PER_BLOCK),
                                added -> new ArrayList<>())
                        .add(link);
            }
            heads.put(tenantId, link);
        });
        Columns<Map.Entry<Block, List<Link>>> rows = new Columns<>(blocks.entrySet())
                .add("tenant_id", "text", row -> row.getKey().tenantId())
                .add("block", "bigint", row -> row.getKey().number())
                .add("first_seq", "bigint", row -> row.getValue().get(0).seq())
                .add(
                        "links",
                        "bytea",
                        row -> row.getValue().stream().map(Link::hex).collect(Collectors.joining("", "\\x", "")));
        rows.execute(
                jdbc,
                rows.insertInto("audit_block")
                        + " on conflict (tenant_id, block) do update set links = audit_block.links || excluded.links");
        Columns<Map.Entry<String, Link>> ends = new Columns<>(heads.entrySet())
                .add("tenant_id", "text", Map.Entry::getKey)
                .add("seq", "bigint", row -> row.getValue().seq())
                .add("position", "bigint", row -> row.getValue().position())
                .add("hash", "text", row -> row.getValue().hash());
        ends.execute(
                jdbc,
                ends.insertInto("audit_head")
                        + " on conflict (tenant_id) do update set seq = excluded.seq, position = excluded.position, hash = excluded.hash");
    }

    /** Reads no further than the stamp, so that the chain needs no event's class. */
    private static String tenantOf(EventLog.Entry event) {
        try (JsonParser parser = new FilteringParserDelegate(
                Json.STORAGE.createParser(event.payload()), TENANT, TokenFilter.Inclusion.ONLY_INCLUDE_ALL, false)) {
            if (parser.nextToken() != JsonToken.VALUE_STRING) {
                throw new IllegalStateException("It names no tenant.");
            }
            return parser.getString();
        }
    }
}
