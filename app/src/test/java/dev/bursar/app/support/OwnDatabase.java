package dev.bursar.app.support;

import dev.bursar.app.node.Node;
import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.node.Role;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A new database in the shared PostgreSQL, for a test that changes what belongs to a whole installation. */
public record OwnDatabase(String name) {
    public static OwnDatabase create() {
        OwnDatabase database = new OwnDatabase(Ids.next("test"));
        SharedNode.database().sql("create database " + database.name).update();
        return database;
    }

    public String url() {
        return SharedNode.databaseUrl(SharedNode.databasePort(), name);
    }

    public DataSource dataSource() {
        DatabaseAddress address = DatabaseAddress.parse(url());
        return new DriverManagerDataSource(
                address.toString().replaceFirst("^.*?//(.*@)?", "jdbc:postgresql://"),
                address.user(),
                address.password().reveal());
    }

    public JdbcClient jdbc() {
        return JdbcClient.create(dataSource());
    }

    public Node start(Path folder, Set<Role> roles, Map<String, String> variables) {
        Map<String, String> all = new HashMap<>(variables);
        all.put("BURSAR_DATABASE_URL", url());
        return SharedNode.start(folder, roles, all);
    }
}
