package dev.bursar.app.analytics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Rebuilds;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.query.rebuild.ProjectionStates;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Random traffic from a fixed seed, and every way of adding it up. */
class BooksTest extends EndToEndTest {
    private final Random random = new Random(20_261_220);
    private final Client admin = tenant.admin();

    private JsonNode usage(String query) {
        return admin.get("/v1/usage?limit=1000&" + query).expect(200).path("data");
    }

    private static long sum(Stream<JsonNode> rows, String field) {
        return rows.mapToLong(row -> row.path(field).asLong(0)).sum();
    }

    private String makeTraffic() {
        tenant.addModel(provider);
        String budget = tenant.addBudget("1000");
        List<TestTenant> keys = List.of(
                tenant,
                tenant.withNewKey("'workspace_id':'" + tenant.addWorkspace("team") + "'"),
                tenant.withNewKey("'member_id':'" + tenant.addMember("member") + "'"));
        for (int step = 0; step < 60; step++) {
            int input = 1 + random.nextInt(50);
            String usage = Client.json(
                    "{'prompt_tokens':%d,'completion_tokens':%d,'prompt_tokens_details':{'cached_tokens':%d}}",
                    input, random.nextInt(900), random.nextInt(input));
            provider.onCall(
                    random.nextInt(8) == 0 ? call -> call.reply(500, "") : call -> FakeOpenAi.answer(call, usage));
            keys.get(random.nextInt(keys.size()))
                    .edge()
                    .with(
                            "x-bursar-metadata",
                            Client.json("{'team':'t%d','feature':'f%d'}", random.nextInt(3), random.nextInt(2)))
                    .with("x-bursar-role", random.nextBoolean() ? "planner" : "writer")
                    .with("x-bursar-config", Client.json("{'cache':{'mode':'simple','max_age':86400}}"))
                    .send(
                            "POST",
                            TestTenant.CHAT,
                            TestTenant.chatBody("gpt", "'max_tokens':1000,'seed':" + random.nextInt(25)));
            SharedNode.CLOCK.advance(Duration.ofMinutes(random.nextInt(70)));
            if (step % 25 == 24) {
                admin.post(
                                "/v1/usage/reprice",
                                "{'upstream_model':'gpt-4o-2024-08-06','reason':'r','pricing':{'input_usd':'%d.000001','output_usd':%d}}",
                                random.nextInt(9),
                                random.nextInt(30))
                        .expect(200);
            }
        }
        return budget;
    }

    private void expectBooksToAgree(String budget) {
        List<JsonNode> records = tenant.records();
        long cost = sum(records.stream(), "cost_nanos_usd");
        tenant.expectBudget(budget, cost, 0);
        assertThat(sum(records.stream(), "saved_nanos_usd")).isPositive();
        assertThat(admin.get("/v1/invoices/preview?from=2000-01-01&to=9000-01-01")
                        .expect(200)
                        .path("total_nanos_usd")
                        .asLong())
                .isEqualTo(cost)
                .isPositive();
        for (String dimension : List.of(
                "api_key_id",
                "workspace_id",
                "member_id",
                "provider",
                "model",
                "credential_id",
                "role",
                "feature",
                "status",
                "metadata.team")) {
            for (String measure : List.of("cost_nanos_usd", "input_tokens", "cache_read_tokens", "saved_nanos_usd")) {
                assertThat(sumsBy(
                                usage("group_by=" + dimension).valueStream(),
                                row -> row.path(dimension).toString(),
                                measure))
                        .as(dimension)
                        .isEqualTo(sumsBy(
                                records.stream(),
                                record -> record.at("/" + dimension.replace('.', '/'))
                                        .toString(),
                                measure));
            }
        }
        expectSpansToAgree(records);
    }

    private void expectSpansToAgree(List<JsonNode> records) {
        for (String name : List.of("UTC", "Asia/Kathmandu", "America/St_Johns", "-09:00")) {
            Instant from = Instant.parse(
                    records.get(40 + random.nextInt(15)).path("at").asString());
            for (ChronoUnit unit : List.of(ChronoUnit.HOURS, ChronoUnit.DAYS)) {
                assertThat(sumsBy(
                                usage("from=" + from + "&timezone=" + name + "&granularity="
                                                + (unit == ChronoUnit.DAYS ? "day" : "hour"))
                                        .valueStream(),
                                row -> row.path("bucket").asString(),
                                "cost_nanos_usd"))
                        .as(name)
                        .isEqualTo(sumsBy(
                                records.stream()
                                        .filter(record -> !Instant.parse(
                                                        record.path("at").asString())
                                                .isBefore(from)),
                                record -> Instant.parse(record.path("at").asString())
                                        .atZone(ZoneId.of(name))
                                        .truncatedTo(unit)
                                        .toInstant()
                                        .toString(),
                                "cost_nanos_usd"));
            }
        }
        assertThat(sum(usage("metadata.team=t1&granularity=month").valueStream(), "requests"))
                .isEqualTo(records.stream()
                        .filter(record -> record.at("/metadata/team").asString().equals("t1"))
                        .count());
    }

    private static Map<String, Long> sumsBy(Stream<JsonNode> rows, Function<JsonNode, String> key, String measure) {
        return rows.collect(Collectors.groupingBy(
                key, Collectors.summingLong(row -> row.path(measure).asLong(0))));
    }

    @Test
    void rollupsRecordsAndTheLedgerAgreeBeforeAndAfterARebuild() {
        String budget = makeTraffic();
        expectBooksToAgree(budget);
        List<JsonNode> records = tenant.records();
        JsonNode log = admin.get("/v1/audit/log").expect(200);
        for (String damage : List.of(
                "delete from usage_record where status = 'failed' and",
                "update usage_hourly set cost_nanos_usd = 7 where",
                "delete from audit_change where",
                "delete from limit_view where")) {
            assertThat(SharedNode.database()
                            .sql(damage + " tenant_id = ?")
                            .param(tenant.id())
                            .update())
                    .isPositive();
        }

        assertThat(Rebuilds.of(tenant.bursar(), "usage", "configuration"))
                .extractingByKeys("usage", "configuration")
                .allMatch(rebuild -> rebuild.path("rows_added").asInt() > 0);

        expectBooksToAgree(budget);
        assertThat(tenant.records()).isEqualTo(records);
        assertThat(admin.get("/v1/audit/log").expect(200)).isEqualTo(log);
    }

    @Test
    void keysCapsAndChangesKeepWorkingDuringARebuild() {
        tenant.addModel(provider);
        String budget = tenant.addBudget("0.1");
        Client operator = tenant.bursar().operator();
        operator.post("/v1/operator/projections/rebuild", "").expect(202);
        List<String> workspaces = new ArrayList<>();
        do {
            assertThat(tenant.chat().status()).isEqualTo(workspaces.size() < 6 ? 200 : 402);
            workspaces.add(tenant.addWorkspace("w" + workspaces.size()));
            LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
        } while (workspaces.size() < 7
                || operator.get("/v1/operator/projections").text().contains("\"rebuilding\":true"));

        assertThat(Rebuilds.finished(tenant.bursar()).values())
                .allMatch(rebuild -> rebuild.path("error").isNull()
                        && rebuild.path("events_done").asLong() > 0);
        assertThat(tenant.ids("/v1/workspaces?limit=1000")).containsExactlyElementsOf(workspaces);
        tenant.expectBudget(budget, 6 * TestTenant.CALL_COST, 0);
        assertThat(tenant.records()).hasSize(6);
    }

    @Test
    void everyReadModelBelongsToAProjection() {
        List<String> rebuilt = SharedNode.NODE.part(ProjectionStates.class).projections().stream()
                .flatMap(projection -> projection.tables().stream())
                .toList();
        assertThat(SharedNode.database()
                        .sql(
                                "select tablename from pg_tables where schemaname = 'public' and tablename !~ '^(vault|master_key|notification|idempot|flyway|event|projection)'")
                        .query(String.class)
                        .list())
                .containsAll(rebuilt)
                .filteredOn(table -> !rebuilt.contains(table))
                .containsExactlyInAnyOrder("snapshot", "audit_cursor", "audit_checkpoint", "reporting_role");
    }
}
