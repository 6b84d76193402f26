package dev.bursar.app.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.github.luben.zstd.Zstd;
import com.openai.models.responses.Response;
import com.openai.models.responses.ResponseCreateParams;
import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class ResponsesTest extends AllProvidersTest {
    private Response create(String model, String input, String previous) {
        return tenant.sdk()
                .responses()
                .create(ResponseCreateParams.builder()
                        .model(use(model))
                        .input(input)
                        .previousResponseId(Optional.ofNullable(previous))
                        .build());
    }

    @ParameterizedTest
    @ValueSource(strings = {"openai", "claude"})
    void aResponseIsKeptEncryptedForItsTenantUntilItIsDeleted(String model) {
        Response created = create(model, "a private question", null);
        String path = "/v1/responses/" + created.id();
        TestTenant stranger = SharedNode.BURSAR.newTenant();
        stranger.addModel(model, fakeFor(model), fakeFor(model).model());

        assertThat(tenant.sdk().responses().retrieve(created.id())).isEqualTo(created);
        assertThat(SharedNode.database()
                        .sql("select ciphertext from vault_document where tenant_id = ?")
                        .param(tenant.id())
                        .query(byte[].class)
                        .list())
                .isNotEmpty()
                .allSatisfy(stored ->
                        assertThat(stored).asString(ISO_8859_1).doesNotContain("private question", "Results"));
        stranger.edge().get(path).expectError(404, "not_found");
        stranger.edge().delete(path).expectError(404, "not_found");
        stranger.edge()
                .post("/v1/responses", "{'model':'%s','input':'x','previous_response_id':'%s'}", model, created.id())
                .expectError(404, "not_found");
        assertThat(fakeFor(model).calls())
                .as("although both tenants have one provider key")
                .hasSize(1);

        tenant.sdk().responses().delete(created.id());
        tenant.edge().get(path).expectError(404, "not_found");
        assertThat(fakeFor(model).lastCall().target()).isEqualTo(model.equals("openai") ? path : "/v1/messages");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'type':'item_reference','id'", "'id'", "'\\u0069d'"})
    void anItemCanBeReferredToOnlyByItsTenantAndUntilItsResponseIsDeleted(String reference) {
        JsonNode created = responses(use("openai"), "'input':'Hi'").expect(200);
        JsonNode item = created.at("/output/0");
        String input =
                "'input':[{" + reference + ":'" + item.path("id").asString() + "'},{'role':'user','content':'More'}]";
        TestTenant stranger = SharedNode.BURSAR.newTenant();
        stranger.addModel("openai", provider, provider.model());

        stranger.edge()
                .post("/v1/responses", "{'model':'openai'," + input + "}")
                .expectError(404, "not_found");
        responses("openai", input + ",'store':false").expect(200);
        assertThat(provider.lastCall().body().at("/input/0")).isEqualTo(item);

        tenant.edge().delete("/v1/responses/" + created.path("id").asString()).expect(200);
        responses("openai", input).expectError(404, "not_found");
    }

    @Test
    void reasoningThatIsNotTheTenantsLosesItsId() {
        responses(
                        use("openai"),
                        "'input':[{'type':'reasoning','id':'rs_other','summary':[]},{'role':'user','content':'Hi'}]")
                .expect(200);

        assertJson(provider.lastCall().body().at("/input/0"), "{'type':'reasoning','summary':[]}");
    }

    @Test
    void aResponseExpiresAndIsNotKeptIfTheClientSaysSo() {
        String unstored = responses(use("claude"), "'input':'Hi','store':false")
                .expect(200)
                .path("id")
                .asString();
        String streamed = responses("claude", "'input':'Hi','stream':true")
                .events()
                .get(0)
                .at("/response/id")
                .asString();
        tenant.edge().get("/v1/responses/" + unstored).expect(404);
        assertThat(tenant.edge()
                        .get("/v1/responses/" + streamed)
                        .expect(200)
                        .path("status")
                        .asString())
                .isEqualTo("completed");

        SharedNode.CLOCK.advance(Duration.ofDays(30));

        tenant.edge().get("/v1/responses/" + streamed).expect(404);
        await().until(() -> SharedNode.database()
                .sql("select id from vault_document where tenant_id = ?")
                .param(tenant.id())
                .query()
                .listOfRows()
                .isEmpty());
    }

    @Test
    void aConversationContinuesByIdAtTheSameProviderOrAnother() {
        String first = create("openai", "one", null).id();
        String second = create("openai", "two", first).id();
        assertJson(
                provider.lastCall().body(),
                "{'model':'%s','input':'two','previous_response_id':'%s'}",
                FakeOpenAi.MODEL,
                first);

        String third = create("claude", "three", second).id();
        assertThat(anthropic.lastCall().body().findValuesAsString("text"))
                .containsExactly("one", "Results: ", "two", "Results: ", "three");

        create("openai", "four", third);
        assertThat(provider.lastCall().body().has("previous_response_id")).isFalse();
        assertThat(provider.lastCall().body().path("input")).hasSize(7).noneMatch(item -> item.has("id"));
    }

    @Test
    void turnsThatTheProviderKeepsAreReservedToo() {
        String first = create("openai", "one", null).id();
        tenant.addBudget("0.002");

        responses("openai", "'input':'two','max_output_tokens':16,'previous_response_id':'" + first + "'")
                .expectError(402, "budget_exceeded");
        responses("openai", "'input':'two','max_output_tokens':16").expect(200);
    }

    @Test
    void codexsFreeFormAndNamespacedToolsComeBackAsTheyWereDeclared() {
        String tools =
                "'stream':true,'store':false,'tools':[{'type':'custom','name':'apply_patch'},{'type':'web_search'},"
                        + "{'type':'namespace','name':'mcp','tools':[{'type':'function','name':'ls'}]}]";
        anthropic.onCall(call -> FakeAnthropic.answer(
                call,
                List.of(
                        Client.tree(
                                "{'type':'tool_use','id':'a','name':'apply_patch','input':{'input':'line one\\nline two'}}"),
                        Client.tree(
                                "{'type':'tool_use','id':'b','name':%s,'input':{}}",
                                call.body().at("/tools/1/name"))),
                "tool_use",
                FakeAnthropic.USAGE));

        List<JsonNode> events =
                responses(use("claude"), tools + ",'input':'Fix it'").events();

        List<JsonNode> items = events.stream()
                .filter(event -> event.path("type").asString().equals("response.output_item.done"))
                .map(event -> event.path("item"))
                .toList();
        assertJson(
                ((ObjectNode) items.get(0).deepCopy()).without("id"),
                "{'type':'custom_tool_call','call_id':'a','name':'apply_patch','input':'line one\\nline two','status':'completed'}");
        assertThat(items.get(1).path("namespace").asString() + " "
                        + items.get(1).path("name").asString())
                .isEqualTo("mcp ls");
        assertThat(events)
                .extracting(event -> event.path("sequence_number").asInt())
                .isEqualTo(IntStream.range(0, events.size()).boxed().toList());
        assertThat(lastAdjustments()).contains("dropped the web_search tool, which only OpenAI can run");

        responses(
                "claude",
                tools + ",'input':[{'role':'user','content':'Fix it'}," + items.get(0) + "," + items.get(1)
                        + ",{'type':'custom_tool_call_output','call_id':'a','output':'Done'},{'type':'function_call_output','call_id':'b','output':''}]");
        assertJson(anthropic.lastCall().body().at("/messages/1/content/0/input"), "{'input':'line one\\nline two'}");
    }

    @Test
    void eachItemAndPartIsAnnouncedBeforeItsDeltas() {
        assertThat(responses(use("gemini"), "'input':'Hi','stream':true").events())
                .extracting(event -> event.path("type").asString().replace("response.", ""))
                .containsExactly(
                        "created",
                        "in_progress",
                        "output_item.added",
                        "content_part.added",
                        "output_text.delta",
                        "output_text.done",
                        "content_part.done",
                        "output_item.done",
                        "completed");
    }

    @Test
    void codexIsToldToLeaveWebSocketsAndMaySendZstd() {
        byte[] body = Zstd.compress(
                Client.json("{'model':'%s','input':'Hi'}", use("claude")).getBytes(UTF_8));

        tenant.edge().get("/v1/responses").expectError(426, "upgrade_required");
        tenant.edge()
                .with("Content-Encoding", "zstd")
                .send("POST", "/v1/responses", HttpRequest.BodyPublishers.ofByteArray(body))
                .expect(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"'background':true", "'conversation':'conv_1'"})
    void whatCouldNotBeMeteredOrKeptApartIsRefused(String field) {
        responses(use("openai"), "'input':'Hi'," + field).expectError(400, "invalid_request");
    }
}
