package dev.bursar.command.masterkey;

import dev.bursar.command.vault.Generation;
import dev.bursar.command.vault.KeyRing;
import dev.bursar.command.vault.MasterKey;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import java.util.Set;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Refuses to start with any master keys but those that the database's secrets are under. */
public final class MasterKeyClaim {
    private MasterKeyClaim() {}

    public static boolean isMadeIn(DataSource database) {
        return Generation.current(JdbcClient.create(database)).isPresent();
    }

    /**
     * Makes this the database's master key if it has none.
     *
     * @param source where the key came from, for messages
     */
    public static void make(DataSource database, MasterKey key, String source, KeyRing ring) {
        JdbcClient jdbc = JdbcClient.create(database);
        try {
            if (!isMadeIn(database)) {
                MasterKeys.probe(key);
                jdbc.sql("insert into master_key (generation, id) values (1, ?) on conflict do nothing")
                        .param(key.id())
                        .update();
            }
            if (!hasKnown(jdbc, key)) {
                throw new StartupFailure("The master key in " + source
                        + " is wrong: this database's secrets are encrypted with another.");
            }
            requireAllInUse(jdbc, ring, source);
        } catch (Refusal unusable) {
            throw new StartupFailure(unusable.detail(), unusable);
        }
    }

    static boolean hasKnown(JdbcClient jdbc, MasterKey key) {
        return jdbc.sql("select exists (select from master_key where id = ?)")
                .param(key.id())
                .query(Boolean.class)
                .single();
    }

    private static void requireAllInUse(JdbcClient jdbc, KeyRing ring, String source) {
        String current = Generation.current(jdbc).orElseThrow().masterKeyId();
        Set<String> held = ring.refresh();
        if (!held.contains(current)) {
            throw new StartupFailure(
                    "The master key in " + source
                            + " is wrong: it has been rotated. Use the new one, and until the rotation is complete give that as BURSAR_MASTER_KEY_NEW.");
        }
        if (!held.containsAll(
                jdbc.sql("select distinct master_key_id from vault_data_key where master_key_id is not null")
                        .query(String.class)
                        .list())) {
            throw new StartupFailure(
                    "A master key rotation is not complete. Start with the old key in BURSAR_MASTER_KEY, and the new one in BURSAR_MASTER_KEY_NEW.");
        }
        MasterKeys.probe(ring.get(current));
    }
}
