package dev.bursar.app.control;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** A request that changes several things changes all of them, or none. */
class WholeChangesTest extends EndToEndTest {
    private static final String KEYS = "/v1/api-keys";
    private static final String LIMITS = "'max_budget_usd':5,'rpm_limit':10,'tpm_limit':1000";
    private static final String CONFIG = "'config':{'provider':'openai','api_key':'%s','custom_host':'%s'}";

    /** Whichever of its events the database refuses, the request leaves none. Then it succeeds with all of them. */
    private void expectAllOrNone(Supplier<Reply> request, String... eventTypes) {
        List<String> before = eventTypes();
        for (String type : eventTypes) {
            sql("alter table event add constraint refused check (type <> '%s' or strpos(payload, '%s') = 0) not valid"
                    .formatted(type, tenant.id()));
            try {
                assertThat(request.get().status()).as(type).isGreaterThanOrEqualTo(500);
            } finally {
                sql("alter table event drop constraint refused");
            }
            assertThat(eventTypes()).as("without " + type).isEqualTo(before);
        }
        assertThat(request.get().status()).isBetween(200, 204);
        assertThat(eventTypes().stream().skip(before.size())).contains(eventTypes);
    }

    private List<String> eventTypes() {
        return SharedNode.database()
                .sql("select type from event where strpos(payload, ?) > 0 order by position")
                .param(tenant.id())
                .query(String.class)
                .list();
    }

    private static void sql(String statement) {
        SharedNode.database().sql(statement).update();
    }

    @Test
    void aKeyAndItsLimits() {
        expectAllOrNone(
                () -> tenant.admin().post(KEYS, "{'name':'new'," + LIMITS + "}"),
                "ApiKeyIssued",
                "BudgetCreated",
                "QuotaCreated");
        String key = KEYS + "/"
                + tenant.withNewKey("'max_budget_usd':5,'rpm_limit':10").apiKeyId();

        expectAllOrNone(
                () -> tenant.admin().patch(key, "{'name':'renamed','max_budget_usd':6,'rpm_limit':null,'tpm_limit':9}"),
                "ApiKeyUpdated",
                "BudgetUpdated",
                "QuotaDeleted",
                "QuotaCreated");
    }

    @Test
    void aKeyWithRoomForOnlySomeOfItsLimitsGetsNone() {
        for (int count = 0; count < 48; count++) {
            tenant.create(
                    "/v1/budgets",
                    "{'name':'cap','owner_type':'api_key','owner_id':'%s','period':'daily','amount_usd':1}",
                    tenant.apiKeyId());
        }
        List<String> before = eventTypes();

        tenant.admin().patch(KEYS + "/" + tenant.apiKeyId(), "{" + LIMITS + "}").expectProblem(422, "too_many_limits");

        assertThat(eventTypes()).isEqualTo(before);
        tenant.admin()
                .patch(KEYS + "/" + tenant.apiKeyId(), "{'rpm_limit':1,'tpm_limit':1}")
                .expect(200);
    }

    @Test
    void editsOfOneKeyAtOnceLeaveOneEditsNameAndLimit() {
        String key = KEYS + "/" + tenant.apiKeyId();

        concurrently(
                6,
                index -> tenant.admin()
                        .patch(key, "{'name':'%d','rpm_limit':%d}", index + 1, index + 1)
                        .expect(200));

        JsonNode shown = tenant.admin().get(key).expect(200);
        assertThat(shown.path("name").asString())
                .isEqualTo(shown.path("rpm_limit").asString());
    }

    @Test
    void aConfigAndTheKeysInIt() {
        String path = "/v1/configs/main";
        expectAllOrNone(
                () -> tenant.admin()
                        .post(
                                "/v1/configs",
                                "{'name':'main','slug':'main'," + CONFIG + "}",
                                provider.key(),
                                provider.url()),
                "CredentialCreated",
                "ConfigCreated");
        expectAllOrNone(
                () -> tenant.admin().patch(path, "{" + CONFIG + "}", provider.key(), provider.url()),
                "CredentialCreated",
                "ConfigUpdated",
                "CredentialRevoked");
        expectAllOrNone(() -> tenant.admin().delete(path), "ConfigDeleted", "CredentialRevoked");
    }

    @Test
    void anOwnerAndWhatItOwns() {
        String first = tenant.addWorkspace("first");
        String second = tenant.addWorkspace("second");
        String member = tenant.addMember("member", first, second);
        for (String workspace : List.of(first, second)) {
            tenant.newKey("'member_id':'%s','workspace_id':'%s'".formatted(member, workspace));
        }

        expectAllOrNone(
                () -> tenant.admin().patch("/v1/members/" + member, "{'workspace_ids':['%s']}", second),
                "MemberUpdated",
                "ApiKeyRevoked");
        expectAllOrNone(
                () -> tenant.admin().delete("/v1/workspaces/" + second),
                "WorkspaceDeleted",
                "ApiKeyRevoked",
                "MemberUpdated");
        tenant.addCredential(provider);
        expectAllOrNone(
                () -> SharedNode.BURSAR.operator().delete("/v1/tenants/" + tenant.id()),
                "TenantDeleted",
                "ApiKeyRevoked",
                "CredentialRevoked");
    }

    @Test
    void aReportingRoleAndItsRecord() {
        Client operator = SharedNode.BURSAR.operator();
        String roles = "/v1/operator/reporting-roles";

        expectAllOrNone(
                () -> operator.post(roles, "{'name':'whole_change','tenant_id':'%s'}", tenant.id()),
                "ReportingRoleCreated");
        expectAllOrNone(() -> operator.delete(roles + "/whole_change"), "ReportingRoleDropped");
    }
}
