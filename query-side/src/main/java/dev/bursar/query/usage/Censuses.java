package dev.bursar.query.usage;

import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.UsageQuery.Census;
import dev.bursar.kernel.usage.UsageQuery.GetCensus;
import dev.bursar.kernel.usage.UsageQuery.ListTenantsWithHolds;
import java.util.List;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Counts over all tenants. */
public record Censuses(JdbcClient jdbc) {
    @QueryHandler
    List<TenantId> answer(ListTenantsWithHolds query) {
        // A skipped event leaves its tenant's count wrong.
        return jdbc.sql("""
            select tenant_id from open_hold_count where holds > 0
            union select id from tenant_view where ? || id in (select aggregate_id from usage_skipped_event)
            """)
                .param(LedgerEvent.STREAM_PREFIX)
                .query((row, index) -> new TenantId(row.getString(1)))
                .list();
    }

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
