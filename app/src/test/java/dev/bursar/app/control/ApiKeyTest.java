package dev.bursar.app.control;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ApiKeyTest extends EndToEndTest {
    private final String path = "/v1/api-keys/" + tenant.apiKeyId();

    private Reply use(String key) {
        return tenant.bursar().edge().withKey(key).get("/v1/models");
    }

    @Test
    void blockingUnblockingAndRevokingApplyToTheNextCall() {
        use(tenant.apiKey()).expect(200);
        tenant.admin().post(path + "/block", "").expect(200);
        use(tenant.apiKey()).expectError(401, "api_key_blocked");
        tenant.admin().post(path + "/unblock", "").expect(200);
        use(tenant.apiKey()).expect(200);
        tenant.admin().delete(path).expect(204);
        use(tenant.apiKey()).expectError(401, "invalid_api_key");
        tenant.admin().post(path + "/unblock", "").expectProblem(409, "revoked");
    }

    @Test
    void aRotatedKeysOldSecretWorksUntilItsTransitionEnds() {
        JsonNode rotated = tenant.admin()
                .post(path + "/rotate", "{'key_transition_period_ms':3600000}")
                .expect(200);

        assertThat(rotated.path("id").asString()).isEqualTo(tenant.apiKeyId());
        use(tenant.apiKey()).expect(200);
        tenant.admin().post(path + "/rotate", "").expectProblem(409, "rotation_in_progress");
        SharedNode.CLOCK.advanceTo(
                Instant.parse(rotated.path("key_transition_expires_at").asString()));
        use(tenant.apiKey()).expectError(401, "invalid_api_key");
        use(rotated.path("key").asString()).expect(200);
    }

    @Test
    void anImmediateRotationEndsEveryOlderSecret() {
        String second = tenant.admin()
                .post(path + "/rotate", "")
                .expect(200)
                .path("key")
                .asString();
        use(tenant.apiKey()).expect(200);
        use(second).expect(200);

        String third = tenant.admin()
                .post(path + "/rotate", "{'immediate':true}")
                .expect(200)
                .path("key")
                .asString();

        assertThat(Stream.of(tenant.apiKey(), second, third).map(key -> use(key).status()))
                .containsExactly(401, 401, 200);
    }

    @Test
    void aKeyExpiresOnBothPorts() {
        String key = tenant.newKey(
                "'scopes':['*'],'expires_at':'" + SharedNode.CLOCK.instant().plusSeconds(600) + "'");
        use(key).expect(200);

        SharedNode.CLOCK.advance(Duration.ofSeconds(600));

        use(key).expectError(401, "api_key_expired");
        assertThat(tenant.admin()
                        .get("/v1/api-keys")
                        .json()
                        .at("/data/2/status")
                        .asString())
                .isEqualTo("expired");
        tenant.admin().withKey(key).get("/v1/models").expectProblem(401, "api_key_expired");
    }

    @Test
    void callsNeedTheirScope() {
        use(tenant.newKey("'scopes':['budgets.*']")).expectError(403, "insufficient_scope");
    }

    @Test
    void nobodyGainsAScopeByIssuingEditingOrRotatingAKey() {
        Client manager = tenant.admin().withKey(tenant.newKey("'scopes':['api_keys.*','completions.write']"));
        String owner = "/v1/api-keys/"
                + tenant.admin().get("/v1/api-keys").json().at("/data/0/id").asString();

        manager.post("/v1/api-keys", "{'name':'fine'}").expect(201);
        manager.post("/v1/api-keys", "{'name':'more','scopes':['budgets.update']}")
                .expectProblem(403, "insufficient_scope");
        manager.patch(path, "{'scopes':['*']}").expectProblem(403, "insufficient_scope");
        manager.post(owner + "/rotate", "").expectProblem(403, "insufficient_scope");
        manager.delete(owner).expectProblem(403, "insufficient_scope");
    }

    @Test
    void aKeyCannotEscapeItsModelsOrItsExpiry() {
        String until = "'expires_at':'" + SharedNode.CLOCK.instant().plusSeconds(600) + "'";
        Client limited = tenant.admin().withKey(tenant.newKey("'scopes':['*'],'allowed_models':['demo']," + until));

        limited.post("/v1/api-keys", "{'name':'k','allowed_models':['demo']," + until + "}")
                .expect(201);
        limited.post("/v1/api-keys", "{'name':'k','allowed_models':['demo']}").expectProblem(403, "insufficient_scope");
        limited.post("/v1/api-keys", "{'name':'k'," + until + "}").expectProblem(403, "insufficient_scope");
        limited.post(path + "/rotate", "").expectProblem(403, "insufficient_scope");
    }

    @Test
    void theOperatorCanLetALockedOutTenantBackIn() {
        String ownerId =
                tenant.admin().get("/v1/api-keys").json().at("/data/0/id").asString();
        tenant.admin().delete("/v1/api-keys/" + ownerId).expect(204);
        tenant.admin().get("/v1/api-keys").expectProblem(401, "invalid_api_key");

        String key = tenant.bursar()
                .operator()
                .post("/v1/tenants/" + tenant.id() + "/owner-keys", "")
                .expect(201)
                .path("owner_key")
                .asString();

        tenant.admin().withKey(key).get(path).expect(200);
    }
}
