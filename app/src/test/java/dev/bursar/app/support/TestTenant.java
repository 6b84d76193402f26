package dev.bursar.app.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import dev.bursar.kernel.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import tools.jackson.databind.JsonNode;

/** A tenant with its owner key and one application key. */
public record TestTenant(Installation bursar, String id, String ownerKey, String apiKeyId, String apiKey) {
    public static final String CHAT = "/v1/chat/completions";
    public static final String PRICING =
            "{'input_usd':3,'output_usd':15,'cache_read_usd':'0.30','cache_write_usd':3.75,'cache_write_1h_usd':6}";
    /** What the fake provider's usual 10 tokens in and 1,000 out cost at those prices. */
    public static final long CALL_COST = 15_030_000;

    public TestTenant on(Installation other) {
        return new TestTenant(other, id, ownerKey, apiKeyId, apiKey);
    }

    public Client admin() {
        return bursar.admin().withKey(ownerKey);
    }

    public Client edge() {
        return bursar.edge().withKey(apiKey);
    }

    public OpenAIClient sdk() {
        return sdk(apiKey);
    }

    public OpenAIClient sdk(String key) {
        return OpenAIOkHttpClient.builder()
                .baseUrl(bursar.edge().baseUrl() + "/v1")
                .apiKey(key)
                .proxy(java.net.Proxy.NO_PROXY)
                .timeout(Duration.ofSeconds(60))
                .maxRetries(0)
                .build();
    }

    public static ChatCompletionCreateParams.Builder hello(String model) {
        return ChatCompletionCreateParams.builder()
                .model(model)
                .addUserMessage("Hello")
                .maxCompletionTokens(1000);
    }

    /** A chat body, with more fields if given. */
    public static String chatBody(String model, String moreFields) {
        return Client.json(
                "{'model':'%s','messages':[{'role':'user','content':'Hello'}]"
                        + (moreFields.isEmpty() ? "" : "," + moreFields) + "}",
                model);
    }

    public Reply chat(String model, String moreFields) {
        return edge().send("POST", CHAT, chatBody(model, moreFields));
    }

    public Reply chat() {
        return chat("gpt", "'max_tokens':1000");
    }

    public String create(String path, String body, Object... values) {
        return admin().post(path, body, values).expect(201).path("id").asString();
    }

    public String addCredential(FakeProvider fake) {
        return create(
                "/v1/credentials",
                "{'provider':'%s','api_key':'%s','base_url':'%s'}",
                fake.provider(),
                fake.key(),
                fake.url());
    }

    public String addModel(FakeOpenAi fake) {
        return addModel("gpt", fake, FakeOpenAi.MODEL);
    }

    /** Adds a priced model at this provider, and returns its credential's id. */
    public String addModel(String name, FakeProvider fake, String upstreamModel) {
        String credential = addCredential(fake);
        create(
                "/v1/models",
                "{'name':'%s','credential_id':'%s','upstream_model':'%s','pricing':" + PRICING + "}",
                name,
                credential,
                upstreamModel);
        return credential;
    }

    public String addBudget(String usd) {
        return create("/v1/budgets", "{'name':'cap','owner_type':'tenant','period':'lifetime','amount_usd':'%s'}", usd);
    }

    public String newKey(String fields) {
        return withNewKey(fields).apiKey();
    }

    /** The same tenant, with a new key for both ports. */
    public TestTenant withNewKey(String fields) {
        JsonNode key = admin().post("/v1/api-keys", "{'name':'another'," + fields + "}")
                .expect(201);
        return new TestTenant(
                bursar,
                id,
                key.path("key").asString(),
                key.path("id").asString(),
                key.path("key").asString());
    }

    /** The same tenant, calling with a token that has these claims too. */
    public TestTenant withToken(String claims) {
        if (admin().get("/v1/jwt-settings").status() == 404) {
            admin().put(
                            "/v1/jwt-settings",
                            "{'jwks':%s,'default_workspace':'%s'}",
                            Issuer.jwks(Issuer.FIRST),
                            addWorkspace("tokens"))
                    .expect(200);
        }
        return new TestTenant(
                bursar,
                id,
                ownerKey,
                null,
                Issuer.FIRST.token(
                        "'bursar_tenant':'%s','bursar_workspace':'tokens','scope':'completions.write'," + claims, id));
    }

    public Reply setStanding(String fields) {
        return bursar.operator().patch("/v1/operator/tenants/" + id, "{" + fields + "}");
    }

    public String addWorkspace(String name) {
        return create("/v1/workspaces", "{'name':'%s'}", name);
    }

    public String addMember(String role, String... workspaces) {
        return create(
                "/v1/members",
                "{'email':'%s@example.com','role':'%s','workspace_ids':%s}",
                UUID.randomUUID(),
                role,
                Json.API.writeValueAsString(workspaces));
    }

    public List<String> ids(String listPath) {
        return admin().get(listPath)
                .expect(200)
                .path("data")
                .valueStream()
                .map(view -> view.path("id").asString())
                .toList();
    }

    public String statusOf(String path) {
        return admin().get(path).expect(200).path("status").asString();
    }

    public List<String> historyOf(String credentialId) {
        return admin().get("/v1/credentials/" + credentialId + "/history")
                .expect(200)
                .path("data")
                .valueStream()
                .map(entry -> entry.path("type").asString())
                .toList();
    }

    public void expectBudget(String budgetId, long spent, long reserved) {
        JsonNode budget = admin().get("/v1/budgets/" + budgetId).expect(200);
        assertThat(List.of(
                        budget.path("spent_nanos_usd").asLong(),
                        budget.path("reserved_nanos_usd").asLong()))
                .as("spent and reserved")
                .containsExactly(spent, reserved);
    }

    /** All of the tenant's usage records, newest first. */
    public List<JsonNode> records() {
        List<JsonNode> records = new ArrayList<>();
        String cursor = "";
        while (cursor != null) {
            JsonNode page =
                    admin().get("/v1/usage/records?limit=1000&cursor=" + cursor).expect(200);
            page.path("data").forEach(records::add);
            cursor = page.path("next_cursor").stringValue(null);
        }
        return records;
    }

    public JsonNode awaitOnlyRecord() {
        List<JsonNode> records = await().until(this::records, found -> !found.isEmpty());
        assertThat(records).hasSize(1);
        return records.get(0);
    }
}
