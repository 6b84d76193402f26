package dev.bursar.app.control;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class ConventionsTest extends EndToEndTest {
    private static final String BUDGET = "{'name':'%s','owner_type':'tenant','period':'daily','amount_usd':%s}";

    @Test
    void everyBadFieldIsNamedAtOnce() {
        Reply reply = tenant.admin().post("/v1/models", """
                {'name':' ','upstream_model':7,'weight':0,'colour':'red',
                 'pricing':{'input_usd':-1,'output_usd':'1,5','tiers':[{'input_usd':1,'output_usd':1,'x':1}]}}""");

        assertThat(reply.expectProblem(422, "validation_failed"))
                .containsExactlyInAnyOrder(
                        "name",
                        "credential_id",
                        "upstream_model",
                        "weight",
                        "colour",
                        "pricing.input_usd",
                        "pricing.output_usd",
                        "pricing.tiers[0].above_input_tokens",
                        "pricing.tiers[0].x");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            credentials | {'provider':'nobody','api_key':'k'}                                            | provider
            credentials | {'provider':'openai_compat','api_key':'k'}                                     | base_url
            credentials | {'provider':'openai_compat','api_key':'k','base_url':'ftp://127.0.0.1'}        | base_url
            credentials | {'provider':'openai_compat','api_key':'k','base_url':'http://u:p@127.0.0.1'}   | base_url
            credentials | {'provider':'openai_compat','api_key':'k\\r\\nx: y','base_url':'http://127.0.0.1'}                           | api_key
            api-keys    | {'name':'a\\u0000b'}                                                           | name
            api-keys    | {'name':'k','scopes':['root']}                                                 | scopes[0]
            api-keys    | {'name':'k','allowed_models':[null]}                                           | allowed_models[0]
            api-keys    | {'name':'k','expires_at':'2030-01-01T00:00:00'}                                | expires_at
            models      | {'name':'demo','credential_id':'c','upstream_model':'m'}                       | name
            budgets     | {'name':'b','owner_type':'tenant','period':'minute','amount_usd':1}            | period
            budgets     | {'name':'b','owner_type':'api_key','period':'daily','amount_usd':1}            | owner_id
            budgets     | {'name':'b','owner_type':'tenant','period':'daily','amount_usd':1e-10}         | amount_usd
            budgets     | {'name':'b','owner_type':'tenant','period':'daily','amount_usd':1e999999999}   | amount_usd
            budgets     | {'name':'b','owner_type':'tenant','period':'daily','amount_usd':1,'models':[]} | models
            quotas      | {'name':'q','owner_type':'tenant','period':'daily','metric':'x','limit':1}     | metric
            quotas      | {'name':'q','owner_type':'tenant','period':'daily','metric':'tokens','limit':1.5} | limit
            """)
    void aBadValueIsRefusedAndNothingIsStored(String resource, String body, String field) {
        long before = SharedNode.eventCount(tenant);

        assertThat(tenant.admin().post("/v1/" + resource, body).expectProblem(422, "validation_failed"))
                .containsExactly(field);
        assertThat(SharedNode.eventCount(tenant)).isEqualTo(before);
    }

    @Test
    void moneyIsReadAsAnExactDecimalAndTextStaysText() {
        String name = "<b>Büro</b>; drop table event; -- 🙂";

        JsonNode budget = tenant.admin()
                .post("/v1/budgets/", BUDGET, name, "123456789.123456789")
                .expect(201);

        assertThat(budget.path("amount_nanos_usd").asLong()).isEqualTo(123_456_789_123_456_789L);
        assertThat(budget.path("name").asString()).isEqualTo(name);
    }

    @Test
    void failuresOutsideTheRoutesAreProblemsToo() {
        assertThat(tenant.admin()
                        .post("/v1/credentials", "{'api_key':sk_secret}")
                        .text())
                .contains("malformed_json")
                .doesNotContain("sk_secret");
        tenant.admin().post("/v1/budgets", "{'name':'a','name':'b'}").expectProblem(400, "malformed_json");
        tenant.admin().post("/v1/budgets", BUDGET, "x".repeat(1024 * 1024), 1).expectProblem(413, "request_too_large");
        tenant.admin().get("/v1/nothing").expectProblem(404, "not_found");
        tenant.admin().send("PUT", "/v1/budgets", "{}").expectProblem(405, "method_not_allowed");
        tenant.admin().get("/v1/budgets?cursor=%ff%fe").expectProblem(400, "invalid_request");
    }

    @Test
    void curlsDefaultContentTypeIsFine() {
        tenant.admin()
                .with("Content-Type", "application/x-www-form-urlencoded")
                .with("Accept", "text/html")
                .post("/v1/budgets", BUDGET, "a&b=c", 1)
                .expect(201);
    }

    @Test
    void listsArePagedByCursor() {
        List<String> created =
                IntStream.range(0, 5).mapToObj(index -> tenant.addBudget("1")).toList();
        List<String> listed = new ArrayList<>();

        for (String cursor = ""; cursor != null; ) {
            JsonNode page =
                    tenant.admin().get("/v1/budgets?limit=2&cursor=" + cursor).expect(200);
            assertThat(page.path("data").size()).isBetween(1, 2);
            page.path("data").forEach(budget -> listed.add(budget.path("id").asString()));
            cursor = page.path("next_cursor").stringValue(null);
        }

        assertThat(listed).isEqualTo(created);
        assertThat(tenant.admin().get("/v1/budgets?limit=1001&sort=x").expectProblem(422, "validation_failed"))
                .containsExactly("limit", "sort");
        assertThat(tenant.admin().get("/v1/budgets?cursor=%00").expectProblem(422, "validation_failed"))
                .containsExactly("cursor");
    }

    @Test
    void ofConcurrentEditsWithOneEtagOnlyOneWins() {
        Reply created = tenant.admin().post("/v1/budgets", BUDGET, "b", 1);
        String path = "/v1/budgets/" + created.json().path("id").asString();
        Client conditional = tenant.admin().with("If-Match", created.header("etag"));

        List<Integer> statuses = concurrently(
                6, index -> conditional.patch(path, "{'name':'edit %d'}", index).status());

        assertThat(statuses).containsExactlyInAnyOrder(200, 412, 412, 412, 412, 412);
        conditional.delete(path).expectProblem(412, "precondition_failed");
        assertThat(tenant.admin().get(path).header("etag")).isNotEqualTo(created.header("etag"));
    }

    @Test
    void concurrentEditsOfDifferentFieldsAreBothKept() {
        String path = "/v1/budgets/" + tenant.addBudget("1");

        concurrently(
                2,
                index -> tenant.admin()
                        .patch(path, index == 0 ? "{'name':'new'}" : "{'amount_usd':2}")
                        .expect(200));

        assertThat(tenant.admin().get(path).text()).contains("\"name\":\"new\"", "\"amount_nanos_usd\":2000000000");
    }

    @Test
    void aRepeatedPostIsServedOnceAndNeverShowsAKeyAgain() {
        Client once = tenant.admin().with("Idempotency-Key", "order-1");
        once.post("/v1/api-keys", "{}").expect(422);
        JsonNode first = once.post("/v1/api-keys", "{'name':'k'}").expect(201);

        Reply repeated = once.post("/v1/api-keys", "{'name':'k'}");

        assertThat(first.path("key").asString()).startsWith("bsk_");
        assertThat(repeated.expect(201)).isEqualTo(((ObjectNode) first).putNull("key"));
        assertThat(repeated.header("idempotent-replayed")).isEqualTo("true");
        once.post("/v1/api-keys", "{'name':'other'}").expectProblem(422, "idempotency_key_reused");
        assertThat(tenant.admin().get("/v1/api-keys").json().path("data")).hasSize(3);
        assertThat(once.withKey(SharedNode.BURSAR.newTenant().ownerKey())
                        .post("/v1/api-keys", "{'name':'k'}")
                        .header("idempotent-replayed"))
                .isNull();
    }

    @Test
    void concurrentRepeatsCreateOneThing() {
        Client once = tenant.admin().with("Idempotency-Key", "order-2");

        assertThat(concurrently(
                        8, index -> once.post("/v1/budgets", BUDGET, "b", 1).status()))
                .contains(201)
                .isSubsetOf(201, 409);

        assertThat(tenant.admin().get("/v1/budgets").json().path("data")).hasSize(1);
    }
}
