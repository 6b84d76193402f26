package dev.bursar.app.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.Issuer;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class JwtTest extends EndToEndTest {
    private static final String SETTINGS = "/v1/jwt-settings";

    private final String issuer = "https://idp.example/" + tenant.id();
    private final String workspace = tenant.addWorkspace("eng");
    private final String usual =
            "'bursar_tenant':'" + tenant.id() + "','bursar_workspace':'eng','scope':'completions.write api_keys.list'";

    private JsonNode configure(String more, Object... values) {
        return tenant.admin()
                .put(SETTINGS, "{'jwks':" + Issuer.jwks(Issuer.FIRST, Issuer.WEAK) + more + "}", values)
                .expect(200);
    }

    private Reply use(String token) {
        return tenant.edge().withKey(token).get("/v1/models");
    }

    @Test
    void aTokenWorksOnBothPortsAsAWorkspacesKeyDoes() {
        configure("");
        tenant.addModel(provider);
        String token = Issuer.FIRST.token(
                "'portkey_oid':'%s','portkey_workspace':'eng','scopes':['portkey.completions.write','logs.view','workspaces.create','openid'],'sub':'u1','email_id':'ada@example.com','defaults':{'metadata':{'env':'prod'}}",
                tenant.id());
        tenant.chat().expect(200);

        tenant.sdk(token).chat().completions().create(TestTenant.hello("gpt").build());

        JsonNode records = tenant.bursar()
                .admin()
                .with("x-portkey-api-key", token)
                .get("/v1/usage/records")
                .expect(200)
                .path("data");
        assertThat(records)
                .singleElement()
                .extracting(
                        record -> record.path("user").asString(),
                        record -> record.path("workspace_id").asString(),
                        record -> record.at("/metadata/env").asString())
                .containsExactly("ada@example.com", workspace, "prod");
        tenant.admin().withKey(token).get("/v1/budgets").expectProblem(403, "insufficient_scope");
        tenant.admin().withKey(token).post("/v1/workspaces", "{'name':'w'}").expectProblem(403, "insufficient_scope");
        assertThat(SharedNode.tablesHolding("ada@example.com")).isEmpty();
    }

    @Test
    void everyKindOfBadTokenIsRefusedOnBothPortsAndAudited() {
        configure(",'issuer':'%s','audience':'bursar'", issuer);
        long now = SharedNode.CLOCK.instant().getEpochSecond();
        ObjectNode claims =
                Client.tree("{" + usual + ",'iss':'%s','aud':['other','bursar'],'exp':%d}", issuer, now + 600);
        ObjectNode header = Client.tree("{'alg':'RS256','typ':'JWT','kid':'first'}");
        Issuer signer = Issuer.FIRST;
        use(signer.sign(header, claims)).expect(200);

        List<Map.Entry<String, String>> bad = List.of(
                Map.entry("expired", signer.sign(header, claims.deepCopy().put("exp", now - 6))),
                Map.entry("RS256", signer.sign(header.deepCopy().put("alg", "none"), claims)),
                Map.entry("RS256", signer.sign(header.deepCopy().put("alg", "HS256"), claims)),
                Map.entry("kid", signer.sign(header.deepCopy().put("kid", "unknown"), claims)),
                Map.entry("audience", signer.sign(header, claims.deepCopy().put("aud", "other"))),
                Map.entry("2,048", Issuer.WEAK.sign(header.deepCopy().put("kid", "weak"), claims)),
                Map.entry("signature", Issuer.SECOND.sign(header, claims)),
                Map.entry("issuer", signer.sign(header, claims.deepCopy().put("iss", "https://other.example"))),
                Map.entry("exp", signer.sign(header, claims.deepCopy().without("exp"))),
                Map.entry("not valid yet", signer.sign(header, claims.deepCopy().put("nbf", now + 300))),
                Map.entry("no kid", signer.sign(header.deepCopy().without("kid"), claims)),
                Map.entry("typ", signer.sign(header.deepCopy().put("typ", "logout+jwt"), claims)),
                Map.entry("RS256", signer.sign(header.deepCopy().put("alg", "RS512"), claims)),
                Map.entry(
                        "unknown tenant", signer.sign(header, claims.deepCopy().put("bursar_tenant", "ten_nobody"))),
                Map.entry("line of text", signer.sign(header, claims.deepCopy().put("bursar_tenant", "a\0"))),
                Map.entry("well-formed", "eyJhbGciOiJSUzI1NiJ9.bm90IGpzb24.c2ln"));

        for (Map.Entry<String, String> token : bad) {
            String code = token.getKey().equals("expired") ? "token_expired" : "invalid_token";
            assertThat(use(token.getValue()).expectError(401, code)).contains(token.getKey());
            tenant.admin().withKey(token.getValue()).get("/v1/api-keys").expectProblem(401, code);
        }
        await().untilAsserted(() -> assertThat(
                        tenant.admin().get("/v1/audit/incidents").text())
                .contains("token_expired", "another audience")
                .doesNotContain("eyJ"));
    }

    @Test
    void aFloodOfBadTokensIsCountedInAFewEvents() {
        configure("");
        String forged = new Issuer("first", Issuer.SECOND.keys()).token(usual);

        concurrently(
                4,
                worker -> IntStream.range(0, 75)
                        .mapToObj(attempt -> use(forged).expectError(401, "invalid_token"))
                        .toList());
        SharedNode.CLOCK.advance(Duration.ofMinutes(1));

        JsonNode incidents = await().until(
                        () -> tenant.admin()
                                .get("/v1/audit/incidents?code=invalid_token")
                                .json()
                                .path("data"),
                        found -> found.valueStream()
                                        .mapToLong(incident ->
                                                incident.path("count").asLong())
                                        .sum()
                                == 300);
        assertThat(incidents.size()).isBetween(11, 12);
    }

    @Test
    void aTokenInMemoryEndsWithItsExpiryItsWorkspaceAndTheSettings() {
        configure("");
        String brief = Issuer.FIRST.token(
                usual + ",'exp':%d", SharedNode.CLOCK.instant().getEpochSecond() + 30);
        String token = Issuer.FIRST.token(usual);
        Stream.of(brief, token).forEach(each -> use(each).expect(200));

        SharedNode.CLOCK.advance(Duration.ofSeconds(36));
        use(brief).expectError(401, "token_expired");
        tenant.admin().delete("/v1/workspaces/eng").expect(204);
        use(token).expectError(403, "workspace_not_allowed");
        tenant.admin().delete(SETTINGS).expect(204);
        use(token).expectError(403, "jwt_not_configured");
    }

    @Test
    void aKeySetAtAUrlIsFetchedAgainForAnUnknownKidButNotOften() {
        try (FakeServer idp = new FakeServer("127.0.0.1", true)) {
            idp.play(call -> call.reply(200, Issuer.jwks(Issuer.FIRST)));
            tenant.admin()
                    .put(SETTINGS, "{'jwks_url':'%s/keys?p=main'}", idp.url())
                    .expect(200);
            String old = Issuer.FIRST.token(usual);

            concurrently(
                    8,
                    index -> use(Issuer.FIRST.token(usual + ",'jti':'%d'", index))
                            .expect(200));
            use(old).expect(200);
            assertThat(idp.calls()).extracting(FakeCall::target).containsExactly("/keys?p=main");

            idp.play(call -> call.reply(200, Issuer.jwks(Issuer.SECOND)));
            use(Issuer.SECOND.token(usual)).expect(200);
            IntStream.range(0, 20)
                    .forEach(index -> use(new Issuer("kid" + index, Issuer.FIRST.keys()).token(usual))
                            .expectError(401, "invalid_token"));
            assertThat(idp.calls()).hasSize(3);

            idp.play(call -> call.reply(500, ""));
            SharedNode.CLOCK.advance(Duration.ofMinutes(11));
            use(old).expectError(401, "invalid_token");
            use(Issuer.SECOND.token(usual)).expect(200);
            SharedNode.CLOCK.advance(Duration.ofHours(6));
            assertThat(use(Issuer.SECOND.token(usual)).expectError(503, "jwks_unavailable"))
                    .contains("500");
        }
    }

    @Test
    void anIssuersOwnTokenIsPlacedByTheSettings() {
        String sales = tenant.addWorkspace("sales");
        tenant.addWorkspace("closed");
        JsonNode settings = configure(
                ",'issuer':'%s','audience':['bursar'],'default_scopes':['completions.write'],'allowed_users':['u1','u2'],'user_workspaces':{'u2':'sales'},'allowed_workspaces':['eng','sales']",
                issuer);
        String claims = "'iss':'" + issuer + "','aud':'bursar','scope':'openid profile','sub':";

        Stream.of("'u1'", "'u2'")
                .forEach(user -> tenant.edge()
                        .withKey(Issuer.FIRST.token(claims + user))
                        .send("POST", TestTenant.CHAT, TestTenant.chatBody("demo", ""))
                        .expect(200));

        assertThat(tenant.records())
                .extracting(
                        record -> record.path("user").asString(),
                        record -> record.path("workspace_id").asString())
                .containsExactly(tuple("u2", sales), tuple("u1", workspace));
        assertThat(settings.at("/user_workspaces/u2").asString()).isEqualTo(sales);
        use(Issuer.FIRST.token(claims + "'u3'")).expectError(403, "user_not_allowed");
        use(Issuer.FIRST.token(claims + "'u1','workspace_slug':'closed'")).expectError(403, "workspace_not_allowed");
    }

    @Test
    void aMembersTokenHasNoMoreThanTheirRole() {
        configure(",'members_only':true");
        String member = tenant.create("/v1/members", "{'email':'bo@example.com','role':'analyst'}");
        String token = Issuer.FIRST.token(usual + ",'sub':'u1','email':'Bo@example.com','email_verified':true");

        use(token).expectError(403, "workspace_not_allowed");
        tenant.admin()
                .patch("/v1/members/" + member, "{'workspace_ids':['eng']}")
                .expect(200);
        use(token).expectError(403, "insufficient_scope");
        use(Issuer.FIRST.token(usual + ",'sub':'u1','email':'bo@example.com'")).expectError(403, "user_not_allowed");
        tenant.admin().patch("/v1/members/" + member, "{'role':'member'}").expect(200);
        use(token).expect(200);
        configure("");
        tenant.admin().delete("/v1/members/" + member).expect(204);
        use(token).expectError(403, "user_not_allowed");
    }

    @Test
    void aSlowFetchForAnUnknownKidHoldsUpNoOtherToken() {
        try (FakeServer idp = new FakeServer()) {
            idp.play(call -> call.reply(200, Issuer.jwks(Issuer.FIRST)));
            tenant.admin().put(SETTINGS, "{'jwks_url':'%s'}", idp.url()).expect(200);
            use(Issuer.FIRST.token(usual)).expect(200);
            idp.play(FakeCall::hang);
            CompletableFuture<Reply> unknown = CompletableFuture.supplyAsync(() -> use(Issuer.SECOND.token(usual)));
            await().until(() -> idp.calls().size() == 2);

            use(Issuer.FIRST.token(usual + ",'email_id':'','sub':'new'")).expect(200);

            assertThat(unknown).isNotDone();
        }
    }

    @Test
    void tokensGetNoMoreThanWhoeverSetTheKeysAndNeverChangeTheWholeTenant() {
        Client limited = tenant.admin().withKey(tenant.newKey("'scopes':['jwt_settings.update','api_keys.*']"));
        limited.put(SETTINGS, "{'jwks':%s,'allowed_scopes':['*']}", Issuer.jwks(Issuer.FIRST))
                .expectProblem(403, "insufficient_scope");
        limited.put(SETTINGS, "{'jwks':%s}", Issuer.jwks(Issuer.FIRST)).expect(200);
        Client token = tenant.admin()
                .withKey(Issuer.FIRST.token("'organisation_id':'%s','scope':'api_keys.* budgets.list'", tenant.id()));

        token.get("/v1/api-keys").expect(200);
        token.get("/v1/budgets").expectProblem(403, "insufficient_scope");
        token.post("/v1/api-keys/" + tenant.apiKeyId() + "/block", "").expectProblem(403, "insufficient_scope");
    }

    @Test
    void badSettingsAreRefusedByName() {
        String good = Issuer.jwks(Issuer.FIRST);

        Map.of(
                        "{}",
                        "jwks",
                        "{'jwks':{'keys':7}}",
                        "jwks",
                        "{'jwks':" + Issuer.jwks(Issuer.WEAK) + "}",
                        "jwks",
                        "{'jwks':" + good.replace("\"e\":", "\"d\":\"AQAB\",\"e\":") + "}",
                        "jwks",
                        "{'jwks':" + good + ",'audience':[]}",
                        "audience",
                        "{'jwks':" + good + ",'allowed_scopes':['logs.list'],'default_scopes':['*']}",
                        "default_scopes",
                        "{'jwks_url':'ftp://127.0.0.1'}",
                        "jwks_url")
                .forEach((body, field) -> assertThat(
                                tenant.admin().put(SETTINGS, body).expectProblem(422, "validation_failed"))
                        .containsExactly(field));
    }

    @Test
    void aWarmKeyOrTokenIsCheckedWithoutTheDatabase() throws SQLException {
        configure("");
        String cold = tenant.newKey("'scopes':['completions.write']");
        List<String> warm = List.of(tenant.apiKey(), Issuer.FIRST.token(usual + ",'sub':'u1'"));
        warm.forEach(key -> use(key).expect(200));
        CompletableFuture<Reply> waiting;

        try (Connection lock = SharedNode.NODE.part(DataSource.class).getConnection();
                Statement statement = lock.createStatement()) {
            lock.setAutoCommit(false);
            statement.execute(
                    "lock table tenant_view, api_key_hash, api_key_view, workspace_view, member_view, credential_view, vault_data_key, vault_personal");
            waiting = CompletableFuture.supplyAsync(() -> use(cold));
            for (String key : warm) {
                use(key).expect(200);
                tenant.admin().withKey(key).get("/v1/budgets").expectProblem(403, "insufficient_scope");
            }
            await().until(() -> SharedNode.database()
                    .sql(
                            "select exists (select from pg_locks where not granted and relation = 'api_key_hash'::regclass)")
                    .query(Boolean.class)
                    .single());
            assertThat(waiting).isNotDone();
            lock.rollback();
        }

        waiting.join().expect(200);
    }
}
