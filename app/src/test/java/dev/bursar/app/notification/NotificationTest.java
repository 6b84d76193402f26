package dev.bursar.app.notification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.Inbox;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.command.notification.Notifier;
import dev.bursar.kernel.credential.CredentialEvent.CredentialMarkedInvalid;
import jakarta.mail.internet.MimeMessage;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.junit.jupiter.api.Test;
import org.springframework.util.function.ThrowingSupplier;
import tools.jackson.databind.JsonNode;

class NotificationTest extends EndToEndTest {
    private String address(String name) {
        return name + "." + tenant.id() + "@example.com";
    }

    private List<MimeMessage> mail() {
        return Stream.of(SharedNode.MAIL.getReceivedMessages())
                .filter(message -> recipientOf(message).contains(tenant.id()))
                .toList();
    }

    private static String recipientOf(MimeMessage message) {
        return ThrowingSupplier.of(() -> message.getHeader("To", ",")).get();
    }

    private JsonNode awaitDelivery(int attempts, String status) {
        return await().atMost(Duration.ofSeconds(30))
                .until(
                        () -> tenant.admin().get("/v1/notifications").json().at("/data/0/deliveries/0"),
                        delivery -> delivery.path("attempts").asInt(0) == attempts
                                && delivery.path("status").asString("").equals(status)
                                && delivery.hasNonNull("last_error") != status.equals("sent"));
    }

    @Test
    void mailGoesToOwnersAdminsTheKeysMemberAndTheListedAddresses() throws Exception {
        Stream.of("owner", "admin", "editor")
                .forEach(role -> tenant.create("/v1/members", "{'email':'%s','role':'%s'}", address(role), role));
        String member = tenant.create("/v1/members", "{'email':'%s'}", address("member"));
        tenant.admin()
                .patch("/v1/tenant", "{'alert_emails':['%s','%s']}", address("ops"), address("owner"))
                .expect(200);
        String key = tenant.create(
                "/v1/api-keys", "{'name':'Büro <b>','member_id':'%s','alert_emails':['%s']}", member, address("app"));

        tenant.admin().post("/v1/api-keys/" + key + "/rotate", "").expect(200);

        await().atMost(Duration.ofSeconds(30))
                .until(
                        () -> tenant.admin().get("/v1/notifications").json().at("/data/0/deliveries"),
                        all -> !all.isEmpty() && !all.toString().contains("pending"));
        assertThat(mail())
                .map(NotificationTest::recipientOf)
                .containsExactlyInAnyOrderElementsOf(Stream.of("owner", "admin", "member", "ops", "app")
                        .map(this::address)
                        .toList());
        assertThat(mail().get(0).getSubject()).contains("old secret");
        assertThat(mail().get(0).getContentType()).startsWith("text/plain");
        assertThat(mail().get(0).getContent().toString()).contains("Büro <b>", key);
        assertThat(SharedNode.tablesHolding(tenant.id() + "@example.com")).isEmpty();
    }

    @Test
    void aFailedDeliveryIsTriedAgainLaterUnderTheSameId() {
        try (Inbox inbox = new Inbox(tenant)) {
            inbox.play(call -> call.reply(inbox.calls().size() < 3 ? 503 : 200, ""));
            tenant.admin().post("/v1/notifications/test", "").expect(202);

            assertThat(awaitDelivery(1, "pending").path("last_error").asString())
                    .contains("503");
            SharedNode.CLOCK.advance(Duration.ofSeconds(5));
            await().until(() -> inbox.calls().size() == 2);
            await().until(() -> {
                SharedNode.CLOCK.advance(Duration.ofSeconds(1));
                return inbox.calls().size() == 3;
            });

            awaitDelivery(3, "sent");
            inbox.expect("test", "test", "test");
            assertThat(SharedNode.tablesHolding("a-secret-path")).isEmpty();
        }
    }

    @Test
    void oneTenantsDeadReceiversTakeOnePlace() {
        TestTenant other = SharedNode.BURSAR.newTenant();
        try (FakeServer dead = new FakeServer();
                Inbox inbox = new Inbox(tenant)) {
            dead.play(FakeCall::hang);
            IntStream.range(0, 20).forEach(index -> other.create("/v1/webhooks", "{'url':'%s'}", dead.url()));
            other.admin().post("/v1/notifications/test", "").expect(202);
            await().until(() -> !dead.calls().isEmpty());

            tenant.admin().post("/v1/notifications/test", "").expect(202);

            inbox.expect("test");
            assertThat(dead.calls()).hasSize(1);
            other.ids("/v1/webhooks")
                    .forEach(id -> other.admin().delete("/v1/webhooks/" + id).expect(204));
        }
    }

    @Test
    void aReceiverThatIsGoneIsGivenUp() {
        try (Inbox inbox = new Inbox(tenant)) {
            inbox.play(call -> call.reply(410, ""));

            tenant.admin().post("/v1/notifications/test", "").expect(202);

            assertThat(awaitDelivery(1, "failed").path("recipient").asString()).isEqualTo(inbox.id());
        }
    }

    @Test
    void aReplayOfTheEventsSendsNothingAgain() {
        String credential = tenant.addModel(provider);
        try (Inbox inbox = new Inbox(tenant);
                Inbox uninterested = new Inbox(tenant)) {
            tenant.admin()
                    .patch("/v1/webhooks/" + uninterested.id(), "{'types':['credential_stale']}")
                    .expect(200);
            provider.revoke(provider.key());
            tenant.chat().expect(502);
            inbox.expect("credential_rejected");
            CredentialMarkedInvalid stored = (CredentialMarkedInvalid) SharedNode.NODE
                    .part(EventStore.class)
                    .readEvents(credential, 1)
                    .next()
                    .getPayload();

            SharedNode.NODE.part(Notifier.class).on(stored);
            inbox.expect("credential_rejected");
            SharedNode.CLOCK.advance(Duration.ofDays(31));
            await().until(() -> tenant.ids("/v1/notifications").isEmpty());
            SharedNode.NODE.part(Notifier.class).on(stored);

            assertThat(tenant.ids("/v1/notifications")).isEmpty();
            assertThat(uninterested.calls()).isEmpty();
        }
    }
}
