package dev.bursar.app.jar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.Installation;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The packaged jar as a process of its own, with nothing from the tests' environment. */
final class JarProcess implements AutoCloseable {
    private static final int HOLD_SECONDS = 10;
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    private final Path dataDir;
    private final Path outputFile;
    private final Process process;

    /** Takes any free ports, unless the flags name them. */
    JarProcess(Path dataDir, Map<String, String> variables, String... flags) throws IOException {
        this(dataDir, variables, commandFor(dataDir, flags));
    }

    /** The command runs in the folder above the data folder. */
    JarProcess(Path dataDir, Map<String, String> variables, List<String> command) throws IOException {
        this.dataDir = dataDir;
        this.outputFile = Files.createTempFile(dataDir.getParent(), "output", ".log");

        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(dataDir.getParent().toFile())
                .redirectErrorStream(true)
                .redirectOutput(outputFile.toFile());
        builder.environment().keySet().retainAll(Set.of("PATH"));
        builder.environment().put("BURSAR_ALLOW_PRIVATE_HOSTS", "127.0.0.1");
        builder.environment().putAll(variables);
        process = builder.start();
    }

    private static List<String> commandFor(Path dataDir, String... flags) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseParallelGC",
                "-Daws.disableEc2Metadata=true",
                "-Dbursar.hold-seconds=" + HOLD_SECONDS,
                "-jar",
                Path.of("target", "bursar.jar").toAbsolutePath().toString(),
                "serve",
                "--data-dir=" + dataDir));
        command.addAll(flags.length == 0 ? List.of("--port=0", "--admin-port=0") : List.of(flags));
        return command;
    }

    Installation awaitReady() throws IOException {
        await().atMost(PATIENCE).until(() -> isReady() || !process.isAlive());
        assertThat(output()).contains("Bursar is ready.");
        return new Installation(
                clientAfter("Control plane"),
                clientAfter("Gateway"),
                Files.readString(dataDir.resolve("operator.key")).strip());
    }

    /** Asserts that it gives up with a single line, and returns that line. */
    String awaitRefusal() throws Exception {
        assertThat(awaitExit()).as(output()).isEqualTo(1);
        assertThat(output().lines()).singleElement().asString().startsWith("bursar: ");
        return output();
    }

    String output() throws IOException {
        return Files.readString(outputFile);
    }

    /** After a full collection. */
    long liveHeapBytes() throws IOException {
        Process histogram = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
                        Long.toString(process.pid()),
                        "GC.class_histogram")
                .start();
        String table = new String(histogram.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        return Long.parseLong(table.substring(table.lastIndexOf(' ') + 1));
    }

    void terminate() {
        process.destroy();
    }

    void killHard() throws InterruptedException {
        process.destroyForcibly().waitFor();
    }

    int awaitExit() throws InterruptedException {
        assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as("the process has ended")
                .isTrue();
        return process.exitValue();
    }

    ProcessHandle postmaster() throws IOException {
        return ProcessHandle.of(Long.parseLong(Files.readAllLines(dataDir.resolve("postgres/data/postmaster.pid"))
                        .get(0)))
                .orElseThrow();
    }

    /** The welcome is printed in one piece, and ends with an empty line. */
    private boolean isReady() throws IOException {
        return output().matches("(?s).*Bursar is ready\\.\\R\\R.*\\R\\R.*");
    }

    /** Null for a port that the node's roles leave closed. */
    private Client clientAfter(String label) throws IOException {
        Matcher url = Pattern.compile(label + " +(https?://127.0.0.1:\\d+)").matcher(output());
        return url.find() ? new Client(url.group(1), Map.of()) : null;
    }

    @Override
    public void close() throws InterruptedException {
        terminate();
        awaitExit();
    }
}
