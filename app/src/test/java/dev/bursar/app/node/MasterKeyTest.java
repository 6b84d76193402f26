package dev.bursar.app.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAws;
import dev.bursar.app.support.FakeVault;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.OwnDatabase;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Each test has a database of its own, since a master key belongs to all of one. */
class MasterKeyTest extends EndToEndTest {
    private static final String PATH = "/v1/operator/master-key";
    private static final String OLD = "aa".repeat(32);
    private static final String NEW = "bb".repeat(32);
    private static final String KMS = "aws-kms://arn:aws:kms:eu-west-1:111122223333:key/1234abcd";
    private static final Set<Role> ALL = EnumSet.allOf(Role.class);

    private final OwnDatabase database = OwnDatabase.create();

    @TempDir
    private Path folder;

    private Node start(String name, Set<Role> roles, String masterKey, Map<String, String> more) {
        Map<String, String> variables = new HashMap<>(more);
        variables.put("BURSAR_MASTER_KEY", masterKey);
        return database.start(folder.resolve(name), roles, variables);
    }

    private List<TestTenant> tenantsOn(Installation bursar, int count) {
        List<TestTenant> tenants =
                Stream.generate(bursar::newTenant).limit(count).toList();
        tenants.forEach(each -> each.addModel(provider));
        return tenants;
    }

    private static JsonNode awaitEnd(Installation bursar) {
        return await().atMost(Duration.ofSeconds(60))
                .until(
                        () -> bursar.operator().get(PATH).expect(200),
                        progress -> !progress.path("rotating").asBoolean());
    }

    @Test
    void aRotationOnTwoNodesUnderTrafficFailsNoCall() throws IOException {
        List<TestTenant> tenants;
        try (Node node = start("a", ALL, OLD, Map.of("BURSAR_MASTER_KEY_NEW", NEW));
                Node peer = start("b", Set.of(Role.EDGE), OLD, Map.of())) {
            Installation bursar = SharedNode.installationOf(node);
            tenants = tenantsOn(bursar, 8);
            bursar.operator().post(PATH + "/rotate", "").expectProblem(409, "new_master_key_missing");
            Files.writeString(folder.resolve("b/master.key.new"), NEW + "\r\n");
            AtomicBoolean done = new AtomicBoolean();

            // Saving the key again makes the next call read and unwrap the data key, and new tenants make new ones.
            List<Integer> rounds = concurrently(4, worker -> {
                int round = 0;
                if (worker == 0) {
                    try {
                        await().until(() ->
                                bursar.operator().post(PATH + "/rotate", "").status() == 202);
                        return awaitEnd(bursar).path("generation").asInt();
                    } finally {
                        done.set(true);
                    }
                }
                for (; !done.get() || round < 2; round++) {
                    TestTenant caller = worker == 1 ? tenantsOn(bursar, 1).get(0) : tenants.get(worker + round % 3 * 2);
                    caller.addCredential(provider);
                    caller.chat().expect(200);
                    caller.on(SharedNode.installationOf(peer)).chat().expect(200);
                }
                return round;
            });

            assertThat(rounds.get(0)).isEqualTo(2);
            assertThat(awaitEnd(bursar).path("data_keys").asInt()).isGreaterThan(9);
            bursar.operator().post(PATH + "/rotate", "").expectProblem(409, "new_master_key_missing");
        }

        assertThatThrownBy(() -> start("c", ALL, OLD, Map.of()))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContaining("rotated");
        try (Node node = start("c", ALL, NEW, Map.of())) {
            tenants.forEach(
                    each -> each.on(SharedNode.installationOf(node)).chat().expect(200));
        }
        assertThat(database.jdbc()
                        .sql("select type from event where type like 'MasterKey%' order by position")
                        .query(String.class)
                        .list())
                .containsExactly("MasterKeyRotationStarted", "MasterKeyRotationCompleted");
    }

    @Test
    void dataKeysMoveFromKmsToTransitAndEachBindsThemToTheirTenant() {
        try (FakeAws aws = new FakeAws();
                FakeVault vault = new FakeVault()) {
            Map<String, String> both = new HashMap<>(aws.variables());
            both.putAll(vault.variables());
            both.put("BURSAR_MASTER_KEY_NEW", FakeVault.MASTER_KEY);
            List<TestTenant> tenants;
            try (Node node = start("a", ALL, KMS, both)) {
                Installation bursar = SharedNode.installationOf(node);
                tenants = tenantsOn(bursar, 3);
                tenants.get(0).chat().expect(200);
                int asked = aws.calls().size();
                tenants.get(0).chat().expect(200);
                assertThat(aws.calls()).hasSize(asked);
                expectSwappedKeyToBeNoticed(tenants.get(0), tenants.get(1));
                bursar.operator().delete("/v1/tenants/" + tenants.get(1).id()).expect(204);

                bursar.operator().post(PATH + "/rotate", "").expect(202);

                assertThat(awaitEnd(bursar).path("master_key_id").asString()).isEqualTo(FakeVault.MASTER_KEY);
                expectSwappedKeyToBeNoticed(tenants.get(0), tenants.get(2));
            }

            try (Node node = start("a", ALL, FakeVault.MASTER_KEY, vault.variables())) {
                TestTenant first = tenants.get(0).on(SharedNode.installationOf(node));
                vault.play(call -> call.reply(503, Client.json("{'errors':['Vault is sealed']}")));
                assertThat(first.chat().expectError(503, "key_service_unavailable"))
                        .contains("Vault", "503");
                vault.play(vault::answer);
                first.chat().expect(200);
                assertThat(first.admin().get("/v1/audit/incidents").json().path("data"))
                        .isEmpty();
            }
        }
    }

    private void expectSwappedKeyToBeNoticed(TestTenant from, TestTenant to) {
        database.jdbc()
                .sql(
                        "update vault_data_key set wrapped_key = (select wrapped_key from vault_data_key where tenant_id = ?) where tenant_id = ?")
                .params(from.id(), to.id())
                .update();

        assertThat(to.chat().expectError(500, "secret_unreadable")).contains("data key");
    }

    @Test
    void aKeyServiceThatCannotBeUsedStopsTheStartWithItsCause() {
        try (FakeVault vault = new FakeVault()) {
            Map<String, String> wrongToken = new HashMap<>(vault.variables());
            wrongToken.put("BURSAR_VAULT_TOKEN", "hvs.wrong");

            assertThatThrownBy(() -> start("a", ALL, FakeVault.MASTER_KEY, wrongToken))
                    .isInstanceOf(StartupFailure.class)
                    .hasMessageContaining("403");
            assertThatThrownBy(() -> start("a", ALL, FakeVault.MASTER_KEY, Map.of()))
                    .hasMessageContaining("BURSAR_VAULT_ADDR");
            assertThatThrownBy(() -> start("a", ALL, KMS, Map.of())).hasMessageContaining("BURSAR_AWS_ACCESS_KEY_ID");
            assertThat(database.jdbc().sql("select * from master_key").query().listOfRows())
                    .isEmpty();
        }
    }
}
