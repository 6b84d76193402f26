package dev.bursar.query.usage;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.HoldMoved;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReserved;
import dev.bursar.kernel.usage.UsageQuery.GetLastUses;
import dev.bursar.query.view.Columns;
import dev.bursar.query.view.SqlTimes;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** When each credential and API key last made a call. It follows from the calls' own events, so it costs no event of its own. */
public record LastUses(JdbcClient jdbc, UsageFreshness freshness) {
    /** Nodes' clocks differ, so the last event need not be the latest. */
    private static final BinaryOperator<Instant> LATER = BinaryOperator.maxBy(Comparator.naturalOrder());

    static void write(JdbcClient jdbc, List<LedgerEvent> events) {
        Map<Object, Instant> latest = new HashMap<>();
        for (LedgerEvent event : events) {
            if (event instanceof UsageReserved call) {
                Stream.concat(
                                Stream.ofNullable(call.call().apiKeyId()),
                                Stream.ofNullable(call.destination().credentialId()))
                        .forEach(id -> latest.merge(id, call.stamp().at(), LATER));
            } else if (event instanceof HoldMoved moved) {
                Stream.ofNullable(moved.destination().credentialId())
                        .forEach(id -> latest.merge(id, moved.stamp().at(), LATER));
            }
        }
        Columns<Map.Entry<Object, Instant>> uses = new Columns<>(latest.entrySet())
                .add("id", "text", Map.Entry::getKey)
                .add("at", "timestamptz", Map.Entry::getValue);
        uses.execute(
                jdbc,
                uses.insertInto("last_use")
                        + " on conflict (id) do update set at = greatest(last_use.at, excluded.at)");
    }

    @QueryHandler
    Map<String, Instant> answer(GetLastUses query) {
        freshness.await();
        return jdbc
                .sql("select id, at from last_use where id = any (?)")
                .param(query.ids().toArray(String[]::new))
                .query((row, index) -> Map.entry(row.getString("id"), requireNonNull(SqlTimes.read(row, "at"))))
                .list()
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }
}
