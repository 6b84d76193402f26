package dev.bursar.app.credential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Issuer;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TenantDeletionTest extends EndToEndTest {
    @Test
    void secretsAndPeopleAreGoneAndTheHistoryStillReplays() {
        String credential = tenant.addModel(provider);
        String email = "grace." + tenant.id() + "@example.com";
        tenant.admin()
                .with("Idempotency-Key", "1")
                .post("/v1/members", "{'email':'%s','name':'Grace %s'}", email, tenant.id())
                .expect(201);
        tenant.admin()
                .put("/v1/jwt-settings", "{'jwks':%s}", Issuer.jwks(Issuer.FIRST))
                .expect(200);
        Client token = tenant.edge()
                .withKey(Issuer.FIRST.token(
                        "'bursar_tenant':'%s','scope':'completions.write','email_id':'%s'", tenant.id(), email));
        token.post("/v1/responses", "{'model':'gpt','input':'Hi'}").expect(200);
        Instant alive = SharedNode.CLOCK.instant();
        assertThat(tenant.awaitOnlyRecord().path("user").asString()).isEqualTo(email);
        assertThat(Stream.of(email, "Grace " + tenant.id()).flatMap(text -> SharedNode.tablesHolding(text).stream()))
                .isEmpty();
        Client operator = tenant.bursar().operator();
        String path = "/v1/tenants/" + tenant.id();

        operator.delete(path).expect(204);

        tenant.chat().expectError(401, "invalid_api_key");
        token.get("/v1/models").expectError(403, "jwt_not_configured");
        tenant.admin().get("/v1/members").expectProblem(401, "invalid_api_key");
        operator.post(path + "/owner-keys", "").expectProblem(409, "revoked");
        assertThat(SharedNode.tablesHolding(tenant.id()))
                .contains("event")
                .doesNotContain("vault_secret", "vault_document", "vault_personal");
        assertThat(SharedNode.database()
                        .sql("select wrapped_key is null from vault_data_key where tenant_id = ?")
                        .param(tenant.id())
                        .query(Boolean.class)
                        .single())
                .isTrue();
        assertThatThrownBy(() -> SharedNode.NODE
                        .part(PersonalData.class)
                        .keep(new TenantId(tenant.id()), PersonalData.PEOPLE, email))
                .hasMessageContaining("deleted");

        assertThat(operator.get(path).expect(200).hasNonNull("deleted_at")).isTrue();
        expectHistoryWithoutPeople(credential, alive);
    }

    private void expectHistoryWithoutPeople(String credential, Instant alive) {
        String key = tenant.bursar()
                .operator()
                .post("/v1/tenants/" + tenant.id() + "/auditor-keys", "")
                .expect(201)
                .path("key")
                .asString();
        TestTenant auditor = new TestTenant(tenant.bursar(), tenant.id(), key, "", key);
        assertThat(auditor.historyOf(credential)).containsExactly("CredentialCreated", "CredentialRevoked");
        assertThat(auditor.statusOf("/v1/credentials/" + credential + "?as_of=" + alive))
                .isEqualTo("active");
        assertThat(auditor.awaitOnlyRecord().toString()).contains("usr_").doesNotContain("grace");
        assertThat(auditor.admin().get("/v1/members").expect(200).toString())
                .contains("mem_")
                .doesNotContainIgnoringCase("grace");
    }
}
