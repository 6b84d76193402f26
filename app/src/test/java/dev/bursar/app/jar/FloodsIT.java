package dev.bursar.app.jar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.TestTenant;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The jar in a heap of 512 MB, under requests of the shapes that cost the most memory. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FloodsIT {
    private static final int MB = BulkProvider.MB;
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final String PROMPT = "word ".repeat(80 * 1024);
    private static final String NO_VALUE = "[1]";

    private final BulkProvider provider = new BulkProvider();
    private JarProcess jar;
    private Installation bursar;
    private TestTenant flooder;
    private TestTenant sibling;
    private TestTenant neighbour;
    private Flood flood;
    private long usedBefore;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        jar = new JarProcess(
                folder.resolve("data"), Map.of("JDK_JAVA_OPTIONS", "-Xmx512m -XX:+ExitOnOutOfMemoryError"));
        bursar = jar.awaitReady();
        neighbour = newTenant();
        sibling = newTenant();
        for (String manner : List.of("long", "cached", "event", "unfinished", "open")) {
            addModel(sibling, manner, "openai_compat", "chat");
        }
        for (String server : List.of("gpt", "claude", "long")) {
            sibling.create(
                    "/v1/mcp-servers",
                    "{'name':'%s','url':'%s/%s/mcp','max_result_bytes':%d}",
                    server,
                    provider.url(),
                    server,
                    8 * MB);
        }
        flooder = sibling.withNewKey(
                "'scopes':['completions.write','completions.read','mcp.invoke'],'allowed_tools':['*']");
    }

    @AfterAll
    void stop() throws InterruptedException {
        provider.close();
        jar.close();
    }

    @BeforeEach
    void begin() {
        flood = new Flood();
        usedBefore = used();
    }

    @AfterEach
    void othersAreServedAndTheMemoryComesBack() throws IOException {
        try {
            expectServed(neighbour);
            expectServed(sibling);
        } finally {
            flood.close();
        }
        // Lists of tools are kept for a while.
        await().atMost(PATIENCE).untilAsserted(() -> assertThat(used()).isLessThan(usedBefore + MB / 10));
        assertThat(jar.output()).doesNotContain("java.lang.OutOfMemoryError", " ERROR ");
    }

    @Test
    void bodiesThatInflateAThousandfold() throws Exception {
        TestTenant limited =
                sibling.withNewKey("'scopes':['completions.write','mcp.invoke'],'allowed_tools':['*'],'rpm_limit':1");
        for (ClientApi api : ClientApi.values()) {
            send(
                    limited,
                    2,
                    api.request("gpt", false, "x".repeat(31 * MB), NO_VALUE).gzipped());
        }

        assertThat(statuses()).isSubsetOf(200, 429, 503).contains(429);
    }

    @Test
    void uploadsThatStall() {
        Flood.Request upload = ClientApi.MULTIPART.request("gpt", false, "x".repeat(21 * MB), NO_VALUE);
        IntStream.range(0, 20).forEach(client -> flood.send(flooder, upload, upload.body().length - 1));

        await().atMost(PATIENCE).until(() -> flood.answered() >= 15);
        assertThat(used()).isGreaterThan(usedBefore + 42 * MB);
    }

    @Test
    void headersThatNeverEnd() {
        String head = "GET /health HTTP/1.1\r\n" + "a:\r\n".repeat(30_000);
        IntStream.range(0, 250).forEach(client -> flood.sendRaw(flooder, head));

        await().atMost(PATIENCE).until(() -> flood.answered() >= 200 && used() > usedBefore + 24 * MB);
    }

    @Test
    void treesOfEmptyObjects() throws Exception {
        String empties = "[" + "{},".repeat(300_000) + "{}]";
        for (ClientApi api : ClientApi.values()) {
            send(flooder, 3, api.request("gpt", false, "Hi", empties));
            send(flooder, 3, api.request("claude", false, "Hi", empties));
        }

        assertThat(statuses()).isSubsetOf(200, 503).contains(200);
    }

    @Test
    void responsesThatNobodyReads() throws Exception {
        ClientApi.CONVERSATIONS.forEach(api -> send(flooder, 9, api.request("long", false, "Hi", NO_VALUE)));
        send(flooder, 9, ClientApi.MCP.request("long", false, "Hi", NO_VALUE));

        assertThat(statuses()).isSubsetOf(200, 503).contains(200, 503);
    }

    @Test
    void responsesOfEmptyObjectsFromEachKindOfProvider() throws Exception {
        for (String kind : List.of("openai_compat", "anthropic", "gemini")) {
            addModel(sibling, "tree-" + kind, kind, "chat");
            ClientApi.CONVERSATIONS.forEach(
                    api -> send(flooder, 2, api.request("tree-" + kind, false, "Hi", NO_VALUE)));
        }

        assertThat(statuses()).isSubsetOf(200, 503).contains(200);
    }

    @Test
    void aStoredResponseThatNobodyReads() throws Exception {
        String id = flooder.edge()
                .post("/v1/responses", "{'model':'long','input':'Hi'}")
                .expect(200)
                .path("id")
                .asString();

        send(flooder, 200, new Flood.Request("/v1/responses/" + id, "", new byte[0]));

        assertThat(statuses()).isSubsetOf(200, 503).contains(200, 503);
    }

    @Test
    void eventsThatNobodyReads() throws Exception {
        for (int round = 0; round < 3; round++) {
            for (ClientApi api : ClientApi.CONVERSATIONS) {
                send(flooder, 1, api.request("event", true, "Hi", NO_VALUE));
                statuses();
            }
        }

        assertThat(statuses()).isSubsetOf(200, 503).contains(200, 503);
    }

    @Test
    void eventsThatNeverEnd() {
        ClientApi.CONVERSATIONS.forEach(api -> send(flooder, 6, api.request("unfinished", true, "Hi", NO_VALUE)));

        await().atMost(PATIENCE).until(() -> flood.answered() >= 20 && used() > usedBefore + 24 * MB);
    }

    @Test
    void longPromptsFromEightTenantsWithAFullCache() throws Exception {
        for (int question = 0; question < 20; question++) {
            flooder.edge()
                    .with("x-bursar-config", Client.json("{'cache':{'mode':'simple'}}"))
                    .send("POST", TestTenant.CHAT, TestTenant.chatBody("cached", "'seed':" + question))
                    .expect(200);
        }
        assertThat(used()).isGreaterThan(usedBefore + 25 * MB);
        usedBefore = used();
        List<TestTenant> tenants = Stream.generate(this::newTenant).limit(8).toList();

        for (ClientApi api : ClientApi.values()) {
            Flood.Request request =
                    api.request(api == ClientApi.CHAT_TOOL ? "claude" : "gpt", false, "x".repeat(25 * MB), NO_VALUE);
            send(api == ClientApi.MCP ? flooder : tenants.get(api.ordinal()), 5, request);
        }

        assertThat(statuses()).isSubsetOf(200, 503).contains(200, 503);
    }

    @Test
    void threeHundredStreamsHoldNoPrompt() throws Exception {
        for (int round = 0; round < 15; round++) {
            ClientApi.CONVERSATIONS.forEach(api -> send(flooder, 5, api.request("open", true, PROMPT, NO_VALUE)));
            flood.statuses();
        }

        assertThat(flood.statuses()).hasSize(300).containsOnly(200);
        assertThat(used()).isLessThan(usedBefore + 20 * MB);
        assertThat(jar.liveHeapBytes())
                .as("the heap, in which the prompts alone would take 120 MB")
                .isLessThan(usedBefore + 120 * MB);
    }

    private void send(TestTenant tenant, int clients, Flood.Request request) {
        IntStream.range(0, clients).forEach(client -> flood.send(tenant, request));
    }

    /** Another tenant calls while the flood is at its height. */
    private List<Integer> statuses() throws Exception {
        neighbour.chat().expect(200);
        return flood.statuses();
    }

    private static void expectServed(TestTenant tenant) {
        tenant.edge()
                .post(TestTenant.CHAT, "{'model':'gpt','messages':[{'role':'user','content':'%s'}]}", PROMPT)
                .expect(200);
    }

    private long used() {
        return bursar.operator()
                .get("/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith("bursar_memory_used_bytes "))
                .mapToLong(line -> (long) Double.parseDouble(line.split(" ")[1]))
                .findFirst()
                .orElseThrow();
    }

    private TestTenant newTenant() {
        TestTenant tenant = bursar.newTenant();
        addModel(tenant, "gpt", "openai_compat", "chat");
        addModel(tenant, "claude", "anthropic", "chat");
        addModel(tenant, "embed", "openai_compat", "embedding");
        addModel(tenant, "listen", "openai_compat", "transcription");
        return tenant;
    }

    private void addModel(TestTenant tenant, String name, String kind, String type) {
        String credential = tenant.create(
                "/v1/credentials",
                "{'provider':'%s','name':'%s','api_key':'sk-ant-dummy-for-floods','base_url':'%s/%s','validate':false}",
                kind,
                name,
                provider.url(),
                name);
        tenant.create(
                "/v1/models",
                "{'name':'%s','credential_id':'%s','upstream_model':'any','model_type':'%s'}",
                name,
                credential,
                type);
    }
}
