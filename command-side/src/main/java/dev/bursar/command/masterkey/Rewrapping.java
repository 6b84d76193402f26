package dev.bursar.command.masterkey;

import dev.bursar.command.vault.DataKeys;
import dev.bursar.command.vault.Generation;
import dev.bursar.command.vault.KeyRing;
import dev.bursar.command.vault.LocalMasterKey;
import dev.bursar.command.vault.MasterKey;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.RecordEvent;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.MasterKeyEvent.MasterKeyRotationCompleted;
import dev.bursar.kernel.secret.MasterKeyEvent.MasterKeyRotationStarted;
import dev.bursar.kernel.secret.MasterKeyRotation;
import dev.bursar.kernel.tenant.TenantId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

/** A rotation's whole state is each data key's generation, so it goes on from wherever a crash left it. */
public final class Rewrapping implements MasterKeyRotation, Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(Rewrapping.class);
    private static final int KEYS_PER_READ = 200;

    private final JdbcClient jdbc;
    private final TransactionTemplate transactions;
    private final Commands commands;
    private final KeyRing ring;
    private final KeyHolding holding;
    private final DataKeys dataKeys;
    private final Clock clock;

    public Rewrapping(
            JdbcClient jdbc,
            TransactionTemplate transactions,
            Commands commands,
            KeyRing ring,
            KeyHolding holding,
            DataKeys dataKeys,
            Clock clock) {
        this.jdbc = jdbc;
        this.transactions = transactions;
        this.commands = commands;
        this.ring = ring;
        this.holding = holding;
        this.dataKeys = dataKeys;
        this.clock = clock;
    }

    @Override
    public Progress progress() {
        return jdbc.sql("""
                select id, generation, started_at, completed_at,
                       (select count(*) from vault_data_key where wrapped_key is not null) total,
                       (select count(*) from vault_data_key where generation < master_key.generation) remaining
                from master_key order by generation desc limit 1
                """)
                .query((row, index) -> {
                    Instant startedAt = timeIn(row, "started_at");
                    Instant completedAt = timeIn(row, "completed_at");
                    long remaining = row.getLong("remaining");
                    return new Progress(
                            row.getString("id"),
                            row.getInt("generation"),
                            remaining > 0 || (startedAt != null && completedAt == null),
                            row.getLong("total"),
                            remaining,
                            startedAt,
                            completedAt);
                })
                .single();
    }

    @Override
    public synchronized Progress start(Stamp stamp) {
        Progress before = progress();
        if (before.rotating()) {
            throw new Refusal(
                    ErrorCode.ROTATION_IN_PROGRESS,
                    "The last rotation has " + before.remaining() + " data keys to go.");
        }
        MasterKey next = nextAfter(before.masterKeyId());
        MasterKeys.probe(next);
        long lacking = holding.nodesWithout(next.id());
        if (lacking > 0) {
            throw new Refusal(
                    ErrorCode.NEW_MASTER_KEY_MISSING,
                    "The new master key is missing on " + lacking
                            + " of the running nodes. Give it to each as BURSAR_MASTER_KEY_NEW or master.key.new.");
        }
        int generation = before.generation() + 1;
        transactions.executeWithoutResult(status -> {
            int added = jdbc.sql(
                            "insert into master_key (generation, id, started_at) values (?, ?, ?) on conflict do nothing")
                    .params(generation, next.id(), stamp.at().atOffset(ZoneOffset.UTC))
                    .update();
            if (added == 0) {
                throw new Refusal(ErrorCode.ROTATION_IN_PROGRESS, "Another request has just started a rotation.");
            }
            commands.send(new RecordEvent(new MasterKeyRotationStarted(stamp, generation, next.id())));
        });
        return progress();
    }

    /** It never stops looking, because a new tenant's key can be wrapped just as a rotation begins. */
    @Override
    public void run() {
        Generation current = Generation.current(jdbc).orElseThrow();
        boolean whole = true;
        for (List<String> tenants = behind(current, "");
                !tenants.isEmpty();
                tenants = behind(current, tenants.get(tenants.size() - 1))) {
            for (String tenant : tenants) {
                whole &= dataKeys.rewrap(new TenantId(tenant), current);
            }
        }
        if (whole) {
            transactions.executeWithoutResult(status -> complete(current));
        }
    }

    @Override
    public void probe() {
        ring.get(Generation.current(jdbc).orElseThrow().masterKeyId()).wrap(new byte[32], TenantId.PLATFORM);
    }

    private List<String> behind(Generation current, String after) {
        return jdbc.sql(
                        "select tenant_id from vault_data_key where generation < ? and tenant_id > ? order by tenant_id limit ?")
                .params(current.number(), after, KEYS_PER_READ)
                .query((row, index) -> row.getString(1))
                .list();
    }

    private void complete(Generation current) {
        Stamp stamp = Stamp.system(TenantId.PLATFORM, clock.instant());
        if (jdbc.sql(
                                "update master_key set completed_at = ? where generation = ? and started_at is not null and completed_at is null")
                        .params(stamp.at().atOffset(ZoneOffset.UTC), current.number())
                        .update()
                == 1) {
            commands.send(new RecordEvent(new MasterKeyRotationCompleted(stamp, current.number())));
            LOG.info("Every data key is now under the master key {}", current.masterKeyId());
        }
    }

    /** A key in a service may have been rotated there, so wrapping with it again is a rotation too. */
    private MasterKey nextAfter(String currentId) {
        try {
            holding.run();
            return ring.source()
                    .next()
                    .filter(key -> !key.id().equals(currentId) && !isRetired(key))
                    .or(() -> Optional.of(ring.get(currentId)).filter(key -> !(key instanceof LocalMasterKey)))
                    .or(() -> ring.source().generateNext())
                    .orElseThrow(
                            () -> new Refusal(
                                    ErrorCode.NEW_MASTER_KEY_MISSING,
                                    "There is no new master key. Give it to every node, as BURSAR_MASTER_KEY_NEW or as master.key.new in its data folder."));
        } catch (StartupFailure unusable) {
            throw new Refusal(ErrorCode.NEW_MASTER_KEY_MISSING, String.valueOf(unusable.getMessage()));
        }
    }

    /** A setting left over from an earlier rotation must not bring its key back. */
    private boolean isRetired(MasterKey key) {
        return key instanceof LocalMasterKey && MasterKeyClaim.hasKnown(jdbc, key);
    }

    private static @Nullable Instant timeIn(ResultSet row, String column) throws SQLException {
        return Optional.ofNullable(row.getObject(column, OffsetDateTime.class))
                .map(OffsetDateTime::toInstant)
                .orElse(null);
    }
}
