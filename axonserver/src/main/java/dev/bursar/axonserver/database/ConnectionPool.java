package dev.bursar.axonserver.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.SQLExceptionOverride;
import com.zaxxer.hikari.util.DriverDataSource;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.error.StoreFailures;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** Opens the database and brings its schema up to date. */
public final class ConnectionPool {
    /** More than all threads that use the database, so that slow reports cannot leave the ledger without one. */
    private static final int MAX_CONNECTIONS = 32;

    private ConnectionPool() {}

    public static HikariDataSource open(DatabaseAddress address) {
        try {
            address.connect().close();
        } catch (SQLException failure) {
            throw new StartupFailure("Cannot connect to " + address + ": " + Schema.reasonOf(failure), failure);
        }
        HikariConfig config = new HikariConfig();
        config.setPoolName("database");
        config.setDataSource(sourceOf(address));
        config.setMaximumPoolSize(MAX_CONNECTIONS);
        config.setMinimumIdle(4);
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
        HikariDataSource pool = new HikariDataSource(config);
        try {
            Schema.migrate(pool);
        } catch (RuntimeException failure) {
            pool.close();
            throw failure;
        }
        return pool;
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
