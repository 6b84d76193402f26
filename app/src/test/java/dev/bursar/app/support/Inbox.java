package dev.bursar.app.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Base64;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** A tenant's webhook, which checks each signature as Standard Webhooks describes. */
public final class Inbox extends FakeServer {
    private final TestTenant tenant;
    private final String id;
    private final String signingSecret;

    public Inbox(TestTenant tenant) {
        JsonNode webhook = tenant.admin()
                .post("/v1/webhooks", "{'url':'%s/hook/a-secret-path?v=1'}", url())
                .expect(201);
        this.tenant = tenant;
        this.id = webhook.path("id").asString();
        this.signingSecret = webhook.path("signing_secret").asString();
    }

    /** Nothing may be sent to its port once that is free for others. */
    @Override
    public void close() {
        tenant.admin().delete("/v1/webhooks/" + id).expect(204);
        super.close();
    }

    public static void expectSigned(FakeCall call, String signingSecret) {
        byte[] key = Base64.getDecoder().decode(signingSecret.substring("whsec_".length()));
        String signed = call.header("webhook-id") + "." + call.header("webhook-timestamp") + "." + call.text();
        assertThat(call.header("webhook-signature"))
                .isEqualTo("v1," + Base64.getEncoder().encodeToString(SigV4.hmac(key, signed)));
    }

    public String id() {
        return id;
    }

    /** Waits until just these have come, in any order, and the outbox has no others. */
    public List<JsonNode> expect(String... types) {
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(calls())
                        .extracting(call -> call.body().path("type").asString())
                        .containsExactlyInAnyOrder(types));
        assertThat(tenant.admin().get("/v1/notifications").expect(200).path("data"))
                .extracting(entry -> entry.path("id").asString())
                .hasSameElementsAs(
                        calls().stream().map(call -> call.header("webhook-id")).toList());
        for (FakeCall call : calls()) {
            assertThat(call.target()).isEqualTo("/hook/a-secret-path?v=1");
            expectSigned(call, signingSecret);
        }
        // Otherwise a test that moves the clock on could make a delivery's claim run out.
        await().until(() -> !tenant.admin().get("/v1/notifications").text().contains("\"pending\""));
        return calls().stream().map(FakeCall::body).toList();
    }
}
