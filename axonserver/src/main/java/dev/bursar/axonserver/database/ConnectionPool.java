package dev.bursar.axonserver.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.SQLExceptionOverride;
import com.zaxxer.hikari.util.DriverDataSource;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.node.PriorityThread;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.AbstractDataSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** The node's connections. Some are kept for {@link PriorityThread}s, so that no other work can leave calls without one. */
public final class ConnectionPool extends AbstractDataSource implements AutoCloseable {
    /** More than the admin port runs requests at once. */
    private static final int SHARED_CONNECTIONS = 24;

    private static final int PRIORITY_CONNECTIONS = 8;

    private final HikariDataSource shared;
    private final HikariDataSource priority;

    private ConnectionPool(HikariDataSource shared, HikariDataSource priority) {
        this.shared = shared;
        this.priority = priority;
    }

    /** Opens the database and brings its schema up to date. */
    public static ConnectionPool open(DatabaseAddress address) {
        try {
            address.connect().close();
        } catch (SQLException failure) {
            throw new StartupFailure("Cannot connect to " + address + ": " + Schema.reasonOf(failure), failure);
        }
        HikariDataSource shared = newPool("database", address, SHARED_CONNECTIONS);
        try {
            Schema.migrate(shared);
            return new ConnectionPool(shared, newPool("database-priority", address, PRIORITY_CONNECTIONS));
        } catch (RuntimeException failure) {
            shared.close();
            throw failure;
        }
    }

    @Override
    public Connection getConnection() throws SQLException {
        return (PriorityThread.isCurrent() ? priority : shared).getConnection();
    }

    @Override
    public Connection getConnection(String user, String password) throws SQLException {
        throw new SQLFeatureNotSupportedException("The pool signs in as one user.");
    }

    /** Replaces idle connections now, and the others when they are given back. */
    public void renewConnections() {
        shared.getHikariPoolMXBean().softEvictConnections();
        priority.getHikariPoolMXBean().softEvictConnections();
    }

    @Override
    public void close() {
        priority.close();
        shared.close();
    }

    private static HikariDataSource newPool(String name, DatabaseAddress address, int maxConnections) {
        HikariConfig config = new HikariConfig();
        config.setPoolName(name);
        config.setDataSource(sourceOf(address));
        config.setMaximumPoolSize(maxConnections);
        config.setMinimumIdle(3);
        config.setConnectionTimeout(2_000);
        config.setValidationTimeout(1_000);
        // The append lock relies on a new snapshot per statement, and an acknowledged commit must be on disk.
        config.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
        // A node that is cut off in the middle of a transaction must not keep its locks from the others.
        config.setConnectionInitSql(
                "set idle_in_transaction_session_timeout = '15s'; "
                        + "select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'");
        // A session that began read-only stays so, also once the database takes writes again.
        config.setExceptionOverride(new SQLExceptionOverride() {
            @java.lang.Override
            public SQLExceptionOverride.Override adjudicate(SQLException failure) {
                return StoreFailures.isReadOnly(failure)
                        ? SQLExceptionOverride.Override.MUST_EVICT
                        : SQLExceptionOverride.Override.CONTINUE_EVICT;
            }
        });
        return new HikariDataSource(config);
    }

    private static DataSource sourceOf(DatabaseAddress address) {
        return new DelegatingDataSource(
                new DriverDataSource(address.jdbcUrl(), null, address.driverProperties(), null, null)) {
            @Override
            public Connection getConnection() throws SQLException {
                try {
                    return super.getConnection();
                } catch (SQLException failure) {
                    throw address.explain(failure);
                }
            }
        };
    }
}
