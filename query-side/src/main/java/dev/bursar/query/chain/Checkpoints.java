package dev.bursar.query.chain;

import dev.bursar.kernel.audit.AuditKey;
import dev.bursar.kernel.audit.Checkpoint;
import dev.bursar.kernel.node.ScheduledJob;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.notification.Notifications;
import dev.bursar.kernel.tenant.TenantId;
import java.security.KeyPair;
import java.security.PublicKey;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

/** Signs the heads of the chains: on demand, and every 15 minutes for a tenant with new events. */
public final class Checkpoints implements ScheduledJob {
    private static final Logger LOG = LoggerFactory.getLogger(Checkpoints.class);
    private static final Duration INTERVAL = Duration.ofMinutes(15);
    private static final Duration BETWEEN_ROUNDS = Duration.ofSeconds(10);
    private static final int SIGNED_PER_ROUND = 50;

    private final JdbcClient jdbc;
    private final TransactionTemplate transactions;
    private final AuditKey key;
    private final Notifications notifications;
    private final Clock clock;
    private final Throttle<TenantId> alarms;
    private Instant nextRound;

    public Checkpoints(
            JdbcClient jdbc, TransactionTemplate transactions, AuditKey key, Notifications notifications, Clock clock) {
        this.jdbc = jdbc;
        this.transactions = transactions;
        this.key = key;
        this.notifications = notifications;
        this.clock = clock;
        this.alarms = new Throttle<>(1, Duration.ofHours(1), clock);
        this.nextRound = clock.instant().plus(BETWEEN_ROUNDS);
    }

    /** In random order, so that chains which cannot be signed do not crowd out the others. */
    @Override
    public void run() {
        if (clock.instant().isBefore(nextRound)) {
            return;
        }
        nextRound = clock.instant().plus(BETWEEN_ROUNDS);
        List<TenantId> due = jdbc.sql("""
            select tenant_id from audit_head head
            left join lateral (select seq, signed_at from audit_checkpoint where tenant_id = head.tenant_id order by seq desc limit 1) last on true
            where last.seq is null or (last.seq <> head.seq and signed_at < ?) order by random() limit ?
            """)
                .params(clock.instant().minus(INTERVAL).toString(), SIGNED_PER_ROUND)
                .query((row, index) -> new TenantId(row.getString(1)))
                .list();
        for (TenantId tenantId : due) {
            if (signHead(tenantId).isEmpty() && alarms.admit(tenantId)) {
                LOG.error("The audit chain of {} contradicts its last checkpoint, and is no longer signed", tenantId);
            }
        }
    }

    /** Empty if the chain does not continue from the checkpoint before. */
    Optional<Checkpoint> signHead(TenantId tenantId) {
        KeyPair pair = key.pair();
        Optional<Checkpoint> last =
                newestFirst(tenantId, Long.MAX_VALUE, 1).stream().findFirst();
        if (last.filter(earlier -> !earlier.isSignedBy(pair.getPublic()) || !isInChain(earlier))
                .isPresent()) {
            return Optional.empty();
        }
        Optional<Link> head = jdbc.sql(
                        "select * from audit_head claim where tenant_id = ? and seq >= ? and " + Link.IS_IN_CHAIN)
                .params(tenantId.value(), last.map(Checkpoint::seq).orElse(0L))
                .query((row, index) -> Link.in(row))
                .optional();
        return head.map(link -> last.filter(earlier -> earlier.seq() == link.seq())
                .orElseGet(() -> save(
                        Checkpoint.sign(tenantId, link.seq(), link.hash(), clock.instant(), pair.getPrivate()),
                        link.position())));
    }

    List<Checkpoint> newestFirst(TenantId tenantId, long below, int most) {
        return jdbc.sql("select * from audit_checkpoint where tenant_id = ? and seq < ? order by seq desc limit ?")
                .params(tenantId.value(), below, most)
                .query(Checkpoints::read)
                .list();
    }

    Optional<Checkpoint> after(TenantId tenantId, long seq) {
        return jdbc.sql("select * from audit_checkpoint where tenant_id = ? and seq > ? order by seq limit 1")
                .params(tenantId.value(), seq)
                .query(Checkpoints::read)
                .optional();
    }

    PublicKey publicKey() {
        return key.pair().getPublic();
    }

    private boolean isInChain(Checkpoint checkpoint) {
        return jdbc.sql("select " + Link.IS_IN_CHAIN + " from audit_checkpoint claim where tenant_id = ? and seq = ?")
                .params(checkpoint.tenantId().value(), checkpoint.seq())
                .query(Boolean.class)
                .single();
    }

    /** Returns the stored one, which may be another node's. */
    private Checkpoint save(Checkpoint checkpoint, long position) {
        transactions.executeWithoutResult(status -> {
            int added = jdbc.sql(
                            "insert into audit_checkpoint (tenant_id, seq, position, hash, signed_at, signature) values (?, ?, ?, ?, ?, ?) on conflict do nothing")
                    .params(
                            checkpoint.tenantId().value(),
                            checkpoint.seq(),
                            position,
                            checkpoint.hash(),
                            checkpoint.signedAt(),
                            checkpoint.signature())
                    .update();
            if (added == 1) {
                notifications.send(checkpoint);
            }
        });
        return after(checkpoint.tenantId(), checkpoint.seq() - 1).orElseThrow();
    }

    private static Checkpoint read(ResultSet row, int index) throws SQLException {
        return new Checkpoint(
                new TenantId(row.getString("tenant_id")),
                row.getLong("seq"),
                row.getString("hash"),
                row.getString("signed_at"),
                row.getString("signature"));
    }
}
