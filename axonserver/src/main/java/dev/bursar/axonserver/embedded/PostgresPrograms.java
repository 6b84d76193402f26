package dev.bursar.axonserver.embedded;

import dev.bursar.kernel.error.StartupFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Runs PostgreSQL's command-line programs. */
final class PostgresPrograms {
    private static final Duration LONGEST_RUN = Duration.ofMinutes(11);
    /** The rest of the environment holds Bursar's keys, and PG* variables that are meant for another server. */
    private static final Set<String> INHERITED = Set.of("PATH", "SYSTEMROOT", "COMSPEC", "TEMP", "TMP", "TMPDIR");

    private final Path home;
    private final Path log;

    PostgresPrograms(Path home, Path log) {
        this.home = home;
        this.log = log;
    }

    void run(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        if (isLinuxRoot()) {
            // PostgreSQL refuses to run as root. In a user namespace of its own it is nobody, and keeps its files.
            command.addAll(List.of("unshare", "--user"));
        }
        command.add(home.resolve("bin").resolve(program).toString());
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
        builder.environment().keySet().removeIf(name -> !INHERITED.contains(name.toUpperCase(Locale.ROOT)));
        if (!succeeds(builder.start())) {
            String advice = isLinuxRoot()
                    ? " As root it needs user namespaces; run Bursar as another user, or set BURSAR_DATABASE_URL."
                    : "";
            throw new StartupFailure("The embedded PostgreSQL's " + program + " failed; see " + log + "." + advice);
        }
    }

    private static boolean succeeds(Process process) throws IOException {
        process.getOutputStream().close();
        try {
            if (process.waitFor(LONGEST_RUN.toSeconds(), TimeUnit.SECONDS)) {
                return process.exitValue() == 0;
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        process.destroy();
        return false;
    }

    private static boolean isLinuxRoot() throws IOException {
        Path self = Path.of("/proc/self");
        return Files.exists(self) && Files.getAttribute(self, "unix:uid").equals(0);
    }
}
