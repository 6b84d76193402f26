package dev.bursar.app.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.workspace.WorkspaceCommand.DeleteWorkspace;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class WorkspaceTest extends EndToEndTest {
    private final String red = tenant.addWorkspace("Red");
    private final String blue = tenant.addWorkspace("Blue");
    private final TestTenant inRed = tenant.withNewKey("'workspace_id':'red','scopes':['*']");
    private final TestTenant inBlue = tenant.withNewKey("'workspace_id':'" + blue + "','scopes':['*']");

    @Test
    void slugsFollowFromNamesAndNeverRepeat() {
        assertThat(Stream.of("Größe & Café!", "Red", "世界")
                        .map(name -> tenant.admin()
                                .post("/v1/workspaces", "{'name':'%s'}", name)
                                .expect(201)
                                .path("slug")
                                .asString()))
                .satisfiesExactly(
                        slug -> assertThat(slug).isEqualTo("gro-e-cafe"),
                        slug -> assertThat(slug).matches("red-\\w+"),
                        slug -> assertThat(slug).matches("\\w{6}"));
        assertThat(tenant.admin()
                        .post("/v1/workspaces", "{'name':'x','slug':'red'}")
                        .expectProblem(409, "already_exists"))
                .containsExactly("slug");
        assertThat(tenant.admin()
                        .get("/v1/workspaces/red")
                        .expect(200)
                        .path("id")
                        .asString())
                .isEqualTo(red);
    }

    @Test
    void aWorkspacesKeySeesOnlyItsOwnKeysAndCalls() {
        tenant.addModel(provider);
        inRed.chat().expect(200);
        inBlue.chat().expect(200);
        String issued = inRed.create("/v1/api-keys", "{'name':'k'}");

        assertThat(inRed.ids("/v1/api-keys")).containsExactly(inRed.apiKeyId(), issued);
        assertThat(inRed.ids("/v1/workspaces")).containsExactly(red);
        assertThat(inRed.awaitOnlyRecord().path("workspace_id").asString()).isEqualTo(red);
        assertThat(inRed.admin().get("/v1/usage").json().at("/data/0/requests").asInt())
                .isEqualTo(1);
        inRed.admin().get("/v1/usage?workspace_id=" + blue).expectProblem(404, "not_found");
        inRed.admin().get("/v1/api-keys/" + inBlue.apiKeyId()).expectProblem(404, "not_found");
        inRed.admin().post("/v1/api-keys", "{'name':'k','workspace_id':'blue'}").expectProblem(404, "not_found");
        assertThat(tenant.admin().get("/v1/usage?group_by=workspace_id").json().path("data"))
                .extracting(row -> row.path("workspace_id").asString())
                .containsExactlyInAnyOrder(red, blue);
    }

    @Test
    void aWorkspacesCredentialComesBeforeTheTenantsAndServesNobodyElse() {
        String shared = tenant.addCredential(provider);
        String own = inRed.addCredential(provider);
        tenant.create("/v1/models", "{'name':'reds','credential_id':'%s','upstream_model':'m'}", own);

        Stream.of(inRed, inBlue, tenant)
                .forEach(caller -> caller.chat("openai/m", "").expect(200));

        assertThat(tenant.records())
                .extracting(record -> record.path("credential_id").asString())
                .containsExactly(shared, shared, own);
        inRed.chat("reds", "").expect(200);
        inBlue.chat("reds", "").expectError(404, "model_not_found");
        inBlue.chat("@" + own + "/m", "").expectError(404, "model_not_found");
        assertThat(inBlue.edge().get("/v1/models").text()).doesNotContain("reds");
        assertThat(inBlue.ids("/v1/credentials")).containsExactly(shared);
        assertThat(inRed.ids("/v1/credentials")).containsExactly(shared, own);
    }

    @Test
    void aWorkspacesBudgetCapsAllItsKeysAndIsSetFromAbove() {
        tenant.addModel(provider);
        String budget = tenant.create(
                "/v1/budgets",
                "{'name':'b','owner_type':'workspace','owner_id':'red','period':'lifetime','amount_usd':0.02}");

        inRed.chat().expect(200);

        tenant.withNewKey("'workspace_id':'red'").chat().expectError(402, "budget_exceeded");
        inBlue.chat().expect(200);
        inRed.expectBudget(budget, TestTenant.CALL_COST, 0);
        inRed.admin().delete("/v1/budgets/" + budget).expectProblem(403, "insufficient_scope");
        assertThat(inBlue.ids("/v1/budgets")).isEmpty();
        inRed.create(
                "/v1/budgets",
                "{'name':'b','owner_type':'api_key','owner_id':'%s','period':'daily','amount_usd':1}",
                inRed.apiKeyId());
    }

    @Test
    void storedResponsesStayInTheirWorkspace() {
        tenant.addModel(provider);
        String path = "/v1/responses/"
                + inRed.edge()
                        .post("/v1/responses", "{'model':'gpt','input':'Hi'}")
                        .expect(200)
                        .path("id")
                        .asString();

        inRed.edge().get(path).expect(200);
        inBlue.edge().get(path).expectError(404, "not_found");
    }

    @Test
    void aWorkspacesMetadataStandsOverAKeysAndThatOverARequests() {
        tenant.admin()
                .patch("/v1/workspaces/red", "{'defaults':{'metadata':{'team':'red'}}}")
                .expect(200);
        Client edge = tenant.withNewKey("'workspace_id':'red','defaults':{'metadata':{'team':'key','app':'key'}}")
                .edge();
        String body = TestTenant.chatBody("demo", "");

        edge.with("x-portkey-metadata", Client.json("{'team':'x','app':'x','n':7,'who':'Zo\\u00eb'}"))
                .send("POST", TestTenant.CHAT, body)
                .expect(200);

        assertThat(tenant.awaitOnlyRecord().path("metadata"))
                .isEqualTo(Client.tree("{'app':'key','n':'7','team':'red','who':'Zoë'}"));
        for (String bad : List.of("team=red", "[]", "{'a':{}}", "{'a':'\\u0000'}", "{'a':'" + "x".repeat(257) + "'}")) {
            assertThat(edge.with("x-bursar-metadata", Client.json(bad))
                            .send("POST", TestTenant.CHAT, body)
                            .expectError(400, "invalid_request"))
                    .contains("x-bursar-metadata");
        }
    }

    @Test
    void deletingAWorkspaceEndsItsKeysAndCredentialsAtOnce() {
        String credential = inRed.addCredential(provider);
        String member = tenant.addMember("member", red, blue);
        inRed.chat("demo", "").expect(200);

        tenant.admin().delete("/v1/workspaces/" + red).expect(204);

        inRed.chat("demo", "").expectError(401, "invalid_api_key");
        inRed.admin().get("/v1/api-keys").expectProblem(401, "invalid_api_key");
        inBlue.chat("demo", "").expect(200);
        assertThat(Stream.of("/v1/api-keys/" + inRed.apiKeyId(), "/v1/credentials/" + credential)
                        .map(tenant::statusOf))
                .containsOnly("revoked");
        assertThat(tenant.admin().get("/v1/members/" + member).json().path("workspace_ids"))
                .extracting(JsonNode::asString)
                .containsExactly(blue);
    }

    @Test
    void aKeyThatTheRemovalMissedIsEndedToo() {
        inRed.chat("demo", "").expect(200);

        SharedNode.NODE
                .part(Commands.class)
                .send(new DeleteWorkspace(
                        Stamp.system(new TenantId(tenant.id()), SharedNode.CLOCK.instant()), new WorkspaceId(red)));

        inRed.chat("demo", "").expectError(401, "invalid_api_key");
    }
}
