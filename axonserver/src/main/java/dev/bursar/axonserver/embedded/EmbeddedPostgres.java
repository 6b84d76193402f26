package dev.bursar.axonserver.embedded;

import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.secret.PrivateFiles;
import dev.bursar.kernel.secret.Secret;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.util.FileSystemUtils;

/**
 * A PostgreSQL server for real data, kept in one folder: durable commits, a generated password, loopback only. The
 * caller makes sure that no other process uses the folder.
 */
public final class EmbeddedPostgres implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedPostgres.class);
    private static final String USER = "bursar";
    /** Crash recovery after a busy spell can take minutes. */
    private static final String WAIT_SECONDS = "600";

    private static final String SETTINGS = """
            # Written by Bursar at every start. Put your own settings in postgresql.auto.conf.
            listen_addresses = '127.0.0.1'
            port = %d
            unix_socket_directories = ''
            fsync = on
            synchronous_commit = on
            max_connections = 200
            shared_buffers = 256MB
            max_wal_size = 1GB
            jit = off
            timezone = 'UTC'
            log_checkpoints = off
            log_error_verbosity = terse
            log_min_error_statement = panic
            """;

    private final PostgresPrograms programs;
    private final Path data;
    private final DatabaseAddress address;
    private final ScheduledExecutorService watchdog =
            Executors.newSingleThreadScheduledExecutor(new CustomizableThreadFactory("postgres-watchdog-"));

    private EmbeddedPostgres(PostgresPrograms programs, Path data, DatabaseAddress address) {
        this.programs = programs;
        this.data = data;
        this.address = address;
    }

    public static EmbeddedPostgres start(Path location) throws IOException {
        return start(location, 0);
    }

    /** @param wantedPort 0 for any that is free */
    public static EmbeddedPostgres start(Path location, int wantedPort) throws IOException {
        Path folder = PrivateFiles.createFolder(location).toRealPath();
        Path data = folder.resolve("data");
        Path passwordFile = folder.resolve("password");
        PostgresPrograms programs =
                new PostgresPrograms(PostgresBinaries.installInto(folder), folder.resolve("control.log"));
        if (!Files.isDirectory(data)) {
            initialise(programs, data, passwordFile);
        }
        Secret password = PrivateFiles.read(passwordFile)
                .orElseThrow(
                        () -> new StartupFailure("The embedded database's password file is missing: " + passwordFile));
        int port = wantedPort == 0 ? freePort() : wantedPort;
        EmbeddedPostgres postgres = new EmbeddedPostgres(programs, data, addressOf(port, password, data));
        // A killed Bursar leaves its server running.
        postgres.stop();
        Files.writeString(
                PrivateFiles.createFolder(data).resolve("postgresql.conf"), String.format(Locale.ROOT, SETTINGS, port));
        postgres.launch();
        postgres.keepRunning();
        return postgres;
    }

    /** The server that another process runs in that folder, if there is one. */
    public static Optional<DatabaseAddress> runningIn(Path location) throws IOException {
        Path data = location.resolve("data");
        if (!Files.isDirectory(data) || !PostmasterPidFile.namesLiveServer(data.toRealPath())) {
            return Optional.empty();
        }
        int port = PostmasterPidFile.portIn(data);
        return PrivateFiles.read(location.resolve("password")).map(password -> addressOf(port, password, data));
    }

    private static DatabaseAddress addressOf(int port, Secret password, Path data) {
        return new DatabaseAddress(
                "jdbc:postgresql://127.0.0.1:" + port + "/postgres", USER, password, data.toFile()::getUsableSpace);
    }

    private void launch() throws IOException {
        PostmasterPidFile.delete(data);
        control("start", "--log=" + data.resolveSibling("server.log"));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failed restart is logged, and tried again.
    private void keepRunning() {
        watchdog.scheduleWithFixedDelay(this::restartIfDead, 1, 1, TimeUnit.SECONDS);
    }

    private synchronized void restartIfDead() {
        try {
            if (!watchdog.isShutdown() && !PostmasterPidFile.namesLiveServer(data)) {
                LOG.error("The embedded PostgreSQL has died; starting it again");
                launch();
            }
        } catch (IOException | StartupFailure failure) {
            LOG.error("Could not start the embedded PostgreSQL: {}", failure.getMessage());
        }
    }

    public DatabaseAddress address() {
        return address;
    }

    @Override
    public void close() throws IOException {
        watchdog.shutdown();
        stop();
    }

    private synchronized void stop() throws IOException {
        if (PostmasterPidFile.namesLiveServer(data)) {
            control("stop", "--mode=fast");
        }
    }

    private void control(String action, String option) throws IOException {
        programs.run("pg_ctl", action, option, "--pgdata=" + data, "--wait", "--timeout=" + WAIT_SECONDS);
    }

    private static void initialise(PostgresPrograms programs, Path data, Path passwordFile) throws IOException {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        PrivateFiles.write(passwordFile, new Secret(HexFormat.of().formatHex(random)));
        Path draft = data.resolveSibling("initialising");
        FileSystemUtils.deleteRecursively(draft);
        programs.run(
                "initdb",
                "--pgdata=" + draft,
                "--username=" + USER,
                "--pwfile=" + passwordFile,
                "--auth=scram-sha-256",
                "--encoding=UTF8",
                "--locale=C",
                "--data-checksums");
        Files.move(draft, data, StandardCopyOption.ATOMIC_MOVE);
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
