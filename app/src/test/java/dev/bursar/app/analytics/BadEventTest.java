package dev.bursar.app.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.node.Node;
import dev.bursar.app.support.FakeAxonServer;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.OwnDatabase;
import dev.bursar.app.support.Rebuilds;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.node.Role;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class BadEventTest {

    private final OwnDatabase database = OwnDatabase.create();

    @TempDir
    Path folder;

    private Installation bursar;

    private Node start(Map<String, String> variables) {
        Node node = database.start(folder, EnumSet.allOf(Role.class), variables);
        bursar = SharedNode.installationOf(node);
        return node;
    }

    @Test
    void anEventThatCannotBeWrittenIsSkippedAloneAndReportedUntilARebuildTakesItIn() {
        try (Node node = start(Map.of())) {
            TestTenant unlucky = bursar.newTenant();
            TestTenant other = bursar.newTenant();
            sql("alter table usage_record add constraint picky check (tenant_id <> '" + unlucky.id() + "')");

            IntStream.range(0, 9)
                    .parallel()
                    .forEach(call ->
                            (call == 4 ? unlucky : other).chat("demo", "").expect(200));

            await().until(() -> other.records().size() == 8);
            expectReport("usage", "first_skipped", "picky", "skipped_events");
            assertThat(unlucky.records()).isEmpty();

            sql("alter table usage_record drop constraint picky");
            assertThat(Rebuilds.of(bursar, "usage").get("usage").path("error").isNull())
                    .isTrue();
            assertThat(unlucky.records()).hasSize(1);
            expectHealth("ok");
        }
    }

    @Test
    void anUnreadableEventStopsTheChainAndTheRebuildsVisiblyAndLosesNoRow() {
        try (Node node = start(Map.of())) {
            TestTenant tenant = bursar.newTenant();
            tenant.chat("demo", "").expect(200);
            tenant.awaitOnlyRecord();
            sql("update event set payload = '{' where type in ('UsageSettled', 'ApiKeyIssued')");

            assertThat(Rebuilds.of(bursar, "usage", "configuration"))
                    .extractingByKeys("usage", "configuration")
                    .allMatch(rebuild -> rebuild.path("error").asString().startsWith("The event at position"));
            assertThat(database.jdbc()
                            .sql("select count(*) from usage_record")
                            .query(Long.class)
                            .single())
                    .isOne();

            append("UsageSettled", "{");
            expectReport("usage", "first_skipped", "The event at position", "skipped_events");
            expectReport("audit_chain", "stopped_by", "The event at position", "stopped");
        }
    }

    @Test
    void anEventOfALaterVersionStopsTheProjectionVisiblyUntilItCanBeRead() {
        try (Node node = start(Map.of())) {
            TestTenant tenant = bursar.newTenant();
            append("UsageForeseen", "{\"stamp\":{\"tenant_id\":\"ten_stray\"}}");
            tenant.chat("demo", "").expect(200);

            expectReport("usage", "stopped_by", "cannot read UsageForeseen", "stopped");

            sql("delete from event where type = 'UsageForeseen'");
            await().atMost(Duration.ofSeconds(30)).until(() -> tenant.records().size() == 1);
            expectHealth("ok");
        }
    }

    @Test
    void onAxonServerToo() {
        try (FakeAxonServer server = new FakeAxonServer();
                Node node = start(server.variables())) {
            TestTenant tenant = bursar.newTenant();

            server.append("ledger_ten_stray", "UsageSettled", "{");
            tenant.chat("demo", "").expect(200);

            tenant.awaitOnlyRecord();
            expectReport("usage", "first_skipped", "The event at position", "skipped_events");
            expectReport("audit_chain", "stopped_by", "The event at position", "stopped");

            server.append("ledger_ten_other", "UsageForeseen", "{}");
            expectReport("usage", "stopped_by", "cannot read UsageForeseen", "stopped");
        }
    }

    private void expectReport(String projection, String field, String cause, String gauge) {
        await().untilAsserted(() -> assertThat(bursar.operator()
                        .get("/v1/operator/projections")
                        .expect(200)
                        .path("data"))
                .filteredOn(state -> state.path("name").asString().equals(projection))
                .singleElement()
                .satisfies(state -> assertThat(state.path(field).asString("")).contains(cause)));
        assertThat(expectHealth("degraded")).contains(cause);
        assertThat(bursar.operator().get("/metrics").text())
                .contains("bursar_projection_%s{projection=\"%s\"} 1.0".formatted(gauge, projection));
    }

    private String expectHealth(String status) {
        JsonNode health = bursar.operator().get("/v1/health/deep").expect(200).path("projections");
        assertThat(health.path("status").asString()).as("%s", health).isEqualTo(status);
        return health.path("detail").asString();
    }

    private void append(String type, String payload) {
        database.jdbc().sql("""
                insert into event (aggregate_id, aggregate_type, sequence, recorded_at, type, revision, payload)
                select 'ledger_ten_stray', 'Ledger', 0, now(), ?, '1', ? where (select lock_event_log())
                """).params(type, payload).update();
    }

    private void sql(String statement) {
        database.jdbc().sql(statement).update();
    }
}
