package dev.bursar.app.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.simple.JdbcClient;

class VaultTest extends EndToEndTest {
    private static final String COPY = """
            update vault_secret set ciphertext = (select ciphertext from vault_secret where owner_id = ?) where owner_id = ?
            """;

    private final JdbcClient database = SharedNode.database();
    private final String credential = tenant.addModel(provider);

    private void expectUnreadableUntilSavedAgain() {
        assertThat(tenant.chat().expectError(500, "secret_unreadable")).contains(credential);
        assertThat(provider.calls()).isEmpty();
        await().untilAsserted(() -> assertThat(tenant.historyOf(credential)).endsWith("CredentialTamperingSuspected"));
        assertThat(tenant.statusOf("/v1/credentials/" + credential)).isEqualTo("invalid");
        assertThat(tenant.admin().get("/v1/audit/incidents").text()).contains("VaultAlarmRaised", credential);
        assertThat(tenant.admin().get("/v1/notifications").text()).contains("tampering_suspected");
        tenant.addCredential(provider);
        tenant.chat().expect(200);
    }

    @Test
    void ciphertextOfAnotherCredential() {
        String other = tenant.create(
                "/v1/credentials",
                "{'provider':'openai','name':'b','api_key':'%s','base_url':'%s'}",
                provider.key(),
                provider.url());

        database.sql(COPY).params(other, credential).update();

        expectUnreadableUntilSavedAgain();
    }

    @Test
    void ciphertextOfAnEarlierVersion() {
        byte[] first = database.sql("select ciphertext from vault_secret where owner_id = ?")
                .param(credential)
                .query(byte[].class)
                .single();
        tenant.addCredential(provider);

        database.sql("update vault_secret set ciphertext = ? where owner_id = ?")
                .params(first, credential)
                .update();

        expectUnreadableUntilSavedAgain();
    }

    @Test
    void ciphertextOfAnotherTenant() {
        String other = SharedNode.BURSAR.newTenant().addCredential(provider);

        database.sql(COPY).params(other, credential).update();

        expectUnreadableUntilSavedAgain();
    }

    @Test
    void theDataKeyOfAnotherTenantAlongWithItsCiphertext() {
        TestTenant other = SharedNode.BURSAR.newTenant();
        database.sql(COPY).params(other.addCredential(provider), credential).update();

        database.sql(
                        "update vault_data_key set wrapped_key = (select wrapped_key from vault_data_key where tenant_id = ?) where tenant_id = ?")
                .params(other.id(), tenant.id())
                .update();

        assertThat(tenant.chat().expectError(500, "secret_unreadable")).contains("data key");
        assertThat(provider.calls()).isEmpty();
    }
}
