package dev.bursar.app.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.message.Page;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class AuditLogTest extends EndToEndTest {
    private final Client admin = tenant.admin();

    private JsonNode log(String query) {
        return admin.get("/v1/audit/log?" + query).expect(200).path("data");
    }

    /** An instant that is strictly between two steps. */
    private static String now() {
        SharedNode.CLOCK.advance(Duration.ofMillis(2));
        Instant now = SharedNode.CLOCK.instant();
        SharedNode.CLOCK.advance(Duration.ofMillis(2));
        return now.toString();
    }

    @Test
    void aChangeHasWhoWhenFromWhereBeforeAndAfter() {
        String budget = tenant.addBudget("1");
        TestTenant editor = tenant.withNewKey("'scopes':['budgets.*']");
        Reply change = editor.admin()
                .with("X-Forwarded-For", "203.0.113.9")
                .patch("/v1/budgets/" + budget, "{'amount_usd':2}");
        admin.delete("/v1/budgets/" + budget).expect(204);

        JsonNode entry =
                log("request_id=" + change.header("x-bursar-request-id")).get(0);
        assertThat(Stream.of(
                                "/type",
                                "/actor",
                                "/resource_type",
                                "/resource_id",
                                "/client_address",
                                "/before/settings/cap",
                                "/after/settings/cap")
                        .map(path -> entry.at(path).asString()))
                .containsExactly(
                        "BudgetUpdated", editor.apiKeyId(), "budget", budget, "127.0.0.1", "1000000000", "2000000000");
        assertThat(admin.get("/v1/budgets/" + budget + "/history").expect(200).path("data"))
                .extracting(
                        each -> each.path("type").asString(),
                        each -> each.path("before").isNull(),
                        each -> each.path("after").isNull())
                .containsExactly(
                        tuple("BudgetCreated", true, false),
                        tuple("BudgetUpdated", false, false),
                        tuple("BudgetDeleted", false, true));
        assertThat(log("actor=" + editor.apiKeyId())).containsExactly(entry);
        assertThat(log("resource_type=budget&to=" + entry.path("at").asString()))
                .extracting(each -> each.path("type").asString())
                .containsExactly("BudgetCreated");
    }

    @Test
    void denialsOnBothPortsAreInIt() {
        tenant.addModel(provider);
        tenant.addBudget("0");
        String refused = tenant.chat().header("x-bursar-request-id");
        admin.withKey(tenant.apiKey()).get("/v1/budgets").expect(403);
        admin.post("/v1/api-keys/" + tenant.apiKeyId() + "/block", "").expect(200);
        tenant.chat().expect(401);

        await().untilAsserted(() -> assertThat(log("type=AccessDenied"))
                .allMatch(entry -> entry.path("client_address").asString().equals("127.0.0.1")
                        && entry.path("actor").asString().equals(tenant.apiKeyId()))
                .extracting(entry -> entry.at("/data/code").asString())
                .containsExactly("api_key_blocked", "insufficient_scope", "budget_exceeded"));
        assertThat(admin.get("/v1/requests/" + refused)
                        .expect(200)
                        .at("/denial/data/detail")
                        .asString())
                .contains("has no room");
    }

    @Test
    void itIsPagedWithoutLossAndAnAddressIsErasedWithItsTenant() {
        concurrently(6, index -> tenant.addWorkspace("w" + index));
        assertThat(Page.all(page -> {
                    JsonNode answer = admin.get("/v1/audit/log?limit=2&cursor=" + Objects.toString(page.cursor(), ""))
                            .expect(200);
                    return new Page<>(
                            answer.path("data").valueStream().toList(),
                            answer.path("next_cursor").stringValue(null));
                }))
                .hasSizeGreaterThan(8)
                .containsExactlyElementsOf(log(""));
        assertThat(log("type=TenantCreated").get(0).path("client_address").isNull())
                .as("the operator's, for a tenant")
                .isTrue();
        assertThat(admin.get("/v1/audit/export").text()).doesNotContain("127.0.0.1");

        Client operator = tenant.bursar().operator();
        operator.delete("/v1/tenants/" + tenant.id()).expect(204);
        Client auditor = admin.withKey(operator.post("/v1/tenants/" + tenant.id() + "/auditor-keys", "")
                .expect(201)
                .path("key")
                .asString());
        assertThat(auditor.get("/v1/audit/log?type=WorkspaceCreated")
                        .expect(200)
                        .path("data"))
                .hasSize(6)
                .allMatch(entry -> entry.path("client_address").isNull());
        assertThat(operator.get("/v1/operator/tenants/" + tenant.id() + "/audit/log?type=TenantDeleted")
                        .expect(200)
                        .at("/data/0/client_address")
                        .asString())
                .isEqualTo("127.0.0.1");
    }

    @Test
    void aBudgetIsShownAsItWasWithWhatItHadSpent() {
        tenant.addModel(provider);
        String beforeAll = now();
        String path = "/v1/budgets/" + tenant.addBudget("1");
        Map<String, JsonNode> seen = new LinkedHashMap<>();
        List<Runnable> steps = List.of(
                tenant::chat,
                tenant::chat,
                () -> SharedNode.CLOCK.advance(Duration.ofMinutes(7)),
                tenant::chat,
                () -> admin.patch(path, "{'amount_usd':3}"),
                () -> admin.post(path + "/credit", "{'amount_usd':2}"),
                () -> admin.post(path + "/reset", "{'reason':'new project'}"),
                tenant::chat);
        for (Runnable step : steps) {
            step.run();
            seen.put(now(), admin.get(path).expect(200));
        }
        admin.delete(path).expect(204);

        assertThat(seen.values())
                .extracting(view -> view.path("spent_nanos_usd").asLong() / TestTenant.CALL_COST)
                .containsExactly(1L, 2L, 2L, 3L, 3L, 3L, 0L, 1L);
        seen.forEach((time, view) ->
                assertThat(admin.get(path + "?as_of=" + time).expect(200)).isEqualTo(view));
        admin.get(path + "?as_of=" + beforeAll).expectProblem(404, "not_found");
        admin.get(path + "?as_of=" + now()).expectProblem(404, "not_found");
        JsonNode reset = log("type=LimitReset").get(0);
        assertThat(List.of(
                        reset.at("/before/used").asLong(),
                        reset.at("/after/used").asLong(-1)))
                .containsExactly(3 * TestTenant.CALL_COST, 0L);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "/v1/api-keys|{'name':'a','rpm_limit':5}|{'name':'b','rpm_limit':6}",
                "/v1/models|{'name':'a','credential_id':'%s','upstream_model':'m'}|{'name':'b'}",
                "/v1/quotas|{'name':'a','owner_type':'tenant','period':'lifetime','metric':'tokens','limit':5}|{'limit':6}",
                "/v1/policies/usage-limits|{'type':'cost','credit_limit':5}|{'credit_limit':6}",
                "/v1/policies/rate-limits|{'type':'requests','unit':'rpd','value':5}|{'value':6}"
            })
    void everyKindHasAHistoryAndAPast(String kind, String body, String change) {
        String path = kind + "/" + tenant.create(kind, body, tenant.addCredential(provider));
        JsonNode first = admin.get(path).expect(200);
        String then = now();
        assertThat(admin.patch(path, change).expect(200)).isNotEqualTo(first);

        assertThat(admin.get(path + "?as_of=" + then).expect(200)).isEqualTo(first);
        assertThat(admin.get(path + "/history").expect(200).path("data"))
                .extracting(entry -> entry.path("sequence").asInt())
                .containsExactly(0, 1);
    }

    @Test
    void aRequestIsExplainedWithTheKeysAndLimitsOfItsTime() {
        String credential = tenant.addModel(provider);
        String budget = tenant.addBudget("1");
        String oldFingerprint = admin.get("/v1/credentials/" + credential)
                .json()
                .path("key_fingerprint")
                .asString();
        String first = tenant.chat().header("x-bursar-request-id");
        String second = tenant.chat().header("x-bursar-request-id");
        admin.post(
                        "/v1/credentials",
                        "{'provider':'openai','api_key':'sk-another-9876','base_url':'%s','validate':false}",
                        provider.url())
                .expect(201);
        admin.patch("/v1/budgets/" + budget, "{'name':'renamed'}").expect(200);
        provider.onCall(call -> FakeOpenAi.answer(call, FakeOpenAi.USAGE));
        String third = tenant.chat().header("x-bursar-request-id");

        JsonNode explained = admin.get("/v1/requests/" + second).expect(200);
        assertThat(Stream.of(
                                "/api_key/name",
                                "/credential/key_fingerprint",
                                "/call/credential_version",
                                "/call/price/output_nanos_usd",
                                "/call/upstream_model")
                        .map(path -> explained.at(path).asString()))
                .containsExactly("app", oldFingerprint, "1", "15000000000", FakeOpenAi.MODEL);
        assertThat(explained.path("limits"))
                .extracting(
                        limit -> limit.path("name").asString(),
                        limit -> limit.path("used_before").asLong(),
                        limit -> limit.path("used_after").asLong())
                .containsExactly(tuple("cap", TestTenant.CALL_COST, 2 * TestTenant.CALL_COST));
        assertThat(Stream.of("version=1", "version=2", "")
                        .map(query -> admin.get("/v1/credentials/" + credential + "/calls?" + query)
                                .expect(200)
                                .path("data")
                                .findValuesAsString("request_id")))
                .containsExactly(List.of(second, first), List.of(third), List.of(third, second, first));
    }

    @Test
    void anExplanationLeavesOutLimitsThatItsReaderCannotSee() {
        tenant.addModel(provider);
        String workspace = tenant.addWorkspace("team");
        String member = tenant.addMember("member", workspace);
        tenant.addBudget("1");
        tenant.create(
                "/v1/budgets",
                "{'name':'private','owner_type':'member','owner_id':'%s','period':'lifetime','amount_usd':1}",
                member);
        String id = tenant.withNewKey("'workspace_id':'" + workspace + "','member_id':'" + member + "'")
                .chat()
                .header("x-bursar-request-id");

        assertThat(Stream.of(
                                admin,
                                tenant.withNewKey("'scopes':['logs.list'],'workspace_id':'" + workspace + "'")
                                        .admin())
                        .map(reader -> reader.get("/v1/requests/" + id)
                                .expect(200)
                                .path("limits")
                                .findValuesAsString("name")))
                .containsExactly(List.of("cap", "private"), List.of("cap"));
    }

    @ParameterizedTest
    @CsvSource({
        "type=Nothing,type",
        "resource_type=cat,resource_type",
        "from=2031-01-01&to=2030-01-01,from",
        "cursor=x,cursor"
    })
    void aBadFilterIsNamed(String query, String field) {
        assertThat(admin.get("/v1/audit/log?" + query).expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
