package dev.bursar.query.usage;

import dev.bursar.kernel.usage.UsageQuery.Census;
import dev.bursar.kernel.usage.UsageQuery.GetCensus;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

public record Censuses(JdbcClient jdbc) {
    @QueryHandler
    Census answer(GetCensus query) {
        return jdbc.sql("""
            select (select coalesce(sum(holds), 0) from open_hold_count),
                   count(*) filter (where doc ->> 'status' = 'active'), count(*) filter (where doc ->> 'status' = 'invalid')
            from credential_view
            """)
                .query((row, index) -> new Census(row.getLong(1), row.getLong(2), row.getLong(3)))
                .single();
    }
}
