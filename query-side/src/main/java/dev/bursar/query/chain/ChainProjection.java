package dev.bursar.query.chain;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.node.ScheduledJob;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.query.rebuild.Projection;
import dev.bursar.query.rebuild.ProjectionStops;
import java.util.List;
import java.util.function.Consumer;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

/** Keeps the chains up to date. It hashes what the store gives back, and not what was sent to it. */
public record ChainProjection(JdbcClient jdbc, TransactionTemplate transactions, EventLog log)
        implements Projection, ScheduledJob {
    private static final int BATCHES_PER_ROUND = 100;

    /** After a smaller batch, waiting for the next round makes for fewer transactions. */
    private static final int LARGE_BATCH = 1_000;

    @Override
    public void run() {
        int batches = 1;
        try {
            while (advance() >= LARGE_BATCH && batches < BATCHES_PER_ROUND) {
                batches++;
            }
        } catch (RuntimeException failure) {
            // A chain with an event left out would prove nothing, so it waits.
            new ProjectionStops(jdbc).record(this, failure);
        }
    }

    /** Returns how many events it has added: none while another thread or node is at it. */
    int advance() {
        return transactions.execute(status -> {
            List<EventLog.Entry> batch = jdbc.sql("select position from audit_cursor for update skip locked")
                    .query(Long.class)
                    .optional()
                    .map(position -> log.after(position, Long.MAX_VALUE))
                    .orElse(List.of());
            if (!batch.isEmpty()) {
                new ChainWriter(jdbc).append(batch);
                jdbc.sql("update audit_cursor set position = ?")
                        .param(batch.get(batch.size() - 1).position())
                        .update();
            }
            return batch.size();
        });
    }

    @Override
    public Projections.Name name() {
        return Projections.Name.AUDIT_CHAIN;
    }

    @Override
    public List<String> tables() {
        return List.of("audit_block", "audit_head");
    }

    @Override
    public long position() {
        return jdbc.sql("select position from audit_cursor").query(Long.class).single();
    }

    @Override
    public Consumer<List<EventLog.Entry>> writerOn(JdbcClient shadow) {
        return new ChainWriter(shadow)::append;
    }

    @Override
    public void pause(JdbcClient shadow) {
        shadow.sql("select position from audit_cursor for update").query().listOfRows();
    }

    /** The live head stands for what is not signed yet, so that a rebuild cannot pass off an altered event as the original. */
    @Override
    public void check(JdbcClient shadow, String liveSchema) {
        List<String> tenants = shadow.sql("""
            select distinct tenant_id from (
                select tenant_id, seq, position, hash from audit_checkpoint
                union all
                select tenant_id, seq, position, hash from %s.audit_head head
                where not exists (select from audit_checkpoint where tenant_id = head.tenant_id and seq >= head.seq)) claim
            where not %s order by 1 limit 10
            """.formatted(liveSchema, Link.IS_IN_CHAIN))
                .query((row, index) -> row.getString(1))
                .list();
        if (!tenants.isEmpty()) {
            throw new Refusal(
                    ErrorCode.AUDIT_CHAIN_BROKEN,
                    "The events of " + String.join(", ", tenants)
                            + " are not those that were chained. Verify their chains.");
        }
    }
}
