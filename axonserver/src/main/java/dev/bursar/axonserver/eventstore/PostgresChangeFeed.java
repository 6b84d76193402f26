package dev.bursar.axonserver.eventstore;

import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.incident.IncidentEvent;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.trace.TraceEvent;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.axonframework.eventhandling.EventMessage;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Carries configuration changes between nodes by LISTEN and NOTIFY. */
public final class PostgresChangeFeed implements ChangeFeed, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PostgresChangeFeed.class);
    private static final String CHANNEL = "bursar_changes";
    private static final TenantId EVERYONE = new TenantId("*");
    private static final int HEARTBEAT_MILLIS = 250;
    /** A connection can die without a sound, so the feed counts as live only just after a round trip. */
    private static final long TRUST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final DatabaseAddress address;
    private final JdbcClient jdbc;
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final Thread thread = new Thread(this::listenUntilClosed, "change-feed");
    private volatile long trustedUntil = System.nanoTime();
    private volatile @Nullable Refusal outage;
    private volatile boolean closed;

    public PostgresChangeFeed(DatabaseAddress address, DataSource dataSource) {
        this.address = address;
        this.jdbc = JdbcClient.create(dataSource);
    }

    public void start() {
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void subscribe(Listener listener) {
        listeners.add(listener);
    }

    @Override
    public boolean isLive() {
        return trustedUntil - System.nanoTime() > 0;
    }

    @Override
    public void requireConnected() {
        Refusal known = outage;
        if (known != null) {
            throw known;
        }
    }

    /** Call this in the transaction that makes the change. */
    public void announce(List<? extends EventMessage<?>> events) {
        events.stream()
                .filter(event ->
                        !(event.getPayload() instanceof IncidentEvent || event.getPayload() instanceof TraceEvent))
                .map(event -> ((Event) event.getPayload()).stamp().tenantId())
                .distinct()
                .forEach(this::announce);
    }

    @Override
    public void announceAll() {
        notifyNodes(EVERYONE);
    }

    private void announce(TenantId tenantId) {
        notifyNodes(tenantId);
        AfterCommit.run(() -> deliver(tenantId));
    }

    private void notifyNodes(TenantId tenantId) {
        jdbc.sql("select pg_notify(?, ?)")
                .params(CHANNEL, tenantId.value())
                .query()
                .listOfRows();
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
    }

    private void listenUntilClosed() {

        while (!closed) {
            try (Connection connection = address.connect();
                    Statement statement = connection.createStatement()) {
                connection.setNetworkTimeout(Runnable::run, 5_000);
                statement.execute("listen " + CHANNEL);
                listeners.forEach(Listener::anythingChanged);
                outage = null;
                relay(connection.unwrap(PGConnection.class), statement);
            } catch (SQLException failure) {
                trustedUntil = System.nanoTime();
                if (outage == null && !closed) {
                    LOG.warn("Lost the change feed; caches are off until it is back: {}", failure.getMessage());
                }
                outage = StoreFailures.outageIn(failure).orElseGet(Refusal::storeUnavailable);
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(HEARTBEAT_MILLIS));
            }
        }
    }

    private void relay(PGConnection connection, Statement heartbeat) throws SQLException {
        while (!closed) {
            long sent = System.nanoTime();
            heartbeat.execute("");
            deliver(connection.getNotifications());
            trustedUntil = sent + TRUST_NANOS;
            deliver(connection.getNotifications(HEARTBEAT_MILLIS));
        }
    }

    private void deliver(PGNotification[] notifications) {
        for (PGNotification notification : notifications) {
            deliver(new TenantId(notification.getParameter()));
        }
    }

    /** Tells this node's listeners. */
    public void deliver(TenantId tenantId) {
        listeners.forEach(
                tenantId.equals(EVERYONE) ? Listener::anythingChanged : listener -> listener.tenantChanged(tenantId));
    }
}
