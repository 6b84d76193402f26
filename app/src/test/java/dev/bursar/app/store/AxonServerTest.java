package dev.bursar.app.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.app.node.Node;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAxonServer;
import dev.bursar.app.support.OwnDatabase;
import dev.bursar.app.support.Rebuilds;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TcpRelay;
import dev.bursar.app.support.TestTenant;
import dev.bursar.axonserver.remote.AxonServerLink;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Variables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AxonServerTest extends EndToEndTest {
    private final FakeAxonServer server = new FakeAxonServer();
    private final OwnDatabase database = OwnDatabase.create();

    @TempDir
    Path folder;

    @AfterEach
    void stopServer() {
        server.close();
    }

    @Test
    void twoNodesServeThroughItAndACapIsExactAcrossThem() {
        try (Node first = database.start(folder.resolve("a"), EnumSet.allOf(Role.class), server.variables());
                Node second = database.start(folder.resolve("b"), Set.of(Role.EDGE), server.variables())) {
            TestTenant remote = SharedNode.installationOf(first).newTenant();
            String credential = remote.addModel(provider);
            String budget = remote.addBudget("0.10");

            concurrently(30, index -> (index % 2 == 0 ? remote : remote.on(SharedNode.installationOf(second))).chat());

            assertThat(provider.calls()).hasSize(6);
            remote.expectBudget(budget, 6 * TestTenant.CALL_COST, 0);
            assertThat(remote.historyOf(credential)).containsExactly("CredentialCreated");
            assertThat(remote.admin()
                            .post("/v1/workspaces", "{'name':'a','slug':'a'}")
                            .status())
                    .isEqualTo(201);
            remote.admin().put("/v1/tenant/mode", "{'mode':'trial'}").expectProblem(409, "invalid_mode_transition");
            remote.admin()
                    .post("/v1/api-keys/" + remote.apiKeyId() + "/block", "")
                    .expect(200);
            remote.chat().expectError(401, "api_key_blocked");
            assertThat(remote.records()).hasSize(6).allMatch(record -> record.hasNonNull("price"));
            assertThat(remote.admin()
                            .get("/v1/audit/verify")
                            .expect(200)
                            .path("intact")
                            .asBoolean())
                    .isTrue();
            Rebuilds.expectNoDifference(remote.bursar());
            assertThat(server.routingKeysOf(remote.id())).hasSizeGreaterThan(30).containsOnly(remote.id());
            assertThat(Stream.of(credential, provider.key(), remote.apiKey()).map(server::hasHeard))
                    .containsExactly(true, false, false);
            assertThat(database.jdbc()
                            .sql("select count(*) from event")
                            .query(Long.class)
                            .single())
                    .isZero();
        }

        assertThatThrownBy(() -> database.start(folder.resolve("a"), Set.of(Role.EDGE), Map.of()))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContaining("events are in Axon Server");
    }

    @Test
    void aServerThatCannotBeReachedStopsTheStartWithItsAddress() throws IOException {
        try (TcpRelay refusing = new TcpRelay(SharedNode.databasePort())) {
            refusing.goDown();
            String address = "127.0.0.1:" + refusing.port();

            assertThatThrownBy(() -> database.start(
                            folder, Set.of(Role.EDGE), Map.of("BURSAR_AXON_SERVER", "grpc://" + address)))
                    .isInstanceOf(StartupFailure.class)
                    .hasMessageContaining("Cannot connect to Axon Server at " + address);
            assertThatThrownBy(() -> AxonServerLink.open(new Variables(Map.of("BURSAR_AXON_SERVER", address))))
                    .hasMessageContaining("must be grpc://");
        }
    }
}
