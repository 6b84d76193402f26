package dev.bursar.app.jar;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.TcpRelay;
import dev.bursar.app.support.TestTenant;
import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.axonserver.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Three processes on one PostgreSQL: two that serve calls and do scheduled work, and a control plane. The first reaches the database through a relay. */
final class Cluster implements AutoCloseable {
    private final Path folder;
    private final EmbeddedPostgres postgres;
    private final TcpRelay relay;
    private final JarProcess control;
    private final Installation controlPorts;
    private final JarProcess[] nodes = new JarProcess[2];
    private final List<Client> edges = new CopyOnWriteArrayList<>(Arrays.asList(null, null));

    Cluster(Path folder) throws IOException {
        this.folder = folder;
        postgres = EmbeddedPostgres.start(folder.resolve("postgres"));
        relay = new TcpRelay(databasePort());
        control = launch("control", "control", databasePort());
        controlPorts = control.awaitReady();
        start(0, 1);
    }

    TestTenant newTenant() {
        return controlPorts.newTenant();
    }

    TestTenant on(int node, TestTenant tenant) {
        return tenant.on(new Installation(controlPorts.admin(), edges.get(node), controlPorts.operatorKey()));
    }

    /** The nodes take turns while both are up. */
    TestTenant onAnyNode(int turn, TestTenant tenant) {
        TestTenant first = on(turn % 2, tenant);
        return first.bursar().edge() == null ? on(1 - turn % 2, tenant) : first;
    }

    TcpRelay relay() {
        return relay;
    }

    JdbcClient database() {
        DatabaseAddress address = postgres.address();
        return JdbcClient.create(new DriverManagerDataSource(
                address.jdbcUrl(), address.user(), address.password().reveal()));
    }

    void start(int... which) throws IOException {
        for (int node : which) {
            nodes[node] = launch("node" + node, "edge,worker", node == 0 ? relay.port() : databasePort());
        }
        for (int node : which) {
            Installation ports = nodes[node].awaitReady();
            assertThat(ports.admin()).isNull();
            edges.set(node, ports.edge());
        }
    }

    void kill(int node) throws InterruptedException {
        edges.set(node, null);
        nodes[node].killHard();
    }

    /** As a deployment does, with a grace period of one second. */
    void stop(int node) throws InterruptedException {
        edges.set(node, null);
        nodes[node].close();
    }

    boolean isUp(int node) {
        return edges.get(node) != null;
    }

    /** Its supervisor starts it again. */
    void crashDatabase() throws IOException {
        ProcessHandle postmaster = ProcessHandle.of(
                        Long.parseLong(Files.readAllLines(folder.resolve("postgres/data/postmaster.pid"))
                                .get(0)))
                .orElseThrow();
        List<ProcessHandle> backends = postmaster.children().toList();
        postmaster.destroyForcibly();
        backends.forEach(ProcessHandle::destroyForcibly);
    }

    private int databasePort() {
        return URI.create(postgres.address().toString()).getPort();
    }

    private JarProcess launch(String name, String roles, int port) throws IOException {
        String url = "postgresql://%s:%s@127.0.0.1:%d/postgres"
                .formatted(
                        postgres.address().user(), postgres.address().password().reveal(), port);
        return new JarProcess(
                folder.resolve(name),
                Map.of(
                        "BURSAR_DATABASE_URL",
                        url,
                        "BURSAR_MASTER_KEY",
                        "22".repeat(32),
                        "BURSAR_SHUTDOWN_GRACE_SECONDS",
                        "1",
                        "BURSAR_BUDGET_WAIT_SECONDS",
                        "2"),
                "--port=0",
                "--admin-port=0",
                "--roles=" + roles);
    }

    @Override
    public void close() throws Exception {
        for (JarProcess process : List.of(nodes[0], nodes[1], control)) {
            process.killHard();
        }
        relay.close();
        postgres.close();
    }
}
