package dev.bursar.app.node;

import dev.bursar.command.masterkey.MasterKeyClaim;
import dev.bursar.command.masterkey.MasterKeys;
import dev.bursar.command.vault.KeyRing;
import dev.bursar.command.vault.LocalMasterKey;
import dev.bursar.command.vault.MasterKey;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.secret.PrivateFiles;
import dev.bursar.kernel.secret.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.function.ThrowingSupplier;

/** Finds the master keys, in variables or in the data folder, and keeps the folder's files in step with a rotation. */
final class MasterKeySource implements KeyRing.Source {
    private static final Logger LOG = LoggerFactory.getLogger(MasterKeySource.class);
    private static final String VARIABLE = "BURSAR_MASTER_KEY";
    private static final String NEXT_VARIABLE = "BURSAR_MASTER_KEY_NEW";

    private final MasterKeys parser;
    private final Optional<MasterKey> fromEnvironment;
    private final Optional<MasterKey> nextFromEnvironment;
    private final Path file;
    private final Path nextFile;

    /** Checks all that can be checked without the database. */
    MasterKeySource(Settings settings, MasterKeys parser) {
        this.parser = parser;
        this.fromEnvironment = KeyFile.MASTER.fromEnvironment(settings).map(text -> parser.parse(text, VARIABLE));
        this.nextFromEnvironment =
                settings.variable(NEXT_VARIABLE).map(text -> parser.parse(new Secret(text), NEXT_VARIABLE));
        this.file = KeyFile.MASTER.in(settings.dataDir());
        this.nextFile = file.resolveSibling("master.key.new");
        if (fromEnvironment.isEmpty() && settings.databaseUrl().isPresent()) {
            throw new StartupFailure("An external database needs the master key in " + VARIABLE
                    + ". Make one with: openssl rand -hex 32");
        }
    }

    KeyRing ringFor(DataSource database) throws IOException {
        if (fromEnvironment.isEmpty() && !Files.exists(file)) {
            generateFirst(database);
        }
        KeyRing ring = new KeyRing(this);
        MasterKeyClaim.make(
                database, present().orElseThrow(), fromEnvironment.isPresent() ? VARIABLE : file.toString(), ring);
        return ring;
    }

    /** A file that is half written, or no key at all, is reported when a rotation asks for it. */
    @Override
    public synchronized List<MasterKey> all() {
        return Stream.<Supplier<Optional<MasterKey>>>of(this::present, this::next)
                .flatMap(source -> quietly(source).stream())
                .toList();
    }

    @Override
    public synchronized Optional<MasterKey> next() {
        return nextFromEnvironment.or(() -> read(nextFile));
    }

    @Override
    public synchronized Optional<MasterKey> generateNext() {
        if (fromEnvironment.isPresent() || nextFromEnvironment.isPresent()) {
            return Optional.empty();
        }
        return onDisk(() -> {
            PrivateFiles.readOrCreate(nextFile, LocalMasterKey::generate);
            return read(nextFile);
        });
    }

    /** The old key is kept under another name, because backups from before the rotation need it. */
    @Override
    public synchronized void settleOn(String masterKeyId, int generation) {
        if (fromEnvironment.isEmpty()
                && quietly(() -> read(nextFile))
                        .filter(key -> key.id().equals(masterKeyId))
                        .isPresent()) {
            onDisk(() -> {
                PrivateFiles.readOrCreate(
                        file.resolveSibling("master.key.old-" + (generation - 1)),
                        () -> onDisk(() -> PrivateFiles.read(file)).orElseThrow());
                return Files.move(nextFile, file, StandardCopyOption.ATOMIC_MOVE);
            });
        }
    }

    private Optional<MasterKey> present() {
        return fromEnvironment.or(() -> read(file));
    }

    private Optional<MasterKey> read(Path keyFile) {
        return onDisk(() -> PrivateFiles.read(keyFile)).map(text -> parser.parse(text, keyFile.toString()));
    }

    private void generateFirst(DataSource database) throws IOException {
        if (MasterKeyClaim.isMadeIn(database)) {
            throw new StartupFailure(
                    "This database needs its master key. Set " + VARIABLE + ", or restore " + file + ".");
        }
        LOG.warn(
                "Generated a master key into {}. Stored provider keys are lost without it, and open to anyone who has both it and the database. For production, move it to {}.",
                file,
                VARIABLE);
        PrivateFiles.write(file, LocalMasterKey.generate());
    }

    private static Optional<MasterKey> quietly(Supplier<Optional<MasterKey>> source) {
        try {
            return source.get();
        } catch (StartupFailure unusable) {
            return Optional.empty();
        }
    }

    private static <T> T onDisk(ThrowingSupplier<T> work) {
        return work.get(
                (message, failure) -> new StartupFailure("Cannot use a master key's file: " + failure, failure));
    }
}
