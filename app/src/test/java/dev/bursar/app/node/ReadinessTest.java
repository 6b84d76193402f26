package dev.bursar.app.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.OwnDatabase;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.node.Role;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadinessTest {
    private static OwnDatabase database;
    private static Node node;
    private static Installation bursar;

    private final TestTenant tenant = bursar.newTenant();

    @BeforeAll
    static void start(@TempDir Path folder) {
        database = OwnDatabase.create();
        node = database.start(folder, EnumSet.allOf(Role.class), Map.of());
        bursar = SharedNode.installationOf(node);
        sql("create function disk_full() returns trigger language plpgsql as 'begin raise disk_full; end'");
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void aFullDiskFailsReadinessWithNoTrafficUntilThereIsRoom() {
        sql("create trigger full_disk before insert on event for each row execute function disk_full()");

        expectUnready("disk is full");
        bursar.edge().get("/health/live").expect(200);
        sql("drop trigger full_disk on event");

        expectRecovery();
    }

    @Test
    void aReadOnlyDatabaseFailsReadinessUntilItTakesWritesAgain() {
        tenant.chat("demo", "").expect(200);
        SharedNode.database()
                .sql("alter database " + database.name() + " set default_transaction_read_only = on")
                .update();
        SharedNode.database()
                .sql("select pg_terminate_backend(pid) from pg_stat_activity where datname = ?")
                .param(database.name())
                .query()
                .listOfRows();

        expectUnready("read-only");
        SharedNode.database()
                .sql("alter database " + database.name() + " reset default_transaction_read_only")
                .update();

        expectRecovery();
    }

    @Test
    void oneTenantsFaultyLedgerLeavesTheNodeReady() {
        TestTenant other = bursar.newTenant();
        sql(
                "create trigger one_ledger before insert on event for each row when (new.aggregate_id = 'ledger_%s') execute function disk_full()"
                        .formatted(tenant.id()));

        tenant.chat("demo", "").expectError(503, "store_unavailable");

        bursar.edge().get("/health").expect(200);
        other.chat("demo", "").expect(200);
        sql("drop trigger one_ledger on event");
        tenant.chat("demo", "").expect(200);
    }

    @Test
    void aColdKeyIsServedWhileOtherWorkHoldsEveryConnectionThatItCanGet() throws SQLException {
        List<Connection> held = new ArrayList<>();
        try {
            assertThatThrownBy(() -> {
                        while (held.size() < 100) {
                            held.add(node.part(DataSource.class).getConnection());
                        }
                    })
                    .isInstanceOf(SQLTransientConnectionException.class);

            tenant.chat("demo", "").expect(200);
            bursar.edge().get("/health").expect(200);
        } finally {
            for (Connection connection : held) {
                connection.close();
            }
        }
    }

    private void expectUnready(String cause) {
        await().untilAsserted(() -> {
            for (Client port : List.of(bursar.edge(), bursar.admin())) {
                for (String path : List.of("/health", "/health/ready")) {
                    assertThat(port.get(path).expect(503).toString()).contains(cause);
                }
            }
            assertThat(bursar.operator()
                            .get("/v1/health/deep")
                            .expect(503)
                            .at("/ledger/detail")
                            .asString())
                    .contains(cause);
            assertThat(bursar.operator().get("/metrics").text()).contains("bursar_store_up 0.0");
            assertThat(tenant.chat("demo", "").expect(503).toString()).contains(cause);
            assertThat(tenant.admin()
                            .post("/v1/api-keys", "{'name':'new'}")
                            .expect(503)
                            .toString())
                    .contains(cause);
        });
    }

    private void expectRecovery() {
        await().untilAsserted(() -> bursar.edge().get("/health").expect(200));
        bursar.admin().get("/health/ready").expect(200);
        tenant.chat("demo", "").expect(200);
        tenant.admin().post("/v1/api-keys", "{'name':'new'}").expect(201);
        assertThat(database.jdbc()
                        .sql("select type from event")
                        .query(String.class)
                        .list())
                .doesNotContain("Probe");
    }

    private static void sql(String statement) {
        database.jdbc().sql(statement).update();
    }
}
