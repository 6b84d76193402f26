package dev.bursar.app.tool;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.TestTenant;
import dev.bursar.app.support.ToolServer;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.modern.client.McpClient;
import io.modelcontextprotocol.modern.client.transport.HttpClientMcpTransport;
import io.modelcontextprotocol.modern.client.transport.McpHttpRequestCustomizer;
import io.modelcontextprotocol.spec.McpError;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class McpGatewayTest extends ToolsTest {
    private static final Map<String, Object> ZURICH = Map.of("city", "Zürich");

    @ParameterizedTest
    @EnumSource(ToolServer.Kind.class)
    void aToolIsCalledAndBookedAndItsServerCanRestart(ToolServer.Kind kind) {
        ToolServer server = server(kind);
        String id = server.register(tenant, "city", PRICED);
        String budget = tenant.addBudget("10");
        McpSyncClient client = client(granted("'*'"));

        assertThat(client.listTools().tools()).hasSize(ToolServer.TOOLS.size()).anySatisfy(tool -> {
            assertThat(tool.name()).isEqualTo("city__weather");
            assertThat(tool.inputSchema()).containsEntry("required", List.of("city"));
        });
        assertThat(call(client, "city__weather", ZURICH)).isEqualTo("sunny in Zürich");

        JsonNode record = tenant.awaitOnlyRecord();
        int resultBytes = Client.json("{'content':[{'type':'text','text':'sunny in Zürich'}],'isError':false}")
                .getBytes(UTF_8)
                .length;
        long cost = 10_000_000 + 18 * 1_000 + resultBytes * 2_000L;
        assertThat(((ObjectNode) record.path("mcp")).without(List.of("price", "transport")))
                .isEqualTo(Client.tree(
                        "{'server_id':'%s','server':'city','method':'tools/call','tool':'weather','input_bytes':18,'output_bytes':%d}",
                        id, resultBytes));
        assertThat(record.path("cost_nanos_usd").asLong()).isEqualTo(cost);
        assertThat(record.path("latency_ms").isIntegralNumber()).isTrue();
        tenant.expectBudget(budget, cost, 0);

        server.close();
        assertThat(call(client, "city__weather", ZURICH)).startsWith("Error: provider_unreachable");
        tenant.expectBudget(budget, cost, 0);
        server.start();
        assertThat(call(client, "city__clock", Map.of())).isEqualTo("noon");
        assertThat(server.calls()).containsExactly("weather", "clock");
    }

    @ParameterizedTest
    @EnumSource(names = {"STREAMABLE_HTTP", "SSE"})
    void aSessionThatTheServerHasForgottenIsOpenedAgainUnnoticed(ToolServer.Kind kind) {
        ToolServer server = server(kind);
        server.register(tenant, "city", "");
        McpSyncClient client = client(granted("'*'"));
        call(client, "city__clock", Map.of());

        server.close();
        server.start();

        assertThat(call(client, "city__weather", ZURICH)).isEqualTo("sunny in Zürich");
        assertThat(server.calls()).containsExactly("clock", "weather");
    }

    @Test
    void aClientOfTheStatelessVersionIsServedToo() {
        SHARED.register(tenant, "city", "");
        TestTenant caller = granted("'city__weather'");
        var client = McpClient.sync(HttpClientMcpTransport.builder(caller.edge().baseUrl() + "/mcp")
                        .customizeClient(http -> http.proxy(HttpClient.Builder.NO_PROXY))
                        .requestCustomizer(McpHttpRequestCustomizer.fromSync((request, headers, context) ->
                                headers.set("Authorization", "Bearer " + caller.apiKey())))
                        .build())
                .build();

        assertThat(client.discover().supportedVersions()).contains("2026-07-28");
        assertThat(client.listTools().list().tools()).extracting("name").containsExactly("city__weather");
        assertThat(client.tool("city__weather").arguments(ZURICH).call().content())
                .extracting("text")
                .containsExactly("sunny in Zürich");
    }

    @Test
    void aKeyIsOfferedOnlyItsToolsAndAnUnknownToolLeavesNoHold() {
        SHARED.register(tenant, "city", PRICED);
        SHARED.register(tenant, "other", PRICED);
        String budget = tenant.addBudget("10");
        TestTenant caller = granted("'city__w*','other__clock'");
        McpSyncClient client = client(caller);

        assertThat(namesOffered(client)).containsExactly("city__weather", "city__wait", "other__clock");
        assertThat(tenant.admin()
                        .get("/v1/api-keys/" + caller.apiKeyId() + "/tools")
                        .expect(200)
                        .findValuesAsString("name"))
                .isEqualTo(namesOffered(client));
        for (String tool : List.of("city__clock", "city__wishes", "nowhere__weather", "<b>")) {
            assertThatThrownBy(() -> call(client, tool, Map.of()))
                    .isInstanceOf(McpError.class)
                    .hasMessageContaining(tool + " is unknown");
        }
        assertThat(namesOffered(client(granted("")))).isEmpty();
        assertThat(SHARED.calls()).isEmpty();
        tenant.expectBudget(budget, 0, 0);
    }

    @Test
    void itNeedsItsScopeAndFollowsTheKeyAndTheTenantAtOnce() {
        String server = SHARED.register(tenant, "city", "");
        TestTenant caller = granted("'*'");
        McpSyncClient client = client(caller);

        tenant.withNewKey("'allowed_tools':['*']").edge().post("/mcp", "{}").expectError(403, "insufficient_scope");
        tenant.admin()
                .patch("/v1/api-keys/" + caller.apiKeyId(), "{'allowed_tools':['city__clock']}")
                .expect(200);
        assertThat(namesOffered(client)).containsExactly("city__clock");
        tenant.admin().patch("/v1/mcp-servers/" + server, "{'enabled':false}").expect(200);
        assertThat(namesOffered(client)).isEmpty();
        tenant.admin().patch("/v1/mcp-servers/" + server, "{'enabled':true}").expect(200);
        tenant.setStanding("'mode':'disabled'").expect(200);
        assertThat(call(client, "city__clock", Map.of())).startsWith("Error: ");
        assertThat(SHARED.calls()).isEmpty();
    }

    @Test
    void aTokenIsGrantedToolsByItsClaim() {
        SHARED.register(tenant, "city", "");

        assertThat(namesOffered(client(tenant.withToken("'scope':'mcp.invoke','allowed_tools':['city__clock']"))))
                .containsExactly("city__clock");
    }

    @Test
    void aDeadOrBrokenServerDoesNotHideTheOthersTools() {
        try (FakeServer broken = new FakeServer()) {
            broken.play(call -> call.reply(200, "<html>"));
            ToolServer dead = server(ToolServer.Kind.SSE);
            dead.register(tenant, "dead", "");
            dead.close();
            tenant.create("/v1/mcp-servers", "{'name':'broken','url':'%s'}", broken.url());
            tenant.create("/v1/mcp-servers", "{'name':'locked','url':'%s','api_key':'wrong'}", SHARED.url());
            SHARED.register(tenant, "city", "");
            TestTenant caller = granted("'*'");

            assertThat(namesOffered(client(caller)))
                    .hasSize(ToolServer.TOOLS.size())
                    .allMatch(name -> name.startsWith("city__"));
            JsonNode unreachable = tenant.admin()
                    .get("/v1/api-keys/" + caller.apiKeyId() + "/tools")
                    .expect(200)
                    .path("unreachable");
            assertThat(unreachable.findValuesAsString("server")).containsExactlyInAnyOrder("dead", "broken", "locked");
            assertThat(unreachable.toString()).contains("refused the key", "not a JSON-RPC message");
        }
    }

    @ParameterizedTest
    @EnumSource(ToolServer.Kind.class)
    void anOversizedResultIsRefusedAndLeavesNoHold(ToolServer.Kind kind) {
        server(kind).register(tenant, "city", "'max_result_bytes':2000,'pricing':{'output_bytes_usd':1}");
        String budget = tenant.addBudget("10");
        McpSyncClient client = client(granted("'*'"));

        for (int bytes : List.of(2_001, 5_000_000)) {
            assertThat(call(client, "city__fill", Map.of("bytes", bytes)))
                    .startsWith("Error: tool_result_too_large")
                    .contains("max_result_bytes", "2000 bytes");
        }

        tenant.expectBudget(budget, 2 * 2_000_000, 0);
        assertThat(call(client, "city__fill", Map.of("bytes", 3))).isEqualTo("xxx");
    }

    @Test
    void callsThatShareAStreamAreNotChargedForEachOthersOversizedResult() {
        ToolServer server = server(ToolServer.Kind.SSE);
        server.register(tenant, "city", "'max_result_bytes':2000,'pricing':{'output_bytes_usd':1}");
        String budget = tenant.addBudget("10");
        McpSyncClient client = client(granted("'*'"));
        CompletableFuture<String> waiting = CompletableFuture.supplyAsync(() -> call(client, "city__wait", Map.of()));
        await().until(() -> !server.calls().isEmpty());

        call(client, "city__fill", Map.of("bytes", 5_000_000));

        assertThat(waiting.join()).startsWith("Error: provider_error");
        tenant.expectBudget(budget, 0, 0);
    }

    @Test
    void concurrentCallsDoNotSpendPastABudget() {
        SHARED.register(tenant, "city", "'pricing':{'call_usd':1}");
        String budget = tenant.addBudget("5");
        McpSyncClient client = client(granted("'*'"));

        List<String> results = concurrently(20, index -> call(client, "city__clock", Map.of()));

        assertThat(results).filteredOn("noon"::equals).hasSize(5);
        assertThat(results)
                .filteredOn(result -> result.startsWith("Error: budget_exceeded"))
                .hasSize(15);
        assertThat(SHARED.calls()).hasSize(5);
        tenant.expectBudget(budget, 5_000_000_000L, 0);
    }

    @Test
    void aToolsOwnErrorIsPassedOnAndChargedAndATimeoutIsChargedAnEstimate() {
        tenant.create(
                "/v1/quotas", "{'name':'q','owner_type':'tenant','period':'lifetime','metric':'requests','limit':2}");
        server(ToolServer.Kind.STREAMABLE_HTTP).register(tenant, "city", "'timeout_ms':1000,'pricing':{'call_usd':1}");
        String budget = tenant.addBudget("10");
        McpSyncClient client = client(granted("'*'"));

        assertThat(call(client, "city__fail", Map.of())).isEqualTo("Error: it broke");
        assertThat(call(client, "city__wait", Map.of())).startsWith("Error: provider_timeout");

        tenant.expectBudget(budget, 2_000_000_000, 0);
        assertThat(tenant.records())
                .map(record -> record.path("error_code").asString() + " " + record.path("estimated"))
                .containsExactly("provider_timeout true", "tool_failed false");
        assertThat(call(client, "city__clock", Map.of())).startsWith("Error: quota_exceeded");
    }

    @Test
    void aResultThatCannotBeReadIsChargedAnEstimateAndAServersErrorIsFree() {
        try (FakeServer server = new FakeServer()) {
            server.play(call -> {
                JsonNode request = call.bytes().length == 0 ? Client.tree("{}") : call.body();
                if (!request.has("id")) {
                    call.reply(202, "");
                } else if (call.text().contains("down")) {
                    call.reply(503, "{}");
                } else {
                    call.ok(
                            "{'jsonrpc':'2.0','id':%s,'result':{'protocolVersion':'2025-11-25','capabilities':{'tools':{}},'serverInfo':{'name':'s','version':'1'},"
                                    + "'tools':[{'name':'sum','inputSchema':{'type':'object'}}],'sum':%s}}",
                            request.path("id"), call.text().contains("tools/call") ? "9".repeat(1_100) : "0");
                }
            });
            tenant.create("/v1/mcp-servers", "{'name':'calc','url':'%s/mcp','pricing':{'call_usd':1}}", server.url());
            String budget = tenant.addBudget("10");
            McpSyncClient client = client(granted("'*'"));

            assertThat(call(client, "calc__sum", Map.of("of", "down"))).startsWith("Error: provider_error");
            tenant.expectBudget(budget, 0, 0);
            assertThat(call(client, "calc__sum", Map.of())).startsWith("Error: provider_error");
            tenant.expectBudget(budget, 1_000_000_000, 0);
        }
    }

    @Test
    void aCallWhoseClientLeavesIsStillCharged() throws IOException {
        ToolServer server = server(ToolServer.Kind.STREAMABLE_HTTP);
        server.register(tenant, "city", "'pricing':{'call_usd':1}");
        String budget = tenant.addBudget("10");

        try (Socket socket = granted("'*'")
                .edge()
                .open(
                        "/mcp",
                        Client.json("{'jsonrpc':'2.0','id':1,'method':'tools/call','params':{'name':'city__wait'}}"))) {
            await().until(() -> !server.calls().isEmpty());
            tenant.expectBudget(budget, 0, 1_000_000_000);
        }
        server.release();

        await().untilAsserted(() -> tenant.expectBudget(budget, 1_000_000_000, 0));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            not json                                                                          | -32700
            [{'jsonrpc':'2.0','id':1,'method':'ping'}]                                        | -32600
            {'jsonrpc':'2.0','id':1,'method':'resources/list'}                                | -32601
            {'jsonrpc':'2.0','id':1,'method':'tools/call','params':{'name':'a','arguments':1}} | -32602
            """)
    void aBadMessageGetsItsJsonRpcError(String body, int code) {
        assertThat(granted("'*'")
                        .edge()
                        .post("/mcp", body)
                        .json()
                        .at("/error/code")
                        .asInt())
                .isEqualTo(code);
    }
}
