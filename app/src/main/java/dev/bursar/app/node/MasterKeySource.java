package dev.bursar.app.node;

import dev.bursar.command.vault.MasterKey;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.secret.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the master key, and refuses any but the one that the database was first opened with. */
final class MasterKeySource {
    private static final Logger LOG = LoggerFactory.getLogger(MasterKeySource.class);
    private static final String VARIABLE = "BURSAR_MASTER_KEY";

    private final Optional<MasterKey> fromEnvironment;
    private final Path file;

    /** Checks all that can be checked without the database. */
    MasterKeySource(Settings settings) {
        this.fromEnvironment = KeyFile.MASTER.fromEnvironment(settings).map(text -> MasterKey.parse(text, VARIABLE));
        this.file = KeyFile.MASTER.in(settings.dataDir());
        if (fromEnvironment.isEmpty() && settings.databaseUrl().isPresent()) {
            throw new StartupFailure("An external database needs the master key in " + VARIABLE
                    + ". Make one with: openssl rand -hex 32");
        }
    }

    MasterKey keyFor(DataSource database) throws IOException {
        MasterKey key = fromEnvironment.isPresent() ? fromEnvironment.get() : fromFile(database);
        if (!key.claim(database)) {
            throw new StartupFailure("The master key in " + (fromEnvironment.isPresent() ? VARIABLE : file)
                    + " is wrong: this database's secrets are encrypted with another.");
        }
        return key;
    }

    private MasterKey fromFile(DataSource database) throws IOException {
        if (!Files.exists(file)) {
            if (MasterKey.isRegisteredIn(database)) {
                throw new StartupFailure(
                        "This database needs its master key. Set " + VARIABLE + ", or restore " + file + ".");
            }
            LOG.warn(
                    "Generated a master key into {}. Stored provider keys are lost without it, and open to anyone who has"
                            + " both it and the database. For production, move it to {}.",
                    file,
                    VARIABLE);
        }
        return MasterKey.parse(PrivateFiles.readOrCreate(file, MasterKey::generate), file.toString());
    }
}
