package dev.bursar.app.jar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** One data folder from its first start to its second, with the packaged jar. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FirstStartIT {
    private final FakeOpenAi provider = new FakeOpenAi();
    private Path dataDir;
    private JarProcess jar;
    private TestTenant tenant;
    private String credential;
    private String budget;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        dataDir = folder.resolve("it's my data");
        // None of these is Bursar's, so none may have an effect.
        Files.writeString(folder.resolve("application.properties"), "server.servlet.context-path=/file");
        jar = new JarProcess(
                dataDir, Map.of("SERVER_SERVLET_CONTEXT_PATH", "/variable", "DEBUG", "true", "PGPORT", "1"));
        tenant = new TestTenant(jar.awaitReady(), "ten_default", key("owner"), "key_default", key("api"));
    }

    @AfterAll
    void stop() throws InterruptedException {
        jar.close();
        provider.close();
    }

    private String key(String name) throws IOException {
        return Files.readString(dataDir.resolve(name + ".key")).strip();
    }

    @Test
    @Order(1)
    void itPrintsWhereItsPrivateKeysAreAndACurlLineThatWorks() throws Exception {
        for (String name : List.of("api.key", "owner.key", "operator.key", "master.key")) {
            assertThat(jar.output()).contains(dataDir.resolve(name).toString());
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(dataDir.resolve(name))))
                    .isEqualTo("rw-------");
        }
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(dataDir)))
                .isEqualTo("rwx------");
        assertThat(jar.output()).contains("Generated a master key").doesNotContain("DEBUG", "ERROR");
        assertThat(tenant.bursar()
                        .operator()
                        .get("/v1/tenants")
                        .expect(200)
                        .at("/data/0/name")
                        .asString())
                .isEqualTo("default");

        Matcher link = Pattern.compile("/console/sign-in/link\\S+").matcher(jar.output());
        assertThat(link.find()).isTrue();
        assertThat(tenant.bursar().admin().get(link.group()).header("location")).isEqualTo("/console/start");
        ProcessBuilder curl = new ProcessBuilder(
                "sh",
                "-c",
                jar.output()
                        .lines()
                        .filter(line -> line.startsWith("  curl"))
                        .findFirst()
                        .orElseThrow());
        curl.environment().keySet().retainAll(Set.of("PATH"));
        assertThat(new String(curl.start().getInputStream().readAllBytes(), UTF_8))
                .contains("This is a demo answer");
    }

    @Test
    @Order(1)
    void theJarHasPostgresForEveryPlatformAndServesMetrics() throws IOException {
        try (ZipFile packaged = new ZipFile("target/bursar.jar")) {
            assertThat(packaged.stream().map(ZipEntry::getName).collect(Collectors.joining(" ")))
                    .contains("binaries-linux-amd64", "binaries-linux-arm64v8", "binaries-darwin", "binaries-windows");
        }
        assertThat(tenant.bursar().operator().get("/metrics").text()).contains("# TYPE bursar_");
    }

    @Test
    @Order(2)
    void aFolderInUseOrABusyPortGetsOneLine() throws Exception {
        assertThat(new JarProcess(dataDir, Map.of()).awaitRefusal()).contains(dataDir.toString(), "in use");
        for (List<String> flags : List.of(List.of("--port", "--admin-port"), List.of("--admin-port", "--port"))) {
            JarProcess second = new JarProcess(
                    dataDir.resolveSibling("other"),
                    Map.of(),
                    flags.get(0) + "=" + provider.port(),
                    flags.get(1) + "=0");
            assertThat(second.awaitRefusal())
                    .contains("port " + provider.port(), "already in use", "with " + flags.get(0));
        }
        tenant.bursar().admin().get("/health").expect(200);
    }

    @Test
    @Order(3)
    void stoppingLetsCallsFinishAndStopsTheDatabase() throws Exception {
        credential = tenant.addModel(provider);
        budget = tenant.addBudget("1");
        CountDownLatch answer = new CountDownLatch(1);
        provider.onCall(call -> {
            answer.await();
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
        });
        List<CompletableFuture<Reply>> calls = Stream.of("", "'stream':true")
                .map(fields -> tenant.edge()
                        .sendAsync(
                                "POST",
                                TestTenant.CHAT,
                                HttpRequest.BodyPublishers.ofString(TestTenant.chatBody("gpt", fields))))
                .toList();
        await().until(() -> provider.calls().size() == 2);
        int port = URI.create(tenant.edge().baseUrl()).getPort();

        jar.terminate();
        await().untilAsserted(() ->
                assertThatThrownBy(() -> new Socket("127.0.0.1", port).close()).isInstanceOf(ConnectException.class));
        answer.countDown();

        assertThat(calls).allSatisfy(call -> assertThat(call.join().text()).contains("\"finish_reason\":\"stop\""));
        jar.awaitExit();
        assertThat(dataDir.resolve("postgres/data/postmaster.pid")).doesNotExist();
        assertThat(jar.output()).doesNotContain("ERROR", "Exception");
    }

    @Test
    @Order(4)
    void aBadMasterKeyOrVariableGetsOneLineAndLeavesNoDatabaseRunning() throws Exception {
        assertThat(new JarProcess(dataDir, Map.of("BURSAR_MASTER_KEY", "ab".repeat(32))).awaitRefusal())
                .contains("master key", "wrong");
        assertThat(new JarProcess(dataDir, Map.of("BURSAR_MASTER_KEY", "short")).awaitRefusal())
                .contains("32 bytes")
                .doesNotContain("short");
        Path aside = Files.move(dataDir.resolve("master.key"), dataDir.resolveSibling("aside.key"));
        assertThat(new JarProcess(dataDir, Map.of()).awaitRefusal()).contains("needs its master key");
        Files.move(aside, dataDir.resolve("master.key"));
        assertThat(new JarProcess(dataDir, Map.of("BURSAR_STORED_RESPONSES_MB", "0")).awaitRefusal())
                .contains("BURSAR_STORED_RESPONSES_MB", "from 1 to");
        assertThat(new JarProcess(dataDir, Map.of("BURSAR_BUDGET_WAIT_SECONDS", "soon"), "--port=0", "--roles=edge")
                        .awaitRefusal())
                .contains("BURSAR_BUDGET_WAIT_SECONDS");
        assertThat(dataDir.resolve("postgres/data/postmaster.pid")).doesNotExist();
    }

    @Test
    @Order(5)
    void aBadExternalDatabaseGetsOneLineWithoutItsPassword() throws Exception {
        int closedPort;
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            closedPort = socket.getLocalPort();
        }
        String url = "postgresql://me:hunter2@127.0.0.1:" + closedPort + "/books";

        assertThat(new JarProcess(dataDir, Map.of("BURSAR_DATABASE_URL", url)).awaitRefusal())
                .contains("BURSAR_MASTER_KEY");
        assertThat(new JarProcess(dataDir, Map.of("BURSAR_DATABASE_URL", url, "BURSAR_MASTER_KEY", key("master")))
                        .awaitRefusal())
                .contains("Cannot connect", closedPort + "/books")
                .doesNotContain("hunter2");
    }

    @Test
    @Order(6)
    void afterARestartItIsAllStillThere() throws Exception {
        jar = new JarProcess(
                dataDir,
                Map.of(
                        "BURSAR_MASTER_KEY",
                        Base64.getEncoder().encodeToString(HexFormat.of().parseHex(key("master")))));
        tenant = tenant.on(jar.awaitReady());
        assertThat(jar.output()).doesNotContain("sign-in/link");

        tenant.chat().expect(200);

        tenant.expectBudget(budget, 3 * TestTenant.CALL_COST, 0);
        assertThat(tenant.records()).hasSize(4);
        assertThat(tenant.admin()
                        .get("/v1/credentials/" + credential + "/history")
                        .json()
                        .path("data"))
                .hasSize(1);
        assertThat(tenant.bursar().operator().get("/v1/tenants").json().path("data"))
                .hasSize(1);
    }

    @Test
    @Order(7)
    void anEmbeddedDatabaseThatDiesIsStartedAgain() throws IOException {
        ProcessHandle postmaster = jar.postmaster();

        postmaster.destroyForcibly();

        await().atMost(Duration.ofSeconds(60))
                .ignoreExceptions()
                .until(() -> jar.postmaster().pid() != postmaster.pid()
                        && tenant.chat().status() == 200);
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> tenant.bursar().admin().get("/health").expect(200));
    }
}
