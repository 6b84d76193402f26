package dev.bursar.app.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.node.Node;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.OwnDatabase;
import dev.bursar.app.support.Rebuilds;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.node.Role;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetentionTest extends EndToEndTest {
    private final OwnDatabase database = OwnDatabase.create();

    @Test
    void oldRecordsAndDenialsGoWhileSumsAndTheChainStay(@TempDir Path folder) {
        try (Node node = database.start(
                folder,
                EnumSet.allOf(Role.class),
                Map.of("BURSAR_RETAIN_RECORDS_DAYS", "2", "BURSAR_RETAIN_DENIALS_DAYS", "1"))) {
            TestTenant own = SharedNode.installationOf(node).newTenant();
            Client admin = own.admin();
            own.addModel(provider);
            own.chat().expect(200);
            admin.withKey(own.apiKey()).get("/v1/budgets").expect(403);
            await().until(() -> own.ids("/v1/audit/log?type=AccessDenied").size() == 1);
            SharedNode.CLOCK.advance(Duration.ofDays(3));
            String kept = own.chat().header("x-bursar-request-id");

            await().untilAsserted(() -> {
                assertThat(own.records())
                        .extracting(record -> record.path("request_id").asString())
                        .containsExactly(kept);
                assertThat(List.of(own.ids("/v1/audit/log?type=AccessDenied"), own.ids("/v1/audit/incidents")))
                        .allMatch(List::isEmpty);
            });
            assertThat(admin.post("/v1/what-if", "{'pricing':{'input_usd':1}}").expectProblem(422, "validation_failed"))
                    .containsExactly("from");
            Rebuilds.expectNoDifference(own.bursar());
            assertThat(admin.get("/v1/usage")
                            .json()
                            .at("/data/0/cost_nanos_usd")
                            .asLong())
                    .isEqualTo(2 * TestTenant.CALL_COST);
            assertThat(admin.get("/v1/usage?group_by=metadata.team").expectProblem(422, "validation_failed"))
                    .containsExactly("from");
            await().atMost(Duration.ofSeconds(30))
                    .alias("a checkpoint that nobody asked for")
                    .until(() -> !admin.get("/v1/audit/checkpoints")
                            .json()
                            .path("data")
                            .isEmpty());
            assertThat(admin.get("/v1/audit/export").text()).contains("AccessDenied");

            expectDeepHealthToNoticeABrokenVault(own.bursar());
        }
    }

    private void expectDeepHealthToNoticeABrokenVault(Installation bursar) {
        database.jdbc()
                .sql("update vault_data_key set wrapped_key = wrapped_key || wrapped_key where tenant_id = 'platform'")
                .update();
        assertThat(bursar.operator()
                        .get("/v1/health/deep")
                        .expect(503)
                        .at("/credentials/status")
                        .asString())
                .isEqualTo("down");
    }
}
