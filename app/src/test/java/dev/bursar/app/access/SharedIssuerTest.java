package dev.bursar.app.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.Issuer;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Several tenants accept one issuer, and its tokens name no tenant. */
class SharedIssuerTest extends EndToEndTest {
    private static final String SETTINGS = "/v1/jwt-settings";
    private static final String KEYS = "'jwks':" + Issuer.jwks(Issuer.FIRST);
    private static final String OURS = ",'audience':'ours'";

    private final String issuer = "https://idp.example/" + tenant.id();
    private final TestTenant other = SharedNode.BURSAR.newTenant();
    private final String token = tokenWith("'aud':'ours'");

    private String tokenWith(String claims) {
        return Issuer.FIRST.token("'iss':'%s'," + claims, issuer);
    }

    private JsonNode accept(TestTenant who, String settings) {
        SharedNode.CLOCK.advance(Duration.ofSeconds(1));
        return who.admin()
                .put(
                        SETTINGS,
                        "{'issuer':'%s','default_scopes':['tenant.read','completions.write']," + settings + "}",
                        issuer)
                .expect(200);
    }

    private String tenantOf(String jwt) {
        tenant.edge().withKey(jwt).get("/v1/models").expect(200);
        return tenant.admin()
                .withKey(jwt)
                .get("/v1/tenant")
                .expect(200)
                .path("id")
                .asString();
    }

    private String refusalOf(String jwt) {
        tenant.admin().withKey(jwt).get("/v1/tenant").expectProblem(401, "invalid_token");
        return tenant.edge().withKey(jwt).get("/v1/models").expectError(401, "invalid_token");
    }

    @Test
    void aTokenGoesToTheTenantThatNamedItsAudienceEvenIfItIsInMemory() {
        accept(other, KEYS);
        assertThat(tenantOf(token)).isEqualTo(other.id());

        assertThat(accept(tenant, KEYS + OURS).path("warning").asString())
                .contains("no audience")
                .doesNotContain(other.id());

        assertThat(tenantOf(token)).isEqualTo(tenant.id());
        assertThat(tenantOf(tokenWith("'aud':['theirs','ours']"))).isEqualTo(tenant.id());
        assertThat(tenantOf(tokenWith("'aud':'theirs'"))).isEqualTo(other.id());
        assertThat(other.admin().get(SETTINGS).expect(200).has("warning")).isTrue();

        assertThat(accept(other, KEYS + ",'audience':'theirs'").has("warning")).isFalse();
        assertThat(tenant.admin().get(SETTINGS).expect(200).has("warning")).isFalse();
    }

    @Test
    void itDoesNotFallToATenantWithNoAudienceWhenItsOwnTenantsKeysAreOutdated() {
        accept(other, KEYS);
        accept(tenant, "'jwks':" + Issuer.jwks(Issuer.SECOND) + OURS);

        assertThat(refusalOf(token)).contains("kid");
    }

    @Test
    void oneThatFitsSeveralIsRefusedAndOnlyTheOperatorLearnsWhich() {
        accept(tenant, KEYS + OURS);
        assertThat(tenantOf(token)).isEqualTo(tenant.id());

        assertThat(accept(other, KEYS + ",'audience':['theirs','ours']")
                        .path("warning")
                        .asString())
                .contains("Another tenant")
                .doesNotContain(tenant.id());

        assertThat(refusalOf(token)).contains("several tenants").doesNotContain(tenant.id(), other.id());
        assertThat(tenantOf(tokenWith("'aud':'ours','bursar_tenant':'" + tenant.id() + "'")))
                .isEqualTo(tenant.id());
        String both = tenant.id() + ", " + other.id();
        Client operator = SharedNode.BURSAR.operator();
        await().untilAsserted(() -> assertThat(operator.get("/v1/operator/incidents?code=ambiguous_token")
                        .text()
                        .split(both))
                .hasSize(3));
        assertThat(operator.get("/v1/operator/notifications").text()).containsOnlyOnce(both);

        accept(other, KEYS + ",'audience':'theirs'");
        assertThat(tenantOf(token)).isEqualTo(tenant.id());
        assertThat(refusalOf(tokenWith("'aud':['theirs','ours']"))).contains("several tenants");
    }

    @Test
    void aCopyWithOtherKeysOrADeadUrlLocksNobodyOut() {
        accept(other, "'jwks':" + Issuer.jwks(new Issuer("first", Issuer.SECOND.keys())) + OURS);
        accept(tenant, KEYS + OURS);
        assertThat(tenantOf(token)).isEqualTo(tenant.id());

        try (FakeServer idp = new FakeServer()) {
            idp.play(FakeCall::hang);
            accept(SharedNode.BURSAR.newTenant(), "'jwks_url':'" + idp.url() + "'" + OURS);

            assertThat(tenantOf(token)).isEqualTo(tenant.id());
            assertThat(idp.calls()).hasSize(1);
        }
    }

    @Test
    void aCopyGetsNoTokensWhileTheFirstTenantsUrlIsDown() {
        try (FakeServer idp = new FakeServer()) {
            idp.play(call -> call.reply(500, ""));
            accept(other, KEYS);
            accept(tenant, "'jwks_url':'" + idp.url() + "'" + OURS);
            accept(other, KEYS + OURS);

            assertThat(refusalOf(token)).contains("several tenants");
        }
    }
}
