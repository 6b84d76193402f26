package dev.bursar.app.support;

import dev.bursar.app.node.Node;
import dev.bursar.app.node.Settings;
import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.util.FileSystemUtils;

/** The one Bursar, on its embedded PostgreSQL, that the tests in this JVM share. Each test has tenants of its own. */
public final class SharedNode {
    public static final TestClock CLOCK = new TestClock();
    public static final String MASTER_KEY = "11".repeat(32);
    private static final String OPERATOR_KEY = "operator-key-for-tests";
    private static final Path FOLDER = newFolder();

    public static final Node NODE = start(FOLDER, EnumSet.allOf(Role.class), Map.of());
    public static final Installation BURSAR = installationOf(NODE);

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            NODE.close();
            FileSystemUtils.deleteRecursively(FOLDER.toFile());
        }));
    }

    private SharedNode() {}

    public static JdbcClient database() {
        return NODE.part(JdbcClient.class);
    }

    public static long eventCount(TestTenant tenant) {
        return database()
                .sql("select count(*) from event where strpos(payload, ?) > 0")
                .param(tenant.id())
                .query(Long.class)
                .single();
    }

    /** Another node on the same database, reached through the given port. */
    public static Node startPeer(Path folder, Set<Role> roles, int databasePort) {
        DatabaseAddress address = NODE.part(DatabaseAddress.class);
        String url = "postgresql://%s:%s@127.0.0.1:%d/postgres"
                .formatted(address.user(), address.password().reveal(), databasePort);
        return start(folder, roles, Map.of("BURSAR_DATABASE_URL", url));
    }

    public static int databasePort() {
        return URI.create(NODE.part(DatabaseAddress.class).toString()).getPort();
    }

    public static Installation installationOf(Node node) {
        return new Installation(
                Client.at(node.adminPort().orElse(0)), Client.at(node.edgePort().orElse(0)), OPERATOR_KEY);
    }

    private static Node start(Path folder, Set<Role> roles, Map<String, String> moreVariables) {
        Map<String, String> variables = new HashMap<>(moreVariables);
        variables.put("BURSAR_OPERATOR_KEY", OPERATOR_KEY);
        variables.put("BURSAR_MASTER_KEY", MASTER_KEY);
        variables.put("BURSAR_ALLOW_PRIVATE_HOSTS", "127.0.0.1");
        Node node = new Node(new Settings(folder, "127.0.0.1", 0, 0, new Roles(roles), variables), CLOCK);
        node.start();
        return node;
    }

    private static Path newFolder() {
        try {
            return Files.createTempDirectory("bursar-test");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
