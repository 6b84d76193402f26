package dev.bursar.app.routing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.Inbox;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class GuardrailTest extends TwoProvidersTest {
    private static final String KEY = "sk-proj-abcdefghijklmnopqrstuvwx";

    private String attach(String fields) {
        return tenant.create("/v1/guardrails", "{'name':'g','attached_to':'tenant'," + fields + "}");
    }

    private static Reply say(Client client, String text) {
        return client.post(TestTenant.CHAT, "{'model':'gpt','messages':[{'role':'user','content':'%s'}]}", text);
    }

    private List<String> lastVerdicts() {
        return tenant.records()
                .get(0)
                .path("guardrails")
                .valueStream()
                .map(verdict -> verdict.path("stage").asString() + " "
                        + verdict.path("result").asString())
                .toList();
    }

    private void answerInPieces() {
        List<String> pieces = List.of("Write to ad", "a@exam", "ple.com today");
        provider.onCall(call -> FakeOpenAi.send(
                call,
                (call.streamed() ? pieces : List.of(String.join("", pieces)))
                        .stream()
                                .map(piece -> Client.json("{'content':'%s'}", piece))
                                .toList(),
                "stop",
                FakeOpenAi.USAGE));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "/v1/chat/completions|'messages':[{'role':'user','content':[{'type':'text','text':'%s'}]}]",
                "/v1/completions|'prompt':['%s']",
                "/v1/messages|'max_tokens':9,'messages':[{'role':'assistant','content':[{'type':'tool_use','id':'a','name':'f','input':{'type':'x','any':'%s'}}]}]",
                "/v1/messages/count_tokens|'system':'%s','messages':[]",
                "/v1/responses|'input':[{'type':'function_call_output','call_id':'a','output':'%s'}]",
                "/v1beta/models/gpt:generateContent|'contents':[{'parts':[{'functionResponse':{'name':'f','response':{'k':'%s'}}}]}]",
                "/v1/embeddings|'input':'%s'",
                "/v1/images/generations|'prompt':'%s'",
                "/v1/audio/speech|'input':'%s'",
                "/v1/moderations|'input':'%s'"
            })
    void aSecretIsBlockedOnEveryRouteBeforeItLeaves(String path, String fields) {
        attach("'type':'secrets'");

        Reply reply = tenant.edge().post(path, "{'model':'gpt'," + fields + "}", KEY);

        assertThat(reply.header("x-bursar-error-code")).isEqualTo("guardrail_blocked");
        assertThat(reply.text()).contains("api_key").doesNotContain(KEY);
        assertThat(provider.calls()).isEmpty();
        assertThat(lastVerdicts()).containsExactly("input blocked");
    }

    @Test
    void checksRunInOrderAndEachHasAVerdictWithoutTheText() {
        attach("'type':'personal_data','detect':['email'],'action':'redact'");
        attach("'type':'regex','patterns':['@example']");
        attach("'type':'regex','patterns':['(?i)project \\\\w+'],'action':'flag','stages':['input','output']");

        say(tenant.edge(), "Tell grace@example.com of Project Neon").expect(200);

        assertThat(provider.lastCall().body().at("/messages/0/content").asString())
                .isEqualTo("Tell [REDACTED] of Project Neon");
        assertThat(lastVerdicts()).containsExactly("input redacted", "input passed", "input flagged", "output passed");
        assertThat(SharedNode.tablesHolding("grace@example.com")).isEmpty();
    }

    @Test
    void aGuardrailBindsItsWorkspaceKeyOrConfigAndNoOthers() {
        String workspace = tenant.addWorkspace("w");
        TestTenant own = tenant.withNewKey("'scopes':['completions.write']");
        String id = tenant.create(
                "/v1/guardrails", "{'name':'g','type':'secrets','attached_to':['w','%s']}", own.apiKeyId());
        String config = save("'input_guardrails':['" + id + "']");

        Stream.of(
                        own.edge(),
                        tenant.withNewKey("'workspace_id':'" + workspace + "'").edge(),
                        tenant.edge().with("x-bursar-config", config))
                .forEach(client -> say(client, KEY).expectError(400, "guardrail_blocked"));
        say(tenant.edge(), KEY).expect(200);
        tenant.admin().delete("/v1/guardrails/" + id).expectProblem(409, "in_use");
        tenant.admin().patch("/v1/guardrails/" + id, "{'enabled':false}").expect(200);
        say(own.edge(), KEY).expect(200);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "/v1/chat/completions|'stream':true,'messages':[{'role':'user','content':'Hi'}]",
                "/v1/chat/completions|'messages':[{'role':'user','content':'Hi'}]",
                "/v1/messages|'stream':true,'max_tokens':2000,'messages':[{'role':'user','content':'Hi'}]",
                "/v1/responses|'stream':true,'input':'Hi'",
                "/v1beta/models/compat:streamGenerateContent|'contents':[{'parts':[{'text':'Hi'}]}]",
                "/v1beta/models/compat:streamGenerateContent?alt=sse|'contents':[{'parts':[{'text':'Hi'}]}]"
            })
    void aMatchThatSpansChunksIsRedactedOrBlockedAndTheAnswerIsStillCharged(String path, String fields) {
        String credential = tenant.create(
                "/v1/credentials",
                "{'provider':'openai_compat','api_key':'%s','base_url':'%s'}",
                provider.key(),
                provider.url());
        tenant.create(
                "/v1/models",
                "{'name':'compat','credential_id':'%s','upstream_model':'m','pricing':" + TestTenant.PRICING + "}",
                credential);
        String id = attach("'type':'personal_data','stages':'output','action':'redact'");
        answerInPieces();

        Reply redacted = tenant.edge().post(path, "{'model':'compat'," + fields + "}");
        tenant.admin().patch("/v1/guardrails/" + id, "{'action':'block'}").expect(200);
        Reply blocked = tenant.edge().post(path, "{'model':'compat'," + fields + "}");

        assertThat(redacted.text())
                .containsSubsequence("Write to [REDACTED]", " today")
                .doesNotContain("exam", "ple.com");
        assertThat(blocked.header("x-bursar-error-code")).isEqualTo("guardrail_blocked");
        assertThat(blocked.text()).doesNotContain("Write to");
        assertThat(lastVerdicts()).containsExactly("output blocked");
        assertThat(tenant.records())
                .allSatisfy(record -> assertThat(record.properties())
                        .containsAll(Client.tree("{'cost_nanos_usd':15030000,'estimated':false}")
                                .properties()));
    }

    @Test
    void aCheckThatOnlyFlagsLetsAStreamFlow() throws IOException {
        attach("'type':'personal_data','stages':'output','action':'flag'");
        CountDownLatch seen = new CountDownLatch(1);
        provider.onCall(call -> {
            call.frame(FakeOpenAi.textChunk("ada@exam"));
            seen.await();
            call.frame(FakeOpenAi.textChunk("ple.com"));
            FakeOpenAi.finish(call, FakeOpenAi.USAGE);
        });

        try (Socket socket = tenant.edge().open(TestTenant.CHAT, TestTenant.chatBody("gpt", "'stream':true"))) {
            BufferedReader reader = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            assertThat(reader.lines().anyMatch(line -> line.contains("ada@exam")))
                    .isTrue();
            seen.countDown();
            assertThat(reader.lines()
                            .takeWhile(line -> !line.contains("[DONE]"))
                            .filter(line -> line.contains("content")))
                    .singleElement()
                    .asString()
                    .contains("ple.com");
        }

        assertThat(lastVerdicts()).containsExactly("output flagged");
    }

    @Test
    void aCachedAnswerIsCheckedAgain() {
        answerInPieces();
        say(inline("'cache':{'mode':'simple'}"), "Hi").expect(200);
        attach("'type':'personal_data','stages':'output'");

        say(inline("'cache':{'mode':'simple'}"), "Hi").expectError(400, "guardrail_blocked");

        assertThat(provider.calls()).hasSize(1);
    }

    @Test
    void modelRulesFollowMetadataAndCoverEveryTarget() {
        String id = attach(
                "'type':'model_rules','rules':{'defaults':['gpt'],'metadata':{'tier':{'enterprise':['*'],'free':[]},'team':{'research':['"
                        + CLAUDE + "']}}}");
        BiFunction<String, String, Integer> status =
                (metadata, model) -> chat(tenant.edge().with("x-bursar-metadata", Client.json(metadata)), model, "")
                        .status();

        assertThat(List.of(
                        status.apply("{}", "gpt"),
                        status.apply("{'tier':'enterprise'}", "claude"),
                        status.apply("{'tier':'free','team':'research'}", "claude"),
                        status.apply("{'team':'research'}", "gpt"),
                        status.apply("{}", "claude")))
                .containsExactly(200, 200, 200, 403, 403);
        assertThat(lastVerdicts()).containsExactly("input blocked");
        provider.onCall(failing(500));
        chat(inline(BOTH), "gpt", "").expect(500);
        tenant.admin().patch("/v1/guardrails/" + id, "{'not':true}").expect(200);
        tenant.chat("openai/" + FakeOpenAi.MODEL, "").expectError(403, "model_not_allowed");
        assertThat(chat(inline(BOTH), "gpt", "").header("x-bursar-provider")).isEqualTo("anthropic");
    }

    @Test
    void anOutsideScannerCanPassObjectRedactOrBeDown() {
        try (FakeServer scanner = new FakeServer()) {
            JsonNode made = tenant.admin()
                    .post(
                            "/v1/guardrails",
                            "{'name':'g','attached_to':'tenant','type':'webhook','url':'%s/scan?token=hush-hush','action':'redact','timeout_ms':500}",
                            scanner.url())
                    .expect(201);
            scanner.play(call -> call.ok("{'verdict':false,'texts':['Clean']}"));
            say(tenant.edge(), "Dirty").expect(200);
            assertThat(provider.lastCall().text()).contains("Clean").doesNotContain("Dirty");
            FakeCall asked = scanner.calls().get(0);

            assertThat(asked.body().at("/texts/0").asString()).isEqualTo("Dirty");
            Inbox.expectSigned(asked, made.path("signing_secret").asString());
            scanner.play(call -> call.ok("{'verdict':false}"));
            say(tenant.edge(), "Dirty").expectError(400, "guardrail_blocked");

            for (FakeCall.Script fault : List.<FakeCall.Script>of(
                    failing(500), FakeCall::hang, FakeCall::cut, call -> call.ok("{'verdict':'yes'}"))) {
                scanner.play(fault);
                say(tenant.edge(), "Dirty").expectError(503, "guardrail_unavailable");
            }
            assertThat(lastVerdicts()).containsExactly("input failed_closed");
            tenant.admin()
                    .patch("/v1/guardrails/" + made.path("id").asString(), "{'fail_behavior':'fail_open'}")
                    .expect(200);
            say(tenant.edge(), "Dirty").expect(200);
            assertThat(lastVerdicts()).containsExactly("input failed_open");
            assertThat(SharedNode.tablesHolding("hush-hush")).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "patterns|'type':'regex'",
                "patterns[1]|'type':'regex','patterns':['a','(?<=a)b']",
                "rules|'type':'secrets','rules':{}",
                "url|'type':'webhook'",
                "action|'type':'model_rules','rules':{},'action':'redact'",
                "rules.metadata.a.b|'type':'model_rules','rules':{'metadata':{'a':{'b':'c'}}}"
            })
    void aBadFieldIsNamed(String field, String fields) {
        assertThat(tenant.admin()
                        .post("/v1/guardrails", "{'name':'g'," + fields + "}")
                        .expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
