package dev.bursar.query.chain;

import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Reads a tenant's chain with its events, a few hundred at a time. */
public record ChainReader(JdbcClient jdbc, EventLog log) {
    private static final int BLOCKS_PER_READ = 20;

    /** @param event null if it is gone from the store */
    record Linked(Link link, EventLog.@Nullable Entry event) {}

    private record Block(long number, List<Link> links) {}

    Optional<Link> headOf(TenantId tenantId) {
        return jdbc.sql("select * from audit_head where tenant_id = ?")
                .param(tenantId.value())
                .query((row, index) -> Link.in(row))
                .optional();
    }

    /** Goes on for as long as the visitor returns true. */
    void walk(TenantId tenantId, long lastSeq, Predicate<Linked> visitor) {
        for (List<Block> blocks = blocksAfter(tenantId, -1);
                !blocks.isEmpty();
                blocks = blocksAfter(tenantId, blocks.get(blocks.size() - 1).number())) {
            List<Link> links =
                    blocks.stream().flatMap(block -> block.links().stream()).toList();
            Map<Long, EventLog.Entry> events = log
                    .at(links.stream().map(Link::position).toList())
                    .stream()
                    .collect(Collectors.toMap(EventLog.Entry::position, Function.identity()));
            for (Link link : links) {
                if (link.seq() > lastSeq || !visitor.test(new Linked(link, events.get(link.position())))) {
                    return;
                }
            }
        }
    }

    private List<Block> blocksAfter(TenantId tenantId, long number) {
        return jdbc.sql("select * from audit_block where tenant_id = ? and block > ? order by block limit ?")
                .params(tenantId.value(), number, BLOCKS_PER_READ)
                .query((row, index) ->
                        new Block(row.getLong("block"), Link.decode(row.getLong("first_seq"), row.getBytes("links"))))
                .list();
    }
}
