package dev.bursar.app.control;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.control.access.Requires;
import dev.bursar.kernel.apikey.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** Walks the routes that the application really has, so a new one cannot be left out. */
class EveryRouteTest extends EndToEndTest {
    record Route(String method, String pattern, HandlerMethod handler) {
        Reply call(Client client, String id) {
            return client.send(method, pattern.replace("{id}", id), method.equals("GET") ? "" : "{}");
        }

        @Override
        public String toString() {
            return method + " " + pattern;
        }
    }

    private static List<Route> routes() {
        List<Route> routes = new ArrayList<>();
        SharedNode.NODE
                .part(RequestMappingHandlerMapping.class)
                .getHandlerMethods()
                .forEach((mapping, handler) -> routes.add(new Route(
                        mapping.getMethodsCondition()
                                .getMethods()
                                .iterator()
                                .next()
                                .name(),
                        mapping.getPatternValues().iterator().next(),
                        handler)));
        assertThat(routes).hasSizeGreaterThan(30);
        return routes;
    }

    @Test
    void onlyHealthAnswersWithoutAKey() {
        Client anonymous = tenant.bursar().admin();

        assertThat(routes())
                .filteredOn(route -> route.call(anonymous, "x").status() != 401)
                .map(Route::toString)
                .containsExactly("GET /health");
        assertThat(routes())
                .filteredOn(
                        route -> route.call(anonymous.withKey("bsk_wrong"), "x").status() != 401)
                .hasSize(1);
        tenant.bursar().edge().get("/health").expect(200);
    }

    @Test
    void eachRouteNeedsExactlyItsScope() {
        for (Route route : routes()) {
            Requires requires = route.handler().getMethodAnnotation(Requires.class);
            if (requires != null) {
                String others = Arrays.stream(Scope.values())
                        .filter(scope -> scope != requires.value())
                        .map(scope -> "'" + scope + "'")
                        .collect(Collectors.joining(","));
                route.call(tenant.admin().withKey(tenant.newKey("'scopes':[" + others + "]")), "x")
                        .expectProblem(403, "insufficient_scope");
                route.call(tenant.bursar().operator(), "x").expectProblem(403, "insufficient_scope");
                assertThat(route.call(
                                        tenant.admin().withKey(tenant.newKey("'scopes':['" + requires.value() + "']")),
                                        "x")
                                .status())
                        .as("%s", route)
                        .isIn(200, 404, 422);
            } else if (!route.pattern().equals("/health")) {
                route.call(tenant.admin(), tenant.id()).expectProblem(403, "insufficient_scope");
            }
        }
    }

    @Test
    void anotherTenantsIdIsNotFoundAndNotListed() {
        String credential = tenant.addModel(provider);
        Map<String, String> ids = Map.of(
                "credentials", credential,
                "api-keys", tenant.apiKeyId(),
                "models",
                        tenant.admin().get("/v1/models").json().at("/data/0/id").asString(),
                "budgets", tenant.addBudget("1"),
                "quotas",
                        tenant.admin().get("/v1/quotas").json().at("/data/0/id").asString());
        String requestId = tenant.chat().header("x-bursar-request-id");
        TestTenant stranger = SharedNode.BURSAR.newTenant();
        long eventsBefore = SharedNode.eventCount(tenant);

        for (Route route : routes().stream()
                .filter(route -> route.handler().hasMethodAnnotation(Requires.class))
                .toList()) {
            if (route.pattern().contains("{id}")) {
                String id = requireNonNull(ids.get(route.pattern().split("/")[2]), route::toString);
                route.call(stranger.admin(), id).expectProblem(404, "not_found");
            } else if (route.method().equals("GET")) {
                assertThat(route.call(stranger.admin(), "").expect(200).toString())
                        .doesNotContain(ids.values())
                        .doesNotContain(requestId);
            }
        }
        assertThat(stranger.admin()
                        .get("/v1/usage/records?request_id=" + requestId)
                        .json()
                        .path("data"))
                .isEmpty();
        assertThat(SharedNode.eventCount(tenant)).isEqualTo(eventsBefore);
    }

    @Test
    void anotherTenantsIdCannotBeReferredTo() {
        String credential = tenant.addModel(provider);
        TestTenant stranger = SharedNode.BURSAR.newTenant();

        stranger.admin()
                .get("/v1/credentials/" + credential + "?as_of=2999-01-01")
                .expectProblem(404, "not_found");
        stranger.admin()
                .post("/v1/models", "{'name':'m','credential_id':'%s','upstream_model':'m'}", credential)
                .expectProblem(404, "not_found");
        for (Map.Entry<String, String> owner :
                Map.of("api_key", tenant.apiKeyId(), "tenant", tenant.id()).entrySet()) {
            stranger.admin()
                    .post(
                            "/v1/budgets",
                            "{'name':'b','owner_type':'%s','owner_id':'%s','period':'daily','amount_usd':0}",
                            owner.getKey(),
                            owner.getValue())
                    .expectProblem(404, "not_found");
        }
        stranger.chat("@" + credential + "/" + FakeOpenAi.MODEL, "").expectError(404, "model_not_found");
        stranger.chat().expectError(404, "model_not_found");
    }

    @Test
    void anIdOfTheWrongKindIsNotFound() {
        String budget = tenant.addBudget("1");

        tenant.admin().delete("/v1/quotas/" + budget).expectProblem(404, "not_found");
        tenant.admin().get("/v1/credentials/ledger_" + tenant.id() + "/history").expectProblem(404, "not_found");
    }
}
