package dev.bursar.app.credential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAws;
import dev.bursar.app.support.FakeAzure;
import dev.bursar.app.support.FakeBedrock;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.FakeVault;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class SecretReferenceTest extends EndToEndTest {
    private static final String PATH = "/v1/secret-references";
    private static final String VAULT_PATH = "secret/data/llm";

    private final FakeVault vault = new FakeVault();
    private final String vaultToken = "'vault_auth_type':'token','vault_token':'" + FakeVault.TOKEN + "'";

    @BeforeEach
    void storeKey() {
        vault.put(VAULT_PATH, "{'openai':'%s','other':'not-for-the-provider'}", provider.key());
    }

    @AfterEach
    void stopVault() {
        vault.close();
    }

    private Reply refer(String manager, String auth, String path, String more) {
        return tenant.admin()
                .post(
                        PATH,
                        "{'name':'Prod key','manager_type':'%s','auth_config':{" + auth + "},'secret_path':'%s'" + more
                                + "}",
                        manager,
                        path);
    }

    private Reply referToVault(String auth, String more) {
        return refer(
                "hashicorp_vault",
                "'vault_addr':'" + vault.url() + "','vault_namespace':'team'," + auth,
                VAULT_PATH,
                ",'secret_key':'openai'" + more);
    }

    private Reply map(TestTenant caller) {
        return caller.admin()
                .post(
                        "/v1/credentials",
                        "{'provider':'openai','base_url':'%s','secret_mappings':[{'target_field':'key','secret_reference_id':'prod-key'}]}",
                        provider.url());
    }

    private Reply call(TestTenant caller) {
        return caller.chat("openai/m", "");
    }

    private void expectCallsToWork() {
        JsonNode credential = map(tenant).expect(201);
        assertThat(credential.path("warning").asString("")).isEmpty();
        call(tenant).expect(200);
        assertThat(SharedNode.database()
                        .sql("select * from vault_secret where owner_id = ?")
                        .param(credential.path("id").asString())
                        .query()
                        .listOfRows())
                .isEmpty();
    }

    private void allowServerIdentity(boolean allowed) {
        tenant.bursar()
                .operator()
                .patch("/v1/tenants/" + tenant.id(), "{'allow_server_identity':%s}", allowed)
                .expect(200);
    }

    private String awsKeys() {
        return Client.json(
                "'aws_auth_type':'accessKey','aws_region':'eu-west-1','aws_access_key_id':'%s','aws_secret_access_key':'%s','aws_endpoint_url':'%s'",
                FakeAws.TENANT_KEY, FakeAws.KEYS.get(FakeAws.TENANT_KEY), SharedNode.AWS.url());
    }

    @Test
    void awsWithTheTenantsOwnKeysWhichAreMasked() {
        SharedNode.AWS.put(tenant.id(), FakeAws.TENANT_KEY, provider.key() + "\n");

        JsonNode auth = refer("aws_sm", awsKeys(), tenant.id(), "").expect(201).path("auth_config");

        assertThat(auth.propertyNames())
                .containsExactly(
                        "aws_auth_type",
                        "aws_region",
                        "aws_endpoint_url",
                        "masked_aws_access_key_id",
                        "masked_aws_secret_access_key");
        expectCallsToWork();
        assertThat(Stream.of(FakeAws.TENANT_KEY, FakeAws.KEYS.get(FakeAws.TENANT_KEY), provider.key())
                        .flatMap(secret -> SharedNode.tablesHolding(secret).stream()))
                .isEmpty();
    }

    @Test
    void azure() {
        try (FakeAzure azure = new FakeAzure(provider.key())) {
            refer(
                            "azure_kv",
                            Client.json(
                                    "'azure_auth_mode':'entra','azure_vault_url':'%s','azure_authority_host':'%1$s','azure_entra_tenant_id':'%s','azure_entra_client_id':'app','azure_entra_client_secret':'%s'",
                                    azure.url(), FakeAzure.TENANT, FakeAzure.CLIENT_SECRET),
                            "openai",
                            "")
                    .expect(201);

            expectCallsToWork();

            tenant.admin()
                    .patch(PATH + "/prod-key", "{'secret_path':'missing'}")
                    .expect(200);
            assertThat(call(tenant).expectError(502, "secret_unavailable")).contains("404");
            tenant.admin()
                    .patch(PATH + "/prod-key", "{'auth_config':{'azure_entra_client_secret':'wrong'}}")
                    .expect(200);
            assertThat(call(tenant).expectError(502, "secret_unavailable")).contains("invalid_client");
        }
    }

    @Test
    void vaultWithAnAppRoleAndTheFirstEngine() {
        vault.put("kv/llm", "{'only':'%s'}", provider.key());

        refer(
                        "hashicorp_vault",
                        Client.json(
                                "'vault_auth_type':'appRole','vault_addr':'%s/','vault_namespace':'team','vault_role_id':'reader','vault_secret_id':'%s'",
                                vault.url(), FakeVault.SECRET_ID),
                        "kv/llm",
                        "")
                .expect(201);

        expectCallsToWork();
    }

    @ParameterizedTest
    @ValueSource(strings = {"serviceRole", "assumedRole", "kubernetes"})
    void theServersIdentityServesOnlyWhileTheOperatorAllowsIt(String method) {
        SharedNode.AWS.put(
                tenant.id(), method.equals("serviceRole") ? FakeAws.SERVER_KEY : FakeAws.ROLE_KEY, provider.key());
        String role = method.equals("serviceRole")
                ? ""
                : Client.json(",'aws_role_arn':'%s','aws_external_id':'%s'", FakeAws.ROLE, FakeAws.EXTERNAL_ID);
        Supplier<Reply> create = () -> method.equals("kubernetes")
                ? referToVault("'vault_auth_type':'kubernetes','vault_role':'reader'", "")
                : refer("aws_sm", "'aws_auth_type':'" + method + "','aws_region':'us-east-1'" + role, tenant.id(), "");
        create.get().expectProblem(403, "server_identity_not_allowed");

        allowServerIdentity(true);
        create.get().expect(201);
        expectCallsToWork();
        allowServerIdentity(false);

        call(tenant).expectError(403, "server_identity_not_allowed");
    }

    @Test
    void theServersIdentityGoesToNoHostOfTheTenantsChoosing() {
        allowServerIdentity(true);

        assertThat(refer("aws_sm", "'aws_auth_type':'serviceRole','aws_endpoint_url':'" + vault.url() + "'", "a", "")
                        .expectProblem(422, "validation_failed"))
                .containsExactly("auth_config.aws_endpoint_url");
        assertThat(refer(
                                "azure_kv",
                                "'azure_auth_mode':'managed','azure_vault_url':'"
                                        + vault.url().replace("http", "https") + "'",
                                "a",
                                "")
                        .expectProblem(422, "validation_failed"))
                .containsExactly("auth_config.azure_vault_url");
    }

    @Test
    void bedrocksKeyIsPutTogetherFromTwoValues() {
        try (FakeBedrock bedrock = new FakeBedrock()) {
            String[] parts = bedrock.key().split(":");
            SharedNode.AWS.put(
                    tenant.id(), FakeAws.TENANT_KEY, Client.json("{'id':'%s','secret':'%s'}", parts[0], parts[1]));
            refer("aws_sm", awsKeys(), tenant.id(), ",'secret_key':'id'").expect(201);

            tenant.create(
                    "/v1/credentials",
                    "{'provider':'bedrock','base_url':'%s','secret_mappings':[{'target_field':'model_config.awsSecretAccessKey','secret_reference_id':'prod-key','secret_key':'secret'},{'target_field':'configurations.aws_access_key_id','secret_reference_id':'prod-key'}]}",
                    bedrock.url());

            tenant.chat("bedrock/" + FakeBedrock.MODEL, "").expect(200);
        }
    }

    @Test
    void aSecretIsKeptForFiveMinutesOrUntilTheProviderRejectsIt() {
        referToVault(vaultToken, "").expect(201);
        String credential = map(tenant).expect(201).path("id").asString();
        String second = provider.newKey();
        vault.put(VAULT_PATH, "{'openai':'%s'}", second);

        SharedNode.CLOCK.advance(Duration.ofMinutes(4));
        call(tenant).expect(200);
        assertThat(provider.lastCall().header("Authorization")).endsWith(provider.key());
        SharedNode.CLOCK.advance(Duration.ofMinutes(1));
        concurrently(8, index -> call(tenant).expect(200));
        assertThat(provider.lastCall().header("Authorization")).endsWith(second);
        assertThat(vault.calls()).hasSize(2);

        vault.put(VAULT_PATH, "{'openai':'%s'}", provider.key());
        provider.revoke(second);
        call(tenant).expectError(502, "credential_rejected");
        call(tenant).expect(200);
        assertThat(tenant.historyOf(credential)).containsExactly("CredentialCreated");
    }

    @Test
    void aSecretThatCannotBeHadFailsTheCallWithItsCauseAndSendsNothing() {
        referToVault(vaultToken, "").expect(201);
        map(tenant).expect(201);

        Map.of(
                        "{'secret_key':null}",
                        "several values",
                        "{'secret_key':'nope'}",
                        "no value under",
                        "{'secret_path':'secret/llm'}",
                        "MOUNT/data/NAME",
                        "{'auth_config':{'vault_token':'hvs.wrong'}}",
                        "403")
                .forEach((change, cause) -> {
                    tenant.admin()
                            .patch(
                                    PATH + "/prod-key",
                                    "{'secret_key':'openai','secret_path':'%s','auth_config':{" + vaultToken + "}}",
                                    VAULT_PATH)
                            .expect(200);
                    tenant.admin().put(PATH + "/prod-key", change).expect(200);
                    assertThat(call(tenant).expectError(502, "secret_unavailable"))
                            .contains("prod-key", cause);
                });

        assertThat(provider.calls()).isEmpty();
        assertThat(tenant.records()).isEmpty();
    }

    @Test
    void aReferenceServesOnlyItsWorkspaces() {
        Stream.of("in", "out").forEach(tenant::addWorkspace);
        TestTenant inside = tenant.withNewKey("'workspace_id':'in','scopes':['*']");
        TestTenant outside = tenant.withNewKey("'workspace_id':'out','scopes':['*']");
        referToVault(vaultToken, ",'allowed_workspaces':['in'],'allow_all_workspaces':true")
                .expectProblem(422, "validation_failed");
        assertThat(referToVault(vaultToken, ",'allowed_workspaces':['in']")
                        .expect(201)
                        .path("allow_all_workspaces")
                        .asBoolean())
                .isFalse();

        map(outside).expectProblem(404, "not_found");
        map(tenant).expect(201);

        call(inside).expect(200);
        call(outside).expectError(403, "workspace_not_allowed");
        call(tenant).expectError(403, "workspace_not_allowed");
        assertThat(Stream.of(inside, outside).map(caller -> caller.ids(PATH).size()))
                .containsExactly(1, 0);
        assertThat(tenant.admin()
                        .put(PATH + "/prod-key", "{'allow_all_workspaces':true}")
                        .expect(200)
                        .path("allowed_workspaces")
                        .isNull())
                .isTrue();
        call(outside).expect(200);
    }

    @Test
    void aReferenceInUseCannotBeDeleted() {
        String id = referToVault(vaultToken, "").expect(201).path("id").asString();
        String credential = map(tenant).expect(201).path("id").asString();

        Reply refused = tenant.admin().delete(PATH + "/" + id);
        tenant.addCredential(provider);

        refused.expectProblem(409, "in_use");
        assertThat(refused.text()).contains(credential);
        tenant.admin().delete(PATH + "/" + id).expect(204);
        call(tenant).expect(200);
    }

    @Test
    void neitherSecretCanBeSentElsewhereByAnEdit() {
        referToVault(vaultToken, "").expect(201);
        String credential =
                "/v1/credentials/" + map(tenant).expect(201).path("id").asString();
        TestTenant editor = tenant.withNewKey("'scopes':['credentials.*']");

        try (FakeServer elsewhere = new FakeServer()) {
            assertThat(tenant.admin()
                            .patch(PATH + "/prod-key", "{'auth_config':{'vault_addr':'%s'}}", elsewhere.url())
                            .expectProblem(422, "validation_failed"))
                    .containsExactly("auth_config.vault_token");
            editor.admin()
                    .patch(credential, "{'base_url':'%s'}", elsewhere.url())
                    .expectProblem(422, "validation_failed");
            map(editor).expectProblem(403, "insufficient_scope");
            assertThat(elsewhere.calls()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'target_field':'base_url','secret_reference_id':'prod-key'}                                                 | secret_mappings[0].target_field
            {'target_field':'key','secret_reference_id':'prod-key'},{'target_field':'key','secret_reference_id':'prod-key'} | secret_mappings
            {'target_field':'aws_session_token','secret_reference_id':'prod-key'}                                        | secret_mappings
            """)
    void aBadMappingIsRefusedByName(String mappings, String field) {
        referToVault(vaultToken, "").expect(201);

        assertThat(tenant.admin()
                        .post(
                                "/v1/credentials",
                                "{'provider':'openai','base_url':'%s','secret_mappings':[" + mappings + "]}",
                                provider.url())
                        .expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
