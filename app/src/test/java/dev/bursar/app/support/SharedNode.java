package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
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
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.util.FileSystemUtils;
import org.springframework.util.function.ThrowingSupplier;

/** The one Bursar, on its embedded PostgreSQL, that the tests in this JVM share. Each test has tenants of its own. */
public final class SharedNode {
    static {
        BlockingCalls.watch();
    }

    public static final TestClock CLOCK = new TestClock();
    public static final String MASTER_KEY = "11".repeat(32);
    private static final String OPERATOR_KEY = "operator-key-for-tests";
    private static final Path FOLDER = newFolder();
    public static final FakeAws AWS = new FakeAws();
    public static final FakeIdentityProvider IDENTITY = new FakeIdentityProvider();
    public static final GreenMail MAIL = new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_SMTP));

    public static final Node NODE = start(FOLDER, EnumSet.allOf(Role.class), surroundings());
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

    /** Without denials, which change nothing. */
    public static long changeCount(TestTenant tenant) {
        return database()
                .sql("select count(*) from event where strpos(payload, ?) > 0 and type <> 'AccessDenied'")
                .param(tenant.id())
                .query(Long.class)
                .single();
    }

    /** Another node on the same database, reached through the given port. */
    public static Node startPeer(Path folder, Set<Role> roles, int databasePort, Map<String, String> variables) {
        Map<String, String> all = new HashMap<>(variables);
        all.put("BURSAR_DATABASE_URL", databaseUrl(databasePort, "postgres"));
        return start(folder, roles, all);
    }

    static String databaseUrl(int port, String name) {
        DatabaseAddress address = NODE.part(DatabaseAddress.class);
        return "postgresql://%s:%s@127.0.0.1:%d/%s"
                .formatted(address.user(), address.password().reveal(), port, name);
    }

    /** The tables in which any row has this text, plain or as bytes. */
    public static List<String> tablesHolding(String text) {
        return database()
                .sql("select tablename from pg_tables where schemaname = 'public'")
                .query(String.class)
                .list()
                .stream()
                .filter(table -> database()
                        .sql("select exists (select from " + table
                                + " whole where strpos(whole::text, ?) > 0 or strpos(whole::text, ?) > 0)")
                        .params(text, HexFormat.of().formatHex(text.getBytes(UTF_8)))
                        .query(Boolean.class)
                        .single())
                .toList();
    }

    public static int databasePort() {
        return URI.create(NODE.part(DatabaseAddress.class).toString()).getPort();
    }

    public static Installation installationOf(Node node) {
        return new Installation(
                Client.at(node.adminPort().orElse(0)), Client.at(node.edgePort().orElse(0)), OPERATOR_KEY);
    }

    /** A mail server that wants a password, an identity provider, and dummy identities for the server in AWS and Kubernetes. */
    private static Map<String, String> surroundings() {
        MAIL.start();
        MAIL.setUser("bursar@example.com", "bursar", "p@ss");
        Map<String, String> variables = new HashMap<>(AWS.variables());
        variables.put(
                "BURSAR_SMTP_URL",
                "smtp://bursar:p%40ss@127.0.0.1:" + MAIL.getSmtp().getPort());
        variables.putAll(IDENTITY.variables());
        variables.put("BURSAR_BUDGET_WAIT_SECONDS", "2");
        variables.put("BURSAR_SMTP_FROM", "Bursar <bursar@example.com>");
        variables.put("BURSAR_CA_FILE", TestCertificate.pemFile().toString());
        variables.put(
                "BURSAR_KUBERNETES_TOKEN_FILE",
                ThrowingSupplier.of(() -> Files.writeString(FOLDER.resolve("token"), FakeVault.KUBERNETES_TOKEN))
                        .get()
                        .toString());
        return variables;
    }

    public static Node start(Path folder, Set<Role> roles, Map<String, String> moreVariables) {
        Map<String, String> variables = new HashMap<>(moreVariables);
        variables.put("BURSAR_OPERATOR_KEY", OPERATOR_KEY);
        variables.putIfAbsent("BURSAR_MASTER_KEY", MASTER_KEY);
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
