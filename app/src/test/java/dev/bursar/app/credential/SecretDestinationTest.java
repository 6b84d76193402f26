package dev.bursar.app.credential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeServer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** The right to edit something is not the right to have its stored secret sent elsewhere. */
class SecretDestinationTest extends EndToEndTest {
    private static final String CREDENTIALS = "/v1/credentials";

    private List<String> refusedFields(String path, String body, Object... values) {
        return tenant.admin().patch(path, body, values).expectProblem(422, "validation_failed");
    }

    private String credential(String name, String fields) {
        return CREDENTIALS + "/"
                + tenant.create(
                        CREDENTIALS,
                        "{'name':'%s','validate':false,'base_url':'%s/a'," + fields + "}",
                        name,
                        provider.url());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'base_url':'URL/b'",
                "'base_url':'URL/b','only_if_changed':true",
                "'region':'eu-west-1'",
                "'project':'other'"
            })
    void aProviderKeyMovesOnlyIfItIsGivenAgain(String fields) {
        String path = credential("main", "'provider':'vllm','api_key':'the-secret-key'");
        String change = fields.replace("URL", provider.url());

        assertThat(refusedFields(path, "{" + change + "}")).containsExactly("api_key");

        assertThat(provider.requestCount()).isZero();
        tenant.admin().patch(path, "{'base_url':'%s/a/v1/'}", provider.url()).expect(200);
        tenant.admin()
                .patch(path, "{'api_key':'the-secret-key','validate':false," + change + "}")
                .expect(200);
    }

    @Test
    void aCredentialWithoutAKeyMovesFreely() {
        String path = credential("keyless", "'provider':'vllm'");

        JsonNode moved = tenant.admin()
                .patch(path, "{'base_url':'%s/b','validate':false}", provider.url())
                .expect(200);

        assertThat(moved.path("base_url").asString()).endsWith("/b");
    }

    @Test
    void aKeyIsCheckedBelowItsBaseUrl() {
        try (FakeServer proxy = new FakeServer()) {
            proxy.play(call -> call.reply(401, "{}"));

            tenant.admin()
                    .post(
                            CREDENTIALS,
                            "{'provider':'huggingface','api_key':'hf_secret','base_url':'%s/a/v1'}",
                            proxy.url())
                    .expectProblem(422, "validation_failed");

            assertThat(proxy.calls()).map(FakeCall::target).containsExactly("/a/api/whoami-v2");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/b/mcp?account=1", "/a/mcp?account=2"})
    void anMcpServersKeyMovesOnlyIfItIsGivenAgain(String target) {
        String path = "/v1/mcp-servers/"
                + tenant.create(
                        "/v1/mcp-servers",
                        "{'name':'tools','url':'%s/a/mcp?account=1','api_key':'secret'}",
                        provider.url());

        assertThat(refusedFields(path, "{'url':'%s'}", provider.url() + target)).containsExactly("api_key");

        tenant.admin()
                .patch(path, "{'url':'%s/a/mcp?account=1'}", provider.url())
                .expect(200);
        tenant.admin()
                .patch(path, "{'url':'%s','api_key':'secret'}", provider.url() + target)
                .expect(200);
    }

    @ParameterizedTest
    @CsvSource({
        "hashicorp_vault,vault_auth_mount,vault_secret_id",
        "hashicorp_vault,vault_namespace,vault_secret_id",
        "azure_kv,azure_entra_tenant_id,azure_entra_client_secret"
    })
    void aManagersSecretMovesOnlyIfItIsGivenAgain(String manager, String field, String secret) {
        String auth = manager.equals("azure_kv")
                ? "'azure_auth_mode':'entra','azure_vault_url':'URL','azure_authority_host':'URL','azure_entra_tenant_id':'ours','azure_entra_client_id':'app'"
                : "'vault_auth_type':'appRole','vault_addr':'URL','vault_role_id':'role'";
        String path = "/v1/secret-references/"
                + tenant.create(
                        "/v1/secret-references",
                        "{'name':'ref','manager_type':'%s','secret_path':'key','auth_config':{"
                                + auth.replace("URL", provider.url().replace("http:", "https:")) + ",'%s':'secret'}}",
                        manager,
                        secret);

        assertThat(refusedFields(path, "{'auth_config':{'%s':'theirs'}}", field))
                .containsExactly("auth_config." + secret);

        tenant.admin()
                .patch(path, "{'auth_config':{'%s':'theirs','%s':'secret'}}", field, secret)
                .expect(200);
    }

    @Test
    void aSigningSecretsUrlCannotBeEdited() {
        String webhook = tenant.create("/v1/webhooks", "{'url':'%s/a'}", provider.url());
        String guardrail =
                tenant.create("/v1/guardrails", "{'name':'scan','type':'webhook','url':'%s/a'}", provider.url());

        for (String path : List.of("/v1/webhooks/" + webhook, "/v1/guardrails/" + guardrail)) {
            assertThat(refusedFields(path, "{'url':'%s/b'}", provider.url())).containsExactly("url");
        }
    }
}
