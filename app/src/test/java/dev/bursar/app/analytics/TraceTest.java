package dev.bursar.app.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class TraceTest extends EndToEndTest {
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final String PARENT = "00f067aa0ba902b7";
    private static final String TRACEPARENT = "00-" + TRACE + "-" + PARENT + "-01";

    private final Client edge = tenant.edge();
    private final String credential = tenant.addModel(provider);

    private static Reply chat(Client client) {
        return client.send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", ""));
    }

    private JsonNode recordOf(Reply reply) {
        reply.expect(200);
        return tenant.admin()
                .get("/v1/requests/" + reply.header("x-bursar-request-id"))
                .expect(200)
                .path("call");
    }

    private Client inSpan(String id, String parent) {
        return edge.with("x-portkey-trace-id", "job 7")
                .with("x-bursar-span-id", id)
                .with("x-bursar-parent-span-id", parent);
    }

    private Reply contentOf(String id) {
        return tenant.admin().get("/v1/requests/" + id + "/content");
    }

    @Test
    void explicitHeadersStandOverTraceparentAndMetadataOverBaggage() {
        Client w3c = edge.with("traceparent", TRACEPARENT);
        JsonNode record = recordOf(chat(w3c.with("baggage", "user=al%20ice;p=1, env=prod,broken,nul=%00")
                .with("x-bursar-metadata", "{\"env\":\"test\"}")));

        assertThat(Stream.of("trace_id", "parent_span_id", "span_name")
                        .map(name -> record.path("trace").path(name).asString()))
                .containsExactly(TRACE, PARENT, "POST /v1/chat/completions");
        assertThat(record.at("/trace/span_id").asString()).matches("[0-9a-f]{16}");
        assertThat(record.at("/metadata/user").asString()).isEqualTo("al ice");
        assertThat(record.path("metadata").has("nul")).isFalse();
        assertThat(record.at("/metadata/env").asString()).isEqualTo("test");
        assertThat(recordOf(chat(w3c.with("x-bursar-trace-id", "mine").with("x-bursar-span-id", "11")))
                        .path("trace"))
                .isEqualTo(Client.tree("{'trace_id':'mine','span_id':'11','parent_span_id':null,'span_name':null}"));
        assertThat(chat(edge.with("x-bursar-span-name", "x".repeat(129))).expectError(400, "invalid_request"))
                .contains("x-bursar-span-name");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x",
                "00-00000000000000000000000000000000-" + PARENT + "-01",
                "ff-" + TRACE + "-" + PARENT + "-01",
                "00-" + TRACE + "-" + PARENT + "-zz",
                TRACEPARENT + "-more"
            })
    void aMalformedTraceparentIsIgnored(String header) {
        Reply reply = chat(edge.with("traceparent", header));

        assertThat(recordOf(reply).path("trace").isNull()).isTrue();
        assertThat(reply.header("x-bursar-trace-id")).isEqualTo(reply.header("x-bursar-request-id"));
    }

    @Test
    void theTreeHasCallsTriesLogsFeedbackAndCosts() {
        edge.post(
                        "/v1/logs",
                        "[{'request':{'url':'https://example.com'},'response':{'status':200,'response_time':900},'metadata':{'traceId':'job 7','spanId':'agent','spanName':'Agent','step':1}}]")
                .expect(200);
        chat(inSpan("plan", "agent")).expect(200);
        AtomicInteger tries = new AtomicInteger();
        provider.onCall(call -> {
            if (tries.getAndIncrement() == 0) {
                call.reply(503, "");
            } else {
                provider.answerAsUsual(call);
            }
        });
        chat(inSpan("act", "plan").with("x-bursar-config", "{\"retry\":{\"attempts\":1}}"))
                .expect(200);
        edge.post("/v1/feedback", "{'trace_id':'job 7','value':-3,'weight':0.5}")
                .expect(200);

        JsonNode trace = tenant.admin().get("/v1/traces/job%207").expect(200);
        assertThat(Stream.of(
                                "/cost_nanos_usd",
                                "/spans/0/total_cost_nanos_usd",
                                "/spans/0/children/0/children/0/total_cost_nanos_usd")
                        .map(path -> trace.at(path).asLong() / TestTenant.CALL_COST))
                .containsExactly(2L, 2L, 1L);
        assertThat(trace.path("spans"))
                .singleElement()
                .satisfies(root -> assertThat(root.path("name").asString()).isEqualTo("Agent"));
        assertThat(trace.at("/spans/0/children/0/children/0/children"))
                .extracting(
                        span -> span.path("kind").asString(),
                        span -> span.path("http_status").asInt())
                .containsExactly(tuple("attempt", 503), tuple("attempt", 200));
        assertThat(trace.at("/feedback/0/value").asInt()).isEqualTo(-3);
        assertThat(tenant.admin()
                        .get("/v1/traces")
                        .expect(200)
                        .at("/data/0/calls")
                        .asInt())
                .isEqualTo(2);
        tenant.withNewKey("'scopes':['*'],'workspace_id':'" + tenant.addWorkspace("other") + "'")
                .admin()
                .get("/v1/traces/job%207")
                .expect(404);
    }

    @Test
    void aTracesIdCanHaveASlashAndADisabledTenantAddsNothing() {
        chat(edge.with("x-bursar-trace-id", "jobs/42")).expect(200);
        assertThat(tenant.admin()
                        .get("/v1/traces/jobs%2F42")
                        .expect(200)
                        .path("calls")
                        .asInt())
                .isOne();

        tenant.setStanding("'mode':'disabled'").expect(200);
        edge.post("/v1/feedback", "{'trace_id':'jobs/42','value':1}").expectError(403, "ai_disabled");
    }

    @Test
    void spansThatFormALoopAreEachShownOnce() {
        Stream.of(inSpan("a", "b"), inSpan("b", "a"), inSpan("c", "c"))
                .forEach(client -> chat(client).expect(200));

        assertThat(tenant.admin().get("/v1/traces/job%207").expect(200).findValuesAsString("span_id"))
                .containsExactlyInAnyOrder("a", "b", "c");
    }

    @Test
    void aCallThatOnlyTriedACredentialHasUsedIt() {
        provider.onCall(call -> call.reply(500, ""));
        try (FakeOpenAi spare = new FakeOpenAi.Compatible()) {
            String other = tenant.addModel("gpt", spare, FakeOpenAi.MODEL);
            String config = "{'strategy':{'mode':'fallback'},'targets':[{'virtual_key':'%s'},{'virtual_key':'%s'}]}";
            chat(edge.with("x-bursar-config", Client.json(config, credential, other)))
                    .expect(200);

            assertThat(tenant.admin()
                            .get("/v1/credentials/" + credential + "/calls?version=1")
                            .expect(200)
                            .path("data"))
                    .extracting(
                            call -> call.path("credential_id").asString(),
                            call -> call.path("cost_nanos_usd").asLong())
                    .containsExactly(tuple(other, 0L));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "feedback|{'value':1}|trace_id",
                "feedback|{'trace_id':'t','value':11}|value",
                "feedback|{'trace_id':'t','value':1,'weight':2}|weight",
                "logs|[{'response':{'status':'ok'}}]|[0].response.status",
                "logs|{'request':{},'metadata':{'traceId':'a\\u0000'}}|metadata.traceId",
                "logs|[]|1 to 100"
            })
    void aBadLogOrFeedbackIsNamed(String route, String body, String field) {
        assertThat(edge.post("/v1/" + route, body).expectError(400, "invalid_request"))
                .contains(field);
    }

    @Test
    void contentIsKeptOnlyWhenAskedForEncryptedAndForAWhile() {
        String unasked = chat(edge).header("x-bursar-request-id");
        tenant.admin().patch("/v1/tenant", "{'capture_content_days':1}").expect(200);
        tenant.create(
                "/v1/guardrails",
                "{'name':'g','type':'personal_data','detect':['email'],'action':'redact','attached_to':'tenant'}");
        String optedOut = chat(edge.with("x-bursar-debug", "false")).header("x-bursar-request-id");
        String phrase = UUID.randomUUID().toString().replaceAll("\\d", "x");
        List<String> ids = Stream.of(false, true)
                .map(stream -> edge.post(
                                TestTenant.CHAT,
                                "{'model':'gpt','stream':%s,'messages':[{'role':'user','content':'%s ada@example.com'}]}",
                                stream,
                                phrase)
                        .header("x-bursar-request-id"))
                .toList();
        String log = edge.post("/v1/logs", "{'request':{'body':{'q':'%s'}}}", phrase)
                .expect(200)
                .at("/log_ids/0")
                .asString();

        await().untilAsserted(() -> assertThat(
                        contentOf(log).expect(200).path("request").asString())
                .contains(phrase));
        for (String id : ids) {
            JsonNode content = await().until(() -> contentOf(id), reply -> reply.status() == 200)
                    .json();
            assertThat(content.path("request").asString()).contains(phrase).doesNotContain("ada@example.com");
            assertThat(content.path("response").asString()).contains("世界");
        }
        assertThat(Stream.of(unasked, optedOut).map(id -> contentOf(id).status()))
                .containsOnly(404);
        assertThat(SharedNode.tablesHolding(phrase)).isEmpty();
        tenant.withNewKey("'scopes':['*'],'workspace_id':'" + tenant.addWorkspace("other") + "'")
                .admin()
                .get("/v1/requests/" + log + "/content")
                .expect(404);
        SharedNode.CLOCK.advance(Duration.ofHours(25));
        contentOf(log).expect(404);
    }
}
