package dev.bursar.axonserver.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.StartupFailure;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;

/** Opens the database and brings its schema up to date. */
public final class ConnectionPool {
    /** More than all threads that use the database, so that slow reports cannot leave the ledger without one. */
    private static final int MAX_CONNECTIONS = 32;

    private ConnectionPool() {}

    public static HikariDataSource open(DatabaseAddress address) {
        try {
            address.connect().close();
        } catch (SQLException failure) {
            throw new StartupFailure("Cannot connect to " + address + ": " + firstLine(failure), failure);
        }
        HikariConfig config = new HikariConfig();
        config.setPoolName("database");
        config.setJdbcUrl(address.jdbcUrl());
        config.setDataSourceProperties(address.driverProperties());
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
        HikariDataSource pool = new HikariDataSource(config);
        try {
            migrate(pool, address);
        } catch (RuntimeException failure) {
            pool.close();
            throw failure;
        }
        return pool;
    }

    private static void migrate(DataSource pool, DatabaseAddress address) {
        try {
            // By default Flyway ignores migrations that it does not know, and would let old code loose on new data.
            Flyway.configure()
                    .dataSource(pool)
                    .ignoreMigrationPatterns(new String[0])
                    .load()
                    .migrate();
        } catch (FlywayException failure) {
            String reason = Causes.find(failure, SQLException.class)
                    .map(ConnectionPool::firstLine)
                    .orElse(firstLine(failure));
            throw new StartupFailure(
                    "Cannot use " + address + "; it must be empty, or made by this or an earlier version of Bursar: "
                            + reason,
                    failure);
        }
    }

    private static String firstLine(Exception failure) {
        return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    }
}
