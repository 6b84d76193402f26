package dev.bursar.app.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.node.Node;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.node.Role;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One call holds most of a budget, and another waits, on a node that lets it wait for long. */
class WaitingCallTest extends EndToEndTest {
    private static Node node;

    private final CountDownLatch go = new CountDownLatch(1);
    private final String credential = tenant.addModel(provider);
    private final String budget = tenant.addBudget("0.20");
    private final TestTenant waiter = tenant.withNewKey("'scopes':['completions.write']");
    private CompletableFuture<Reply> waiting;

    @BeforeAll
    static void start(@TempDir Path folder) {
        node = SharedNode.startPeer(
                folder,
                EnumSet.of(Role.EDGE),
                SharedNode.databasePort(),
                Map.of("BURSAR_BUDGET_WAIT_SECONDS", "300", "BURSAR_SHUTDOWN_GRACE_SECONDS", "0"));
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @BeforeEach
    void fillTheBudget() {
        provider.onCall(call -> {
            if (call.text().contains("slow")) {
                go.await();
            }
            provider.answerAsUsual(call);
        });
        send(tenant, "'max_tokens':8000,'user':'slow'");
        await().until(() -> provider.calls().size() == 1);
        waiting = send(waiter, "'max_tokens':8000");
        await().during(Duration.ofMillis(500)).until(() -> !waiting.isDone());
    }

    private static CompletableFuture<Reply> send(TestTenant caller, String fields) {
        return caller.on(SharedNode.installationOf(node))
                .edge()
                .sendAsync("POST", TestTenant.CHAT, BodyPublishers.ofString(TestTenant.chatBody("gpt", fields)));
    }

    private void expectRefusal(int status, String code) {
        waiting.join().expectError(status, code);
        assertThat(provider.calls()).hasSize(1);
    }

    @Test
    void itIsAdmittedWhenTheOtherEndsAndASmallCallOfItsKeyNeedNotWait() {
        send(waiter, "'max_tokens':100").join().expect(200);
        assertThat(waiting).isNotDone();

        go.countDown();

        waiting.join().expect(200);
        tenant.expectBudget(budget, 3 * TestTenant.CALL_COST, 0);
    }

    @Test
    void aHigherCapAdmitsIt() {
        tenant.admin().patch("/v1/budgets/" + budget, "{'amount_usd':50}").expect(200);

        waiting.join().expect(200);
    }

    @Test
    void soDoesDeletingTheCap() {
        tenant.admin().delete("/v1/budgets/" + budget).expect(204);

        waiting.join().expect(200);
    }

    @Test
    void aLowerCapRefusesIt() {
        tenant.admin().patch("/v1/budgets/" + budget, "{'amount_usd':0.01}").expect(200);

        expectRefusal(402, "budget_exceeded");
    }

    @Test
    void soDoesANewOne() {
        tenant.create("/v1/budgets", "{'name':'new','owner_type':'tenant','period':'daily','amount_usd':0.01}");

        expectRefusal(402, "budget_exceeded");
    }

    @Test
    void itsKeyMustStillWork() {
        tenant.admin().delete("/v1/api-keys/" + waiter.apiKeyId()).expect(204);

        assertThat(waiting.join().status()).isEqualTo(401);
    }

    @Test
    void andItsCredential() {
        tenant.admin().delete("/v1/credentials/" + credential).expect(204);

        expectRefusal(502, "credential_unavailable");
    }

    @Test
    void andItsTenant() {
        tenant.setStanding("'mode':'disabled'").expect(200);

        expectRefusal(403, "ai_disabled");
    }
}
