package dev.bursar.app.jar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.FakeVault;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.TestTenant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class MasterKeyIT {
    private static final String PATH = "/v1/operator/master-key";

    private static JsonNode awaitProgress(Installation bursar, Predicate<JsonNode> condition) {
        return await().atMost(Duration.ofSeconds(60))
                .until(() -> bursar.operator().get(PATH).expect(200), condition);
    }

    private static void rotateToAGeneratedKey(Installation bursar, Path data) throws IOException {
        String first = Files.readString(data.resolve("master.key"));
        bursar.operator().post(PATH + "/rotate", "").expect(202);
        await().atMost(Duration.ofSeconds(30))
                .until(() -> !Files.readString(data.resolve("master.key")).equals(first));
        assertThat(data.resolve("master.key.old-1")).hasContent(first);
    }

    @Test
    void aRotationThatIsKilledHalfWayIsFinishedByTheNextStart(@TempDir Path folder) throws Exception {
        Path data = folder.resolve("data");
        try (FakeOpenAi provider = new FakeOpenAi();
                FakeVault vault = new FakeVault()) {
            List<TestTenant> tenants;
            try (JarProcess jar = new JarProcess(data, vault.variables())) {
                Installation bursar = jar.awaitReady();
                tenants = Stream.generate(bursar::newTenant).limit(6).toList();
                tenants.forEach(tenant -> tenant.addModel(provider));
                rotateToAGeneratedKey(bursar, data);

                // The probe and three data keys get through. The platform has one too.
                vault.play(call -> {
                    if (vault.calls().stream()
                                    .filter(seen -> seen.target().contains("/encrypt/"))
                                    .count()
                            > 4) {
                        call.hang();
                    }
                    vault.answer(call);
                });
                Files.writeString(data.resolve("master.key.new"), FakeVault.MASTER_KEY);
                bursar.operator().post(PATH + "/rotate", "").expect(202);
                assertThat(awaitProgress(
                                        bursar,
                                        progress -> progress.path("remaining").asInt() == 4)
                                .path("data_keys")
                                .asInt())
                        .isEqualTo(7);
                bursar.operator().post(PATH + "/rotate", "").expectProblem(409, "rotation_in_progress");
                jar.killHard();
            }
            vault.play(vault::answer);

            try (JarProcess jar = new JarProcess(data, vault.variables())) {
                Installation bursar = jar.awaitReady();

                tenants.forEach(tenant -> tenant.on(bursar).chat().expect(200));
                assertThat(awaitProgress(
                                        bursar,
                                        progress -> !progress.path("rotating").asBoolean())
                                .path("generation")
                                .asInt())
                        .isEqualTo(3);
                await().until(() -> Files.readString(data.resolve("master.key")).equals(FakeVault.MASTER_KEY));
                assertThat(jar.output()).doesNotContain("ERROR", FakeVault.TOKEN);
            }
        }
    }
}
