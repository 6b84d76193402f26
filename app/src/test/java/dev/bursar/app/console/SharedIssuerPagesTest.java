package dev.bursar.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Issuer;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import org.junit.jupiter.api.Test;

class SharedIssuerPagesTest extends EndToEndTest {
    private static final String SETTINGS_PAGE = "/console/jwt-settings";

    private final String issuer = "https://idp.example/" + tenant.id();

    private void accept(TestTenant who) {
        who.admin()
                .put(
                        "/v1/jwt-settings",
                        "{'issuer':'%s','audience':'ours','jwks':" + Issuer.jwks(Issuer.FIRST) + "}",
                        issuer)
                .expect(200);
    }

    @Test
    void theEarlierTenantIsWarnedAndTheOperatorSeesWhoseTokensAreRefused() {
        ConsoleUser owner = ConsoleUser.withKey(tenant.ownerKey());
        accept(tenant);
        assertThat(owner.open(SETTINGS_PAGE).expect(200).text()).doesNotContain("Another tenant");

        TestTenant other = SharedNode.BURSAR.newTenant();
        accept(other);
        tenant.edge()
                .withKey(Issuer.FIRST.token("'iss':'%s','aud':'ours'", issuer))
                .get("/v1/models")
                .expect(401);

        assertThat(owner.open(SETTINGS_PAGE).expect(200).text())
                .contains("Another tenant")
                .doesNotContain(other.id());
        ConsoleUser operator = ConsoleUser.withKey(SharedNode.BURSAR.operatorKey());
        await().untilAsserted(() -> assertThat(
                        operator.open("/console/operator/health").expect(200).text())
                .contains("Tokens that fit several tenants", tenant.id(), other.id()));
    }
}
