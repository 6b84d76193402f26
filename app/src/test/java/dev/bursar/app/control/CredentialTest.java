package dev.bursar.app.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class CredentialTest extends EndToEndTest {
    private static final String PATH = "/v1/credentials";

    @Test
    void savingAgainRotatesAndTheHistoryReplaysEveryStep() {
        String id = tenant.addModel(provider);
        tenant.chat().expect(200);
        String newKey = provider.newKey();
        SharedNode.CLOCK.advance(Duration.ofSeconds(1));

        JsonNode rotated = tenant.admin()
                .post(PATH, "{'provider':'OpenAI','api_key':' %s\\n'}", newKey)
                .expect(201);
        tenant.chat().expect(200);
        SharedNode.CLOCK.advance(Duration.ofSeconds(1));
        tenant.admin().delete(PATH + "/" + id).expect(204);

        assertThat(rotated.path("id").asString()).isEqualTo(id);
        assertThat(rotated.path("key_fingerprint").asString())
                .isEqualTo("sk-..." + newKey.substring(newKey.length() - 4));
        assertThat(provider.lastCall().header("Authorization")).isEqualTo("Bearer " + newKey);
        assertThat(tenant.records())
                .extracting(record -> record.path("credential_version").asInt())
                .containsExactly(2, 1);
        JsonNode history =
                tenant.admin().get(PATH + "/" + id + "/history").expect(200).path("data");
        assertThat(history)
                .extracting(
                        entry -> entry.path("sequence").asInt(),
                        entry -> entry.path("type").asString())
                .containsExactly(tuple(0, "CredentialCreated"), tuple(1, "KeyRotated"), tuple(2, "CredentialRevoked"));
        assertThat(history.get(1).path("actor").asString()).startsWith("key_");
        assertThat(history.get(1).path("data").propertyNames())
                .containsExactly("credential_id", "key_version", "key_fingerprint", "validated");
        assertThat(history)
                .map(entry -> tenant.admin()
                        .get(PATH + "/" + id + "?as_of=" + entry.path("at").asString())
                        .expect(200))
                .extracting(
                        view -> view.path("key_version").asInt(),
                        view -> view.path("status").asString())
                .containsExactly(tuple(1, "active"), tuple(2, "active"), tuple(2, "revoked"));
        tenant.admin().get(PATH + "/" + id + "?as_of=2001-01-01").expectProblem(404, "not_found");
        JsonNode firstPage =
                tenant.admin().get(PATH + "/" + id + "/history?limit=2").json();
        assertThat(tenant.admin()
                        .get(PATH + "/" + id + "/history?cursor="
                                + firstPage.path("next_cursor").asString())
                        .json()
                        .path("data"))
                .containsExactly(history.get(2));
    }

    @Test
    void revokingDestroysTheKeyAndFreesTheName() {
        String id = tenant.addModel(provider);
        tenant.chat().expect(200);

        tenant.admin().delete(PATH + "/" + id).expect(204);

        assertThat(SharedNode.database()
                        .sql("select * from vault_secret where owner_id = ?")
                        .param(id)
                        .query()
                        .listOfRows())
                .isEmpty();
        tenant.chat().expectError(502, "credential_unavailable");
        tenant.admin().patch(PATH + "/" + id, "{'default_model':'x'}").expectProblem(409, "revoked");
        tenant.admin().post(PATH + "/" + id + "/validate", "").expectProblem(409, "revoked");
        assertThat(tenant.admin().get(PATH).json().path("data")).isEmpty();
        assertThat(tenant.admin().get(PATH + "?include_revoked=true").json().path("data"))
                .hasSize(1);
        assertThat(tenant.addCredential(provider)).isNotEqualTo(id);
    }

    @Test
    void concurrentSavesOfOneNameMakeOneCredential() {
        List<String> ids = concurrently(8, index -> tenant.addCredential(provider));

        assertThat(Set.copyOf(ids)).hasSize(1);
        assertThat(tenant.admin()
                        .get(PATH + "/" + ids.get(0))
                        .json()
                        .path("key_version")
                        .asInt())
                .isEqualTo(8);
    }

    @Test
    void rotationUnderTrafficFailsNoCall() {
        tenant.addModel(provider);

        List<List<Integer>> statuses = concurrently(
                5,
                worker -> IntStream.range(0, 20)
                        .mapToObj(step -> worker == 0
                                ? tenant.admin().post(PATH, "{'provider':'openai','api_key':'%s'}", provider.newKey())
                                : tenant.chat())
                        .map(Reply::status)
                        .toList());

        assertThat(statuses.get(0)).containsOnly(201);
        assertThat(statuses.subList(1, 5)).allSatisfy(calls -> assertThat(calls).containsOnly(200));
    }

    @Test
    void aKeyThatTheProviderRefusesIsNotStoredUnlessValidationIsOff() {
        String body = "{'provider':'openai','api_key':'sk-not-a-real-key','base_url':'%s','validate':%s}";

        assertThat(tenant.admin().post(PATH, body, provider.url(), true).expectProblem(422, "validation_failed"))
                .containsExactly("api_key");
        assertThat(tenant.admin().get(PATH).json().path("data")).isEmpty();

        String id = tenant.create(PATH, body, provider.url(), false);
        assertThat(provider.requestCount()).isEqualTo(1);
        JsonNode verdict =
                tenant.admin().post(PATH + "/" + id + "/validate", "").expect(200);
        assertThat(verdict.path("valid").asBoolean()).isFalse();
        assertThat(verdict.path("error_kind").asString()).isEqualTo("unauthorized");
    }

    @Test
    void anOutageStoresTheKeyWithAWarning() {
        provider.onModels(call -> call.reply(503, ""));
        JsonNode saved = tenant.admin()
                .post(PATH, "{'provider':'openai','api_key':'%s','base_url':'%s'}", provider.key(), provider.url())
                .expect(201);

        assertThat(saved.path("warning").asString()).contains("503");
        assertThat(saved.path("last_validated_at").isNull()).isTrue();

        provider.onModels(call -> call.reply(200, Client.json("{'data':[{'id':'a'},{'id':'b'}]}")));
        assertThat(tenant.admin()
                        .post(PATH + "/" + saved.path("id").asString() + "/validate", "")
                        .json()
                        .path("models"))
                .extracting(JsonNode::asString)
                .containsExactly("a", "b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "/", "/v1/", "/v1/v1", "/v1/chat/completions"})
    void theVersionSegmentMayBeMissingOrDoubled(String path) {
        tenant.create(
                PATH,
                "{'provider':'openai_compat','api_key':'%s','base_url':'http://127.0.0.1:%d%s'}",
                provider.key(),
                provider.port(),
                path);

        tenant.chat("openai_compat/" + FakeOpenAi.MODEL, "").expect(200);
    }

    @Test
    void aStoredKeyCannotBeSentToAnotherHost() {
        String path = PATH + "/" + tenant.addModel(provider);
        try (FakeOpenAi other = new FakeOpenAi()) {
            assertThat(tenant.admin()
                            .patch(path, "{'base_url':'%s'}", other.url())
                            .expectProblem(422, "validation_failed"))
                    .containsExactly("api_key");
            assertThat(other.requestCount()).isZero();

            tenant.admin()
                    .patch(path, "{'base_url':'%s','api_key':'%s'}", other.url(), other.key())
                    .expect(200);
            tenant.chat().expect(200);
            assertThat(other.calls()).hasSize(1);
        }
    }

    @Test
    void aPrivateAddressThatTheOperatorHasNotAllowedIsRefusedByName() {
        try (FakeOpenAi unlisted = new FakeOpenAi("127.0.0.2")) {
            Reply reply = tenant.admin()
                    .post(PATH, "{'provider':'openai','api_key':'%s','base_url':'%s'}", unlisted.key(), unlisted.url());

            assertThat(reply.expectProblem(422, "validation_failed")).containsExactly("base_url");
            assertThat(reply.text()).contains("BURSAR_ALLOW_PRIVATE_HOSTS");
            assertThat(unlisted.requestCount()).isZero();
        }
    }
}
