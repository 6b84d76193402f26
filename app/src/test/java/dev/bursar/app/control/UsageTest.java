package dev.bursar.app.control;

import static dev.bursar.app.support.TestTenant.CALL_COST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.kernel.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class UsageTest extends EndToEndTest {
    private final String credential = tenant.addModel(provider);

    private JsonNode totals(String query) {
        return tenant.admin().get("/v1/usage?" + query).expect(200).path("data");
    }

    @Test
    void ungroupedTotalsAreOneRowEvenWithNoCalls() {
        assertThat(totals("")).singleElement().isEqualTo(Json.API.readTree(Client.json("""
                {'requests':0,'errors':0,'unpriced_requests':0,'input_tokens':0,'output_tokens':0,'cache_read_tokens':0,
                 'cache_write_tokens':0,'reasoning_tokens':0,'cost_nanos_usd':0,'cache_hits':0,'saved_nanos_usd':0,
                'latency_p50_ms':null,'latency_p90_ms':null,'latency_p95_ms':null,'latency_p99_ms':null}""")));
    }

    @Test
    void totalsOfAnySpanEqualTheRecordsInIt() {
        for (int call = 0; call < 8; call++) {
            tenant.chat().expect(200);
            SharedNode.CLOCK.advance(Duration.ofMinutes(25));
        }
        List<Instant> times = tenant.records().stream()
                .map(record -> Instant.parse(record.path("at").asString()))
                .sorted()
                .toList();
        List<Instant> bounds = times.stream()
                .flatMap(time -> Stream.of(time, time.truncatedTo(ChronoUnit.HOURS)))
                .distinct()
                .toList();

        for (Instant from : bounds) {
            for (Instant to : bounds.stream().filter(to -> !to.isBefore(from)).toList()) {
                long calls = times.stream()
                        .filter(time -> !time.isBefore(from) && time.isBefore(to))
                        .count();
                assertThat(totals("from=" + from + "&to=" + to)
                                .get(0)
                                .path("cost_nanos_usd")
                                .asLong())
                        .as("%s to %s", from, to)
                        .isEqualTo(calls * CALL_COST);
            }
        }
        assertThat(totals("granularity=hour"))
                .extracting(row -> Instant.parse(row.path("bucket").asString()))
                .containsExactlyElementsOf(times.stream()
                        .map(time -> time.truncatedTo(ChronoUnit.HOURS))
                        .distinct()
                        .toList());
    }

    @Test
    void usageIsGroupedAndFiltered() {
        String requestId = tenant.chat().header("x-bursar-request-id");
        tenant.chat("demo", "");
        provider.onCall(call -> call.reply(500, ""));
        tenant.chat();

        assertThat(totals("group_by=model,credential_id"))
                .extracting(
                        row -> row.path("model").asString(),
                        row -> row.path("credential_id").stringValue(null),
                        row -> row.path("requests").asInt(),
                        row -> row.path("errors").asInt())
                .containsExactly(tuple("demo", null, 1, 0), tuple("gpt", credential, 2, 1));
        assertThat(totals("provider=openai&status=succeeded")
                        .get(0)
                        .path("requests")
                        .asInt())
                .isOne();
        assertThat(tenant.records())
                .extracting(record -> record.path("status").asString())
                .containsExactly("failed", "succeeded", "succeeded");
        assertThat(tenant.admin()
                        .get("/v1/usage/records?request_id=" + requestId)
                        .json()
                        .path("data"))
                .containsExactly(tenant.records().get(2));
    }

    @Test
    void recordsOfOneInstantArePagedWithoutLossOrRepeat() {
        concurrently(30, index -> tenant.chat().expect(200));
        List<JsonNode> paged = new ArrayList<>();

        for (String cursor = ""; cursor != null; ) {
            JsonNode page = tenant.admin()
                    .get("/v1/usage/records?limit=1&cursor=" + cursor)
                    .expect(200);
            paged.add(page.at("/data/0"));
            cursor = page.path("next_cursor").stringValue(null);
        }

        assertThat(paged).hasSize(30).isEqualTo(tenant.records());
    }

    @Test
    void csvIsSafeInASpreadsheet() {
        tenant.create(
                "/v1/models",
                "{'name':'=SUM(1,\\'2\\')','credential_id':'%s','upstream_model':'unpriced'}",
                credential);
        tenant.chat("=SUM(1,\\\"2\\\")", "").expect(200);

        Reply csv = tenant.admin().get("/v1/usage?group_by=model&format=csv");

        assertThat(csv.header("content-type")).startsWith("text/csv");
        String latency = "," + totals("").get(0).path("latency_p50_ms");
        assertThat(csv.text().split("\r\n"))
                .containsExactly(
                        "model,requests,errors,unpriced_requests,input_tokens,output_tokens,cache_read_tokens,cache_write_tokens,reasoning_tokens,cost_nanos_usd,cache_hits,saved_nanos_usd,latency_p50_ms,latency_p90_ms,latency_p95_ms,latency_p99_ms",
                        "\"'=SUM(1,\"\"2\"\")\",1,0,1,10,1000,0,0,0,0,0,0" + latency.repeat(4));
    }

    @ParameterizedTest
    @CsvSource({
        "group_by=colour,group_by[0]",
        "from=yesterday,from",
        "from=2030-01-02&to=2030-01-01,from",
        "granularity=age,granularity",
        "modle=gpt,modle"
    })
    void aBadFilterIsNamed(String query, String field) {
        assertThat(tenant.admin().get("/v1/usage?" + query).expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
