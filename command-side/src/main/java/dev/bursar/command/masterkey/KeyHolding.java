package dev.bursar.command.masterkey;

import dev.bursar.command.vault.Generation;
import dev.bursar.command.vault.KeyRing;
import dev.bursar.kernel.message.Ids;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Tells the other nodes which master keys this one has, so that no rotation begins that it could not follow. */
public final class KeyHolding implements Runnable, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(KeyHolding.class);

    private final String nodeId = Ids.next("node");
    private final JdbcClient jdbc;
    private final KeyRing ring;

    public KeyHolding(JdbcClient jdbc, KeyRing ring) {
        this.jdbc = jdbc;
        this.ring = ring;
    }

    @Override
    public void run() {
        announce();
        Generation current = Generation.current(jdbc).orElseThrow();
        if (jdbc.sql("select completed_at is not null from master_key where generation = ?")
                .param(current.number())
                .query(Boolean.class)
                .optional()
                .orElse(false)) {
            ring.source().settleOn(current.masterKeyId(), current.number());
        }
    }

    long nodesWithout(String masterKeyId) {
        announce();
        return jdbc.sql("select count(*) from master_key_holder where not ? = any (master_key_ids)")
                .param(masterKeyId)
                .query(Long.class)
                .single();
    }

    private void announce() {
        jdbc.sql("""
                with gone as (delete from master_key_holder where seen_at < now() - interval '15 seconds' and node_id <> :node)
                insert into master_key_holder values (:node, :keys, now())
                on conflict (node_id) do update set master_key_ids = excluded.master_key_ids, seen_at = now()
                """)
                .param("node", nodeId)
                .param("keys", ring.refresh().toArray(String[]::new))
                .update();
    }

    @Override
    public void close() {
        try {
            jdbc.sql("delete from master_key_holder where node_id = ?")
                    .param(nodeId)
                    .update();
        } catch (DataAccessException failure) {
            LOG.debug("This node's entry is left to expire", failure);
        }
    }
}
