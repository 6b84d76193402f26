package dev.bursar.app.credential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.Inbox;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class KeyLifeTest extends EndToEndTest {
    private static final String PATH = "/v1/credentials";

    private final String id = tenant.addModel(provider);
    private final String path = PATH + "/" + id;

    @Test
    void aRejectionMarksTheCredentialAndNotifiesOnceUntilItWorksAgain() {
        try (Inbox inbox = new Inbox(tenant)) {
            provider.revoke(provider.key());

            concurrently(8, index -> tenant.chat().expectError(502, "credential_rejected"));

            assertThat(tenant.statusOf(path)).isEqualTo("invalid");
            assertThat(tenant.admin()
                            .get(path)
                            .json()
                            .path("last_validation_error")
                            .asString())
                    .isEqualTo("unauthorized");
            assertThat(inbox.expect("credential_rejected")
                            .get(0)
                            .path("subject_id")
                            .asString())
                    .isEqualTo(id);
            provider.accept(provider.key());
            tenant.chat().expect(200);
            assertThat(tenant.statusOf(path)).isEqualTo("active");
            assertThat(tenant.historyOf(id))
                    .containsExactly("CredentialCreated", "CredentialMarkedInvalid", "CredentialValidated");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {429, 500, 403})
    void aFailureThatIsNotAboutTheKeyLeavesItActive(int status) {
        provider.onCall(call -> call.reply(status, FakeOpenAi.error("error", "error", "Not now, or not this model")));

        assertThat(tenant.chat().status()).isEqualTo(status == 403 ? 502 : status);

        assertThat(tenant.historyOf(id)).containsExactly("CredentialCreated");
    }

    @Test
    void aForbiddenKeyIsMarkedOnceItsOwnCheckIsForbiddenToo() {
        provider.onCall(call -> call.reply(403, ""));
        provider.onModels(call -> call.reply(403, ""));

        tenant.chat().expectError(502, "credential_rejected");

        assertThat(tenant.statusOf(path)).isEqualTo("invalid");
    }

    @Test
    void anInvalidCredentialIsPassedOverUntilItsKeyIsSavedAgain() {
        String spare = tenant.create(
                PATH,
                "{'provider':'openai','name':'spare','api_key':'%s','base_url':'%s'}",
                provider.newKey(),
                provider.url());
        tenant.create("/v1/models", "{'name':'gpt','credential_id':'%s','upstream_model':'m','priority':2}", spare);
        provider.revoke(provider.key());
        tenant.chat().expectError(502, "credential_rejected");

        tenant.chat().expect(200);
        tenant.admin().patch(path, "{'api_key':'%s'}", provider.newKey()).expect(200);
        tenant.chat().expect(200);

        assertThat(tenant.records())
                .extracting(record -> record.path("credential_id").asString())
                .containsExactly(id, spare, id);
    }

    @Test
    void validationRecordsItsVerdictAndIsRateLimited() {
        provider.revoke(provider.key());
        tenant.admin().post(path + "/validate", "").expect(200);
        assertThat(tenant.statusOf(path)).isEqualTo("invalid");
        provider.accept(provider.key());
        SharedNode.CLOCK.advance(Duration.ofMinutes(1));
        Instant before = SharedNode.CLOCK.instant().minusMillis(1);

        List<Reply> replies = IntStream.range(0, 11)
                .mapToObj(index -> tenant.admin().post(path + "/validate", ""))
                .toList();

        assertThat(replies.subList(0, 10))
                .allSatisfy(reply ->
                        assertThat(reply.expect(200).path("valid").asBoolean()).isTrue());
        replies.get(10).expectProblem(429, "rate_limited");
        assertThat(Integer.parseInt(replies.get(10).header("retry-after"))).isBetween(1, 60);
        assertThat(tenant.statusOf(path)).isEqualTo("active");
        assertThat(Instant.parse(tenant.admin()
                        .get(path)
                        .json()
                        .path("last_validated_at")
                        .asString()))
                .isAfter(before);
    }

    @Test
    void aModelListThatAnyoneCanReadConfirmsNoKey() {
        try (FakeServer open = new FakeServer()) {
            String body = "{'provider':'openai_compat','api_key':'bogus-key','base_url':'" + open.url() + "/api/v1'}";
            open.play(call -> call.reply(call.target().endsWith("/models") ? 200 : 401, Client.json("{'data':[]}")));
            tenant.admin().post(PATH, body).expectProblem(422, "validation_failed");
            open.play(call -> call.reply(call.target().endsWith("/models") ? 200 : 404, Client.json("{'data':[]}")));

            JsonNode saved = tenant.admin().post(PATH, body).expect(201);

            assertThat(saved.path("warning").asString()).contains("without a key");
            assertThat(tenant.admin()
                            .post(PATH + "/" + saved.path("id").asString() + "/validate", "")
                            .json()
                            .path("error_kind")
                            .asString())
                    .isEqualTo("unverifiable");
        }
    }

    /** Validation is off and the credentials are never called, so nothing goes to these providers' hosts. */
    @ParameterizedTest
    @CsvSource({
        "openai,sk-ant-api03-dummy,422",
        "openai,dummy,422",
        "anthropic,sk-proj-dummy,422",
        "gemini,hf_dummy,422",
        "anthropic,sk-ant-api03-dummy,201",
        "gemini,AQ.dummy,201",
        "mistral,dummy,201"
    })
    void aProvidersOwnHostTakesOnlyKeysOfItsForm(String name, String key, int status) {
        tenant.admin()
                .post(PATH, "{'provider':'%s','name':'own','api_key':'%s','validate':false}", name, key)
                .expect(status);

        tenant.admin()
                .post(
                        PATH,
                        "{'provider':'%s','name':'other','api_key':'%s','validate':false,'base_url':'%s'}",
                        name,
                        key,
                        provider.url())
                .expect(201);
    }

    @Test
    void deactivatingStopsCallsAndUseIsNoEventOfTheCredentials() {
        assertThat(tenant.admin().get(path).json().path("last_used_at").isNull())
                .isTrue();
        assertThat(tenant.admin()
                        .post(path + "/deactivate", "")
                        .expect(200)
                        .path("status")
                        .asString())
                .isEqualTo("inactive");
        tenant.chat().expectError(502, "credential_unavailable");

        tenant.admin().post(path + "/reactivate", "").expect(200);
        tenant.chat().expect(200);

        JsonNode calledAt = tenant.awaitOnlyRecord().path("at");
        assertThat(Stream.of(path, "/v1/api-keys/" + tenant.apiKeyId())
                        .map(view -> tenant.admin().get(view).json().path("last_used_at")))
                .containsOnly(calledAt);
        assertThat(tenant.historyOf(id)).containsExactly("CredentialCreated", "CredentialUpdated", "CredentialUpdated");
    }

    @Test
    void eachPurposeHasItsOwnDefaultModel() {
        assertThat(tenant.admin()
                        .patch(
                                path,
                                "{'alias':'Main account','default_model':'chatty','default_embed_model':'embedder'}")
                        .expect(200)
                        .path("alias")
                        .asString())
                .isEqualTo("Main account");
        tenant.chat("@openai", "").expect(200);
        provider.onCall(
                call -> call.ok("{'object':'list','data':[{'embedding':[1],'index':0}],'usage':{'prompt_tokens':1}}"));

        tenant.edge().post("/v1/embeddings", "{'model':'@openai','input':'x'}").expect(200);

        assertThat(provider.calls())
                .extracting(call -> call.body().path("model").asString())
                .containsExactly("chatty", "embedder");
    }

    @Test
    void anOldKeyIsRemindedOfAndExpiresOnlyIfTheTenantSaysSo() {
        try (Inbox inbox = new Inbox(tenant)) {
            SharedNode.CLOCK.advance(Duration.ofDays(60));
            inbox.expect("credential_stale");
            SharedNode.CLOCK.advance(Duration.ofDays(30));
            tenant.chat().expect(200);
            inbox.calls().clear();

            tenant.admin().patch("/v1/tenant", "{'expire_stale_keys':true}").expect(200);

            assertThat(tenant.chat().expectError(502, "credential_unavailable")).contains("90 days");
            assertThat(tenant.statusOf(path)).isEqualTo("expired");
            inbox.expect("credential_expired");
            tenant.addCredential(provider);
            SharedNode.CLOCK.advance(Duration.ofDays(59));
            tenant.chat().expect(200);
            assertThat(tenant.historyOf(id))
                    .containsExactly("CredentialCreated", "StaleKeyNoticed", "StaleKeyNoticed", "KeyRotated");
        }
    }
}
