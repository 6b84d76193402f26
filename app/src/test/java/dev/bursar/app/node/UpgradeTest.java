package dev.bursar.app.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.OwnDatabase;
import dev.bursar.app.support.Rebuilds;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.Shell;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.function.ThrowingSupplier;
import tools.jackson.databind.JsonNode;

/** Each sample is every row that an earlier Bursar stored, under the tests' master key. */
class UpgradeTest {
    private final OwnDatabase database = OwnDatabase.create();

    private static void expectTheAuditTrailToReachBack(TestTenant tenant, String credential) {
        assertThat(Rebuilds.finished(tenant.bursar()))
                .extractingByKeys("configuration", "usage")
                .allMatch(rebuild -> rebuild.path("error").isNull()
                        && rebuild.path("rows_added").asInt() > 0);
        assertThat(tenant.admin()
                        .get("/v1/audit/log?resource_id=" + credential)
                        .json()
                        .findValuesAsString("type"))
                .contains("KeyRotated");
        assertThat(tenant.admin().get("/v1/audit/verify").json().path("intact").asBoolean())
                .isTrue();
    }

    private void loadSample() throws IOException {
        Flyway.configure().dataSource(database.dataSource()).target("4").load().migrate();
        for (String line : new ClassPathResource("stored/schema-4.jsonl")
                .getContentAsString(UTF_8)
                .lines()
                .toList()) {
            JsonNode entry = Json.API.readTree(line);
            database.jdbc()
                    .sql(
                            "insert into %s overriding system value select * from jsonb_populate_record(null::%1$s, ?::jsonb)"
                                    .formatted(entry.path("table").asString()))
                    .param(entry.path("row").toString())
                    .update();
        }
        database.jdbc()
                .sql("select setval(pg_get_serial_sequence('event', 'position'), max(position)) from event")
                .query()
                .singleValue();
    }

    @Test
    void whatAnEarlierVersionStoredOpensWholeAndGoesOn(@TempDir Path folder) throws IOException {
        loadSample();

        try (Node node = database.start(folder, EnumSet.allOf(Role.class), Map.of())) {
            Installation bursar = SharedNode.installationOf(node);
            Client admin = bursar.admin()
                    .withKey(bursar.operator()
                            .post("/v1/tenants/ten_default/owner-keys", "")
                            .expect(201)
                            .path("owner_key")
                            .asString());
            String key = admin.post("/v1/api-keys/key_default/rotate", "{'immediate':true}")
                    .expect(200)
                    .path("key")
                    .asString();
            TestTenant tenant = new TestTenant(
                    bursar,
                    "ten_default",
                    admin.headers().get("Authorization").substring("Bearer ".length()),
                    "key_default",
                    key);
            String credential = tenant.ids("/v1/credentials").get(0);

            assertThat(node.part(SecretReader.class)
                            .open(new SecretRef(new TenantId(tenant.id()), credential, 2))
                            .reveal())
                    .isEqualTo("sk-dummy-second-1111");
            assertThat(tenant.historyOf(credential)).startsWith("CredentialCreated", "CredentialUpdated", "KeyRotated");
            assertThat(admin.get("/v1/credentials/" + credential).json().hasNonNull("last_used_at"))
                    .isTrue();
            assertThat(database.jdbc()
                            .sql("select task from agenda where subject_id = ?")
                            .param(credential)
                            .query(String.class)
                            .list())
                    .contains("expire_stale_key");
            expectTheAuditTrailToReachBack(tenant, credential);
            // Two of the quota's three calls were made before the upgrade.
            tenant.chat("demo", "").expect(200);
            tenant.chat("demo", "").expectError(402, "quota_exceeded");
            assertThat(admin.get("/v1/usage").json().at("/data/0/requests").asInt())
                    .isEqualTo(tenant.records().size())
                    .isEqualTo(4);
            admin.patch("/v1/budgets/" + tenant.ids("/v1/budgets").get(0), "{'amount_usd':6}")
                    .expect(200);
            admin.patch("/v1/tenant", "{'expire_stale_keys':true}").expect(200);
            admin.post("/v1/credentials/" + credential + "/deactivate", "").expect(200);
        }
    }

    @Test
    void anEarlierBackupOpensWithEveryKindOfSecretAndItsSnapshot(@TempDir Path folder) {
        restore("schema-14.zip");
        assertThat(database.jdbc()
                        .sql("select count(*) from snapshot")
                        .query(Long.class)
                        .single())
                .isOne();

        try (Node node = database.start(folder, EnumSet.allOf(Role.class), Map.of())) {
            TestTenant tenant = defaultTenantOf(node);
            Function<String, String> secretAt = list -> node.part(SecretReader.class)
                    .open(new SecretRef(
                            new TenantId(tenant.id()), tenant.ids(list).get(0), 1))
                    .reveal();

            assertThat(Stream.of("/v1/credentials", "/v1/mcp-servers", "/v1/webhooks", "/v1/secret-references")
                            .map(secretAt))
                    .allMatch(secret -> secret.contains("dummy-stored"));
            expectTheRestOfTheVaultAndTheLedger(tenant);
        }
    }

    private void restore(String sample) {
        new Shell(Map.of("BURSAR_DATABASE_URL", database.url()), "")
                .run("restore", "src/test/resources/stored/" + sample)
                .ok();
        database.jdbc()
                .sql("update vault_document set expires_at = '9000-01-01'")
                .update();
    }

    private static TestTenant defaultTenantOf(Node node) {
        Installation bursar = SharedNode.installationOf(node);
        String key = bursar.operator()
                .post("/v1/tenants/ten_default/owner-keys", "")
                .expect(201)
                .path("owner_key")
                .asString();
        return new TestTenant(bursar, "ten_default", key, null, key);
    }

    @Test
    void responsesOfFormatOneAreRetrievedContinuedAndDeleted(@TempDir Path folder) {
        restore("responses-1.zip");

        try (Node node = database.start(folder, EnumSet.allOf(Role.class), Map.of());
                FakeOpenAi provider = new FakeOpenAi();
                FakeAnthropic other = new FakeAnthropic()) {
            TestTenant tenant = defaultTenantOf(node);
            tenant.addModel("openai", provider, provider.model());
            String second = "resp_1man160073pqss6feb15b";
            String request = "{'model':'openai','previous_response_id':'%s','input':%s}";

            JsonNode item =
                    tenant.edge().get("/v1/responses/" + second).expect(200).at("/output/0");
            String third = tenant.edge()
                    .post("/v1/responses", request, second, "[{\"id\":" + item.path("id") + "}]")
                    .expect(200)
                    .path("id")
                    .asString();
            JsonNode sent = provider.lastCall().body().path("input");

            assertThat(sent).hasSize(5);
            assertThat(List.of(
                            sent.at("/0/content").asString(),
                            sent.at("/2/content").asString()))
                    .containsExactly("one", "two");
            assertThat(sent.get(3).path("content"))
                    .isEqualTo(sent.get(4).path("content"))
                    .isEqualTo(item.path("content"));

            tenant.edge().delete("/v1/responses/" + second).expect(200);
            tenant.edge().get("/v1/responses/" + second).expect(404);
            tenant.addModel("other", other, other.model());
            tenant.edge()
                    .post("/v1/responses", request.replace("openai", "other"), third, "\"four\"")
                    .expect(200);
            assertThat(other.lastCall().body().findValuesAsString("text"))
                    .startsWith("one")
                    .contains("two")
                    .endsWith("four");
        }
    }

    private static void expectTheRestOfTheVaultAndTheLedger(TestTenant tenant) {
        assertThat(tenant.admin().get("/v1/members").text()).contains("ada@example.com");
        assertThat(tenant.admin()
                        .get("/v1/requests/"
                                + tenant.records().get(1_011).path("request_id").asString() + "/content")
                        .text())
                .contains("Hello");
        assertThat(tenant.admin().get("/v1/audit/public-key").text())
                .isEqualTo(ThrowingSupplier.of(
                                () -> new ClassPathResource("stored/audit-key.pem").getContentAsString(UTF_8))
                        .get());
        assertThat(tenant.admin().get("/v1/audit/verify").json().path("intact").asBoolean())
                .isTrue();
        // All but one of the quota's calls were made before the backup.
        tenant.chat("demo", "").expect(200);
        tenant.chat("demo", "").expectError(402, "quota_exceeded");
    }
}
