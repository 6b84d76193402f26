package dev.bursar.app.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Issuer;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MemberTest extends EndToEndTest {
    private TestTenant as(String member) {
        return tenant.withNewKey("'scopes':['*'],'member_id':'" + member + "'");
    }

    @Test
    void anEmailAddressBelongsToOneMemberInAnyCase() {
        String id = tenant.create("/v1/members", "{'email':'Ada@Example.com','name':'Ada Lovelace'}");

        assertThat(tenant.admin()
                        .post("/v1/members", "{'email':'ada@example.COM'}")
                        .expectProblem(409, "already_exists"))
                .containsExactly("email");
        assertThat(tenant.admin()
                        .post("/v1/members", "{'email':'ada@example.com\\r\\nBcc: x@example.com'}")
                        .expectProblem(422, "validation_failed"))
                .containsExactly("email");
        assertThat(tenant.admin()
                        .patch("/v1/members/" + id, "{'name':'Ada King'}")
                        .expect(200)
                        .toString())
                .contains("Ada@Example.com", "Ada King", "\"role\":\"member\"");
    }

    @Test
    void nobodyGrantsARoleAboveTheirOwnOrTakesOverOne() {
        String owner = tenant.addMember("owner");
        String adminId = tenant.addMember("admin");
        Client admin = as(adminId).admin();

        for (String role : List.of("admin", "editor", "member", "auditor", "analyst")) {
            admin.post("/v1/members", "{'email':'%s@example.org','role':'%s'}", role, role)
                    .expect(201);
        }
        Stream.of(
                        admin.post("/v1/members", "{'email':'o@example.org','role':'owner'}"),
                        admin.patch("/v1/members/" + adminId, "{'role':'owner'}"),
                        admin.patch("/v1/members/" + owner, "{'email':'mine@example.org'}"),
                        admin.delete("/v1/members/" + owner),
                        admin.post("/v1/api-keys", "{'name':'k','scopes':['*'],'member_id':'%s'}", owner),
                        admin.put("/v1/jwt-settings", "{'jwks':%s}", Issuer.jwks(Issuer.FIRST)),
                        as(tenant.addMember("editor"))
                                .admin()
                                .post("/v1/api-keys", "{'name':'k','scopes':['budgets.update']}"))
                .forEach(reply -> reply.expectProblem(403, "insufficient_scope"));
    }

    @Test
    void actingForAnotherMemberTakesTheRightToManageThem() {
        String owner = tenant.addMember("owner");
        TestTenant owners = tenant.withNewKey("'member_id':'" + owner + "'");
        String credential = tenant.create(
                "/v1/credentials",
                "{'provider':'openai','member_id':'%s','api_key':'%s','base_url':'%s'}",
                owner,
                provider.key(),
                provider.url());

        for (String role : List.of("editor", "admin")) {
            Client other = as(tenant.addMember(role)).admin();
            Stream.of(
                            other.post("/v1/api-keys", "{'name':'k','member_id':'%s'}", owner),
                            other.post("/v1/api-keys/" + owners.apiKeyId() + "/rotate", ""),
                            other.delete("/v1/credentials/" + credential))
                    .forEach(reply -> reply.expectProblem(403, "insufficient_scope"));
            assertThat(other.post("/v1/api-keys", "{'name':'k','member_id':'%s'}", tenant.addMember("member"))
                            .status())
                    .isEqualTo(role.equals("admin") ? 201 : 403);
        }
    }

    @Test
    void aPlainMemberCannotLiftABlock() {
        TestTenant member = as(tenant.addMember("member"));
        String path = "/v1/api-keys/" + member.create("/v1/api-keys", "{'name':'k'}");

        tenant.admin().post(path + "/block", "").expect(200);

        member.admin().post(path + "/unblock", "").expectProblem(403, "insufficient_scope");
    }

    @Test
    void aDemotionNarrowsAKeyAtOnceAndAPromotionDoesNotWidenIt() {
        String path = "/v1/members/" + tenant.addMember("editor");
        TestTenant editor = as(path.substring("/v1/members/".length()));
        editor.chat("demo", "").expect(200);

        tenant.admin().patch(path, "{'role':'analyst'}").expect(200);
        editor.chat("demo", "").expectError(403, "insufficient_scope");
        tenant.admin().patch(path, "{'role':'owner'}").expect(200);

        editor.chat("demo", "").expect(200);
        editor.admin().post("/v1/workspaces", "{'name':'w'}").expectProblem(403, "insufficient_scope");
    }

    @Test
    void aKeyCannotBeGivenWhatItsMembersRoleLacks() {
        String analyst = tenant.addMember("analyst");

        assertThat(tenant.admin()
                        .post("/v1/api-keys", "{'name':'k','member_id':'%s','scopes':['completions.write']}", analyst)
                        .expectProblem(422, "validation_failed"))
                .containsExactly("scopes");
        tenant.withNewKey("'member_id':'" + analyst + "'")
                .admin()
                .get("/v1/usage")
                .expect(200);
    }

    @Test
    void aPlainMemberReachesOnlyTheirOwnThings() {
        String id = tenant.addMember("member");
        String colleague = tenant.addMember("member");
        TestTenant member = as(id);
        String shared = tenant.addModel(provider);
        tenant.create(
                "/v1/budgets",
                "{'name':'b','owner_type':'member','owner_id':'%s','period':'lifetime','amount_usd':0.02}",
                id);
        as(colleague).chat().expect(200);

        member.chat().expect(200);
        TestTenant second = member.withNewKey("'scopes':['completions.write']");

        second.chat().expectError(402, "budget_exceeded");
        assertThat(member.ids("/v1/api-keys")).containsExactly(member.apiKeyId(), second.apiKeyId());
        assertThat(member.ids("/v1/members")).containsExactly(id);
        assertThat(member.awaitOnlyRecord().path("member_id").asString()).isEqualTo(id);
        member.admin()
                .post("/v1/api-keys", "{'name':'k','member_id':'%s'}", colleague)
                .expectProblem(404, "not_found");
        member.admin()
                .post("/v1/api-keys", "{'name':'k','workspace_id':'%s'}", tenant.addWorkspace("w"))
                .expectProblem(404, "not_found");
        member.admin().post("/v1/api-keys/" + tenant.apiKeyId() + "/rotate", "").expectProblem(404, "not_found");
        member.admin().delete("/v1/credentials/" + shared).expectProblem(403, "insufficient_scope");
        assertThat(member.addCredential(provider)).isNotEqualTo(shared);
    }

    @Test
    void leavingAWorkspaceEndsTheKeysInItAndLeavingTheTenantEndsAll() {
        String workspace = tenant.addWorkspace("w");
        String id = tenant.addMember("member", workspace);
        String inWorkspace = "'member_id':'" + id + "','workspace_id':'w'";
        TestTenant inside = tenant.withNewKey(inWorkspace);
        TestTenant outside = as(id);
        inside.chat("demo", "").expect(200);

        tenant.admin().patch("/v1/members/" + id, "{'workspace_ids':[]}").expect(200);

        inside.chat("demo", "").expectError(401, "invalid_api_key");
        assertThat(tenant.statusOf("/v1/api-keys/" + inside.apiKeyId())).isEqualTo("revoked");
        tenant.admin().post("/v1/api-keys", "{'name':'k'," + inWorkspace + "}").expectProblem(422, "validation_failed");
        outside.chat("demo", "").expect(200);

        tenant.admin().delete("/v1/members/" + id).expect(204);

        outside.chat("demo", "").expectError(401, "invalid_api_key");
        assertThat(SharedNode.database()
                        .sql("select * from vault_personal where tenant_id = ? and alias not like '%.origin'")
                        .param(tenant.id())
                        .query()
                        .listOfRows())
                .isEmpty();
    }
}
