package dev.bursar.app.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Offer;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Ids;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.databind.JsonNode;

class ReportsTest extends EndToEndTest {
    private static final long COST = TestTenant.CALL_COST;
    private static final String DOUBLE = "'pricing':{'input_usd':6,'output_usd':30}";

    private final Client admin = tenant.admin();
    private final String credential = tenant.addModel(provider);

    private Reply call(String team) {
        return tenant.edge()
                .with("x-bursar-metadata", Client.json("{'team':'%s'}", team))
                .send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", "'max_tokens':1000"));
    }

    private JsonNode whatIf(String fields) {
        return admin.post("/v1/what-if", "{" + fields + "}").expect(200);
    }

    private JsonNode reprice(String fields) {
        return admin.post("/v1/usage/reprice", "{'reason':'wrong price'," + fields + "}")
                .expect(200);
    }

    @Test
    void percentilesAreWithinFivePercentOfTheRecords() {
        provider.onCall(call -> {
            Thread.sleep(call.body().path("seed").asLong() * 25);
            provider.answerAsUsual(call);
        });
        concurrently(20, index -> tenant.chat("gpt", "'seed':" + (index + 2)).expect(200));

        List<Long> sorted = tenant.records().stream()
                .map(record -> record.path("latency_ms").asLong())
                .sorted()
                .toList();
        JsonNode totals = admin.get("/v1/usage").json().at("/data/0");
        Map.of("p50", 9, "p90", 17, "p95", 18, "p99", 19)
                .forEach((name, rank) -> assertThat(
                                totals.path("latency_" + name + "_ms").asLong())
                        .isCloseTo(sorted.get(rank), Percentage.withPercentage(5)));
    }

    @Test
    void recordsAreLosslessAndTheirCsvIsSafe() {
        call("=1+1").expect(200);
        tenant.edge()
                .with("x-bursar-feature", "@SUM(A1)")
                .send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", ""))
                .expect(200);

        JsonNode record = tenant.records().get(0);
        assertThat(Json.API.readTree(record.path("raw_usage").asString()))
                .isEqualTo(Json.API.readTree(FakeOpenAi.USAGE));
        String[] lines = admin.get("/v1/usage/records?format=csv").text().split("\r\n");
        assertThat(lines[0].split(",")).containsExactlyInAnyOrderElementsOf(record.propertyNames());
        assertThat(lines).hasSize(3);
        assertThat(lines[1]).contains(",\"'@SUM(A1)\",");
        assertThat(admin.get("/v1/usage?group_by=metadata.team&format=csv").text())
                .startsWith("metadata.team,requests,")
                .contains("\r\n\"'=1+1\",1,");
    }

    @Test
    void aKeyHasItsSpendAndAnInvoiceItsMonthInAnyZone() {
        ZoneId zone = ZoneId.of("Asia/Kolkata");
        YearMonth month = YearMonth.from(SharedNode.CLOCK.instant().atZone(zone));
        SharedNode.CLOCK.advanceTo(
                month.plusMonths(2).atDay(1).atStartOfDay(zone).toInstant().minusSeconds(600));
        TestTenant key = tenant.withNewKey("'max_budget_usd':1");
        key.chat().expect(200);
        SharedNode.CLOCK.advance(Duration.ofMinutes(20));
        Stream.of(key, key, tenant).forEach(caller -> caller.chat().expect(200));

        assertThat(Stream.of("timezone=Asia/Kolkata&month=" + month.plusMonths(1), "timezone=Asia/Kolkata", "")
                        .map(query -> admin.get("/v1/invoices/preview?" + query)
                                .expect(200)
                                .path("total_nanos_usd")
                                .asLong()))
                .containsExactly(COST, 3 * COST, 4 * COST);
        JsonNode spend = admin.get("/v1/api-keys/" + key.apiKeyId() + "/spend?timezone=Asia/Kolkata")
                .expect(200);
        assertThat(Stream.of("/month_nanos_usd", "/lifetime_nanos_usd", "/budgets/0/spent_nanos_usd")
                        .map(path -> spend.at(path).asLong()))
                .containsExactly(2 * COST, 3 * COST, 3 * COST);
        JsonNode analytics = admin.get("/v1/api-keys/" + key.apiKeyId() + "/analytics?days=2&timezone=Asia/Kolkata")
                .expect(200);
        assertThat(analytics.path("by_day"))
                .extracting(day -> day.path("requests").asInt())
                .containsExactly(1, 2);
        assertThat(analytics.path("recent_requests")).hasSize(3);
    }

    @Test
    void aWhatIfRefusesTheCallsThatTheRealLimitThenRefuses() {
        List<String> teams = List.of("a", "a", "b", "a", "b", "b", "a");
        List<String> ids = teams.stream()
                .map(team -> {
                    SharedNode.CLOCK.advance(Duration.ofMillis(5));
                    return call(team).header("x-bursar-request-id");
                })
                .toList();
        String policy =
                "{'type':'cost','credit_limit':0.031,'conditions':[{'key':'model','value':'@openai/*'}],'group_by':[{'key':'metadata.team'}]}";
        long events = SharedNode.eventCount(tenant);

        JsonNode report = whatIf("'usage_limit':" + policy);
        assertThat(List.of(
                        report.path("paid_nanos_usd").asLong(),
                        report.path("would_pay_nanos_usd").asLong()))
                .containsExactly(7 * COST, 4 * COST);
        assertThat(whatIf(DOUBLE).path("would_pay_nanos_usd").asLong()).isEqualTo(14 * COST);
        assertThat(whatIf(DOUBLE + ",'budget':{'name':'b','owner_type':'tenant','period':'lifetime','amount_usd':0.1}")
                        .path("refused_requests")
                        .asInt())
                .isEqualTo(4);
        assertThat(whatIf("'metadata':{'team':'b'},'rate_limit':{'type':'requests','unit':'rpd','value':1}")
                        .path("refused_requests")
                        .asInt())
                .isEqualTo(2);
        assertThat(SharedNode.eventCount(tenant)).isEqualTo(events);

        tenant.create("/v1/policies/usage-limits", policy);
        assertThat(report.path("refused").findValuesAsString("request_id"))
                .hasSize(3)
                .isEqualTo(IntStream.range(0, teams.size())
                        .filter(index -> call(teams.get(index)).status() == 412)
                        .mapToObj(ids::get)
                        .toList());
    }

    @Test
    void aWhatIfsLimitsAllStandFromTheFirstCallAlthoughOneRefusesIt() {
        Instant midnight =
                SharedNode.CLOCK.instant().truncatedTo(ChronoUnit.DAYS).plus(Duration.ofDays(2));
        SharedNode.CLOCK.advanceTo(midnight.minusSeconds(600));
        call("a").expect(200);
        SharedNode.CLOCK.advanceTo(midnight.plusSeconds(600));
        call("a").expect(200);
        call("a").expect(200);

        JsonNode report = whatIf(
                "'budget':{'name':'b','owner_type':'tenant','period':'lifetime','amount_usd':0,'end_at':'" + midnight
                        + "'},"
                        + "'quota':{'name':'q','owner_type':'tenant','period':'daily','metric':'requests','limit':1,'rollover':true}");

        assertThat(report.path("refused").findValuesAsString("refused_by")).containsExactly("budget");
    }

    @Test
    void aRepricingBooksCorrectionsOnceAndEditsNoEvent() {
        String budget = tenant.addBudget("0.1");
        String forgiven = tenant.addBudget("1");
        call("a").expect(200);
        admin.post("/v1/budgets/" + forgiven + "/reset", "").expect(200);
        call("a").expect(200);
        call("a").expect(200);
        List<String> before = admin.get("/v1/audit/export")
                .text()
                .lines()
                .filter(line -> line.startsWith("{\"hash"))
                .toList();

        assertThat(concurrently(
                        2,
                        index -> reprice("'upstream_model':'gpt-4o-2024-08-06'," + DOUBLE)
                                .path("change_nanos_usd")
                                .asLong()))
                .containsExactlyInAnyOrder(3 * COST, 0L);

        tenant.expectBudget(budget, 6 * COST, 0);
        tenant.expectBudget(forgiven, 4 * COST, 0);
        call("a").expectError(402, "budget_exceeded");
        assertThat(admin.get("/v1/audit/export").text().lines()).containsAll(before);
        reprice("'upstream_model':'gpt-4o-2024-08-06','pricing':{'input_usd':0,'output_usd':0}");
        tenant.expectBudget(forgiven, 0, 0);
        assertThat(tenant.records())
                .extracting(
                        record -> record.path("original_cost_nanos_usd").asLong(),
                        record -> record.path("cost_nanos_usd").asLong(),
                        record -> record.at("/price/output_nanos_usd").asLong())
                .containsOnly(tuple(COST, 0L, 0L));
        assertThat(admin.get("/v1/audit/log?type=UsageRepriced").json().path("data"))
                .extracting(entry -> entry.at("/before/cost_nanos_usd").asLong())
                .containsExactly(6 * COST, 3 * COST);
        call("a").expect(200);
    }

    @Test
    void anUnpricedCallGetsAPriceAndOnlyTheOperatorRepricesItsOwnKeys() {
        tenant.create("/v1/models", "{'name':'new','credential_id':'%s','upstream_model':'unpriced'}", credential);
        tenant.chat("new", "").expect(200);
        assertThat(reprice("'upstream_model':'unpriced','pricing':{'input_usd':1}")
                        .path("not_covered")
                        .asInt())
                .isOne();
        reprice("'upstream_model':'unpriced'," + DOUBLE);
        JsonNode totals = admin.get("/v1/usage").json().at("/data/0");
        assertThat(List.of(
                        totals.path("unpriced_requests").asLong(),
                        totals.path("cost_nanos_usd").asLong()))
                .containsExactly(0L, 2 * COST);

        try (Offer offer = new Offer()) {
            TestTenant customer = tenant.bursar().newTenant();
            Offer.subscribe(customer, "'calls_limit':9");
            offer.callAs(customer).expect(200);
            String body = "{'upstream_model':'" + FakeOpenAi.MODEL + "','reason':'r'," + DOUBLE + "}";
            String path = "/v1/operator/tenants/" + customer.id();
            assertThat(customer.admin()
                            .post("/v1/usage/reprice", body)
                            .expect(200)
                            .path("calls")
                            .asInt())
                    .isZero();
            tenant.bursar().operator().post(path + "/usage/reprice", body).expect(200);
            assertThat(tenant.bursar()
                            .operator()
                            .get(path + "/invoices/preview?key_owner=platform")
                            .expect(200)
                            .path("total_nanos_usd")
                            .asLong())
                    .isEqualTo(2 * COST);
        }
    }

    @Test
    void aRepricingAtTheSamePriceKeepsAProvidersWaiver() {
        try (FakeAnthropic anthropic = new FakeAnthropic()) {
            tenant.addModel("claude", anthropic, "claude-sonnet-4-5");
            anthropic.onCall(
                    call -> call.ok(
                            "{'id':'msg_1','type':'message','role':'assistant','model':'m','content':[],'stop_reason':'refusal','usage':{'input_tokens':10,'output_tokens':0}}"));
            tenant.chat("claude", "").expect(200);

            assertThat(reprice("'upstream_model':'claude-sonnet-4-5'," + DOUBLE))
                    .isEqualTo(Client.tree("{'calls':1,'repriced':0,'not_covered':0,'change_nanos_usd':0}"));
        }
    }

    @Test
    void groupsArePagedWithoutRepeatWhileNewOnesCome() {
        Stream.of("m", "x", "").forEach(this::call);
        tenant.chat();
        List<String> teams = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            JsonNode page = admin.get(
                            "/v1/usage?limit=1&granularity=month&group_by=model,metadata.team&cursor=" + cursor)
                    .expect(200);
            teams.add(page.at("/data/0/metadata.team").stringValue(null));
            cursor = page.path("next_cursor").stringValue(null);
            if (teams.size() == 3) {
                call("a");
            }
        }

        assertThat(teams).containsExactly(null, "", "m", "x");
    }

    private static void expectNoOtherRights(JdbcClient bi) {
        assertThat(bi.sql(
                                "select relname from pg_class where relnamespace = 'public'::regnamespace and relkind in ('r', 'v') and has_table_privilege(oid, 'select, insert, update, delete')")
                        .query(String.class)
                        .list())
                .hasSize(5)
                .allMatch(view -> view.startsWith("report_"));
        assertThat(bi.sql("select has_table_privilege('report_calls', 'insert, update, delete')")
                        .query(Boolean.class)
                        .single())
                .isFalse();
        bi.sql("set default_transaction_read_only = off").update();
        for (String forbidden :
                List.of("select * from vault_secret", "delete from report_usage_hourly", "select lock_event_log()")) {
            assertThatThrownBy(() -> bi.sql(forbidden).update()).rootCause().hasMessageContaining("permission denied");
        }
    }

    @Test
    void aReportingRoleReadsItsTenantsViewsAndNoTable() throws SQLException {
        call("a").expect(200);
        tenant.bursar().newTenant().chat("demo", "").expect(200);
        assertThat(tenant.records()).hasSize(1);
        String name = Ids.next("bi");
        Client operator = tenant.bursar().operator();
        JsonNode role = operator.post(
                        "/v1/operator/reporting-roles", "{'name':'%s','tenant_id':'%s'}", name, tenant.id())
                .expect(201);
        operator.post("/v1/operator/reporting-roles", "{'name':'%s'}", name).expectProblem(409, "already_exists");

        try (Connection connection = DriverManager.getConnection(
                "jdbc:" + role.path("database_url").asString(),
                name,
                role.path("password").asString())) {
            JdbcClient bi = JdbcClient.create(
                    new org.springframework.jdbc.datasource.SingleConnectionDataSource(connection, true));
            for (String view : List.of(
                    "report_calls", "report_usage_hourly", "report_names", "report_limits", "report_audit_log")) {
                assertThat(bi.sql("select distinct tenant_id from " + view)
                                .query(String.class)
                                .list())
                        .as(view)
                        .containsExactly(tenant.id());
            }
            assertThat(bi.sql(
                                    "select name || ' ' || cost_nanos_usd from report_usage_hourly join report_names on id = api_key_id")
                            .query(String.class)
                            .single())
                    .isEqualTo("app " + COST);
            expectNoOtherRights(bi);
            bi.sql("create temporary table in_the_way ()").update();
            operator.delete("/v1/operator/reporting-roles/" + name).expect(204);
            assertThatThrownBy(
                            () -> bi.sql("select * from report_calls").query().listOfRows())
                    .rootCause()
                    .hasMessageContaining("permission denied");
        }
        assertThat(tenant.ids("/v1/audit/log?resource_type=reporting_role")).hasSize(2);
        operator.delete("/v1/operator/reporting-roles/bursar").expectProblem(404, "not_found");
    }

    @ParameterizedTest
    @CsvSource({
        "usage?timezone=Mars,timezone",
        "usage?group_by=metadata.,group_by[0]",
        "usage?key_owner=me,key_owner",
        "usage?group_by=model&cursor=5b5d,cursor",
        "invoices/preview?month=2030-13,month",
        "invoices/preview?from=2030-01-01,to",
        "traces?cursor=x,cursor"
    })
    void aBadFilterIsNamed(String query, String field) {
        assertThat(admin.get("/v1/" + query).expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
