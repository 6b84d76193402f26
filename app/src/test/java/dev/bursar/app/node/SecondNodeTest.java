package dev.bursar.app.node;

import static dev.bursar.app.support.TestTenant.CALL_COST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TcpRelay;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.tenant.ChangeFeed;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An edge-only node joins the shared node's database by URL, through a relay that can fail. */
class SecondNodeTest extends EndToEndTest {
    private static final int MOST_REQUESTS = 200;

    private static TcpRelay relay;
    private static Node peer;

    private final TestTenant onPeer = tenant.on(SharedNode.installationOf(peer));
    private final String credential = tenant.addModel(provider);

    @BeforeAll
    static void startPeer(@TempDir Path folder) throws IOException {
        relay = new TcpRelay(SharedNode.databasePort());
        peer = SharedNode.startPeer(
                folder,
                Set.of(Role.EDGE),
                relay.port(),
                Map.of("BURSAR_MAX_REQUESTS", Integer.toString(MOST_REQUESTS)));
    }

    @AfterAll
    static void stopPeer() throws IOException {
        peer.close();
        relay.close();
    }

    @AfterEach
    void restoreDatabase() throws IOException {
        relay.comeBack();
        await().atMost(Duration.ofSeconds(30))
                .until(() -> onPeer.edge()
                                .withKey(tenant.ownerKey())
                                .send("POST", TestTenant.CHAT, TestTenant.chatBody("demo", ""))
                                .status()
                        == 200);
    }

    @Test
    void aBudgetIsExactAcrossNodes() {
        String budget = tenant.addBudget("0.10");

        concurrently(100, index -> (index % 2 == 0 ? tenant : onPeer).chat());

        assertThat(peer.adminPort()).isEmpty();
        assertThat(provider.calls()).hasSize(6);
        tenant.expectBudget(budget, 6 * CALL_COST, 0);
    }

    @Test
    void aRevokedKeyIsDeadWithinASecondEvenIfTheFeedFallsSilent() throws Exception {
        onPeer.edge().get("/v1/models").expect(200);
        relay.loseAnswers();

        tenant.admin().delete("/v1/api-keys/" + tenant.apiKeyId()).expect(204);
        Thread.sleep(1_000);

        onPeer.edge().get("/v1/models").expectError(503, "store_unavailable");
    }

    @Test
    void aResetOnOneNodeReachesALedgerThatHasOnlyBeenRefusing() {
        String budget = tenant.addBudget("0.02");
        onPeer.chat().expect(200);
        onPeer.chat().expect(402);

        tenant.admin().post("/v1/budgets/" + budget + "/reset", "").expect(200);

        onPeer.chat().expect(200);
    }

    @Test
    void aFloodIsShedAtHalfTheNodeAndAnotherTenantIsServed() throws IOException {
        TestTenant quiet = SharedNode.BURSAR.newTenant().on(onPeer.bursar());
        CountDownLatch answer = new CountDownLatch(1);
        provider.onCall(call -> {
            answer.await();
            provider.answerAsUsual(call);
        });
        List<CompletableFuture<Reply>> flood = new ArrayList<>();
        for (int call = 1; call <= MOST_REQUESTS / 2; call++) {
            flood.add(onPeer.edge()
                    .sendAsync(
                            "POST",
                            TestTenant.CHAT,
                            HttpRequest.BodyPublishers.ofString(TestTenant.chatBody("gpt", ""))));
        }
        await().until(() -> provider.calls().size() == flood.size());

        Reply shed = onPeer.chat();

        shed.expectError(503, "overloaded");
        assertThat(shed.header("retry-after")).isEqualTo("1");
        quiet.chat("demo", "").expect(200);
        answer.countDown();
        flood.forEach(call -> call.join().expect(200));
        onPeer.chat().expect(200);
    }

    @Test
    void changesOnOneNodeReachTheOthersCaches() {
        onPeer.chat().expect(200);

        tenant.admin().delete("/v1/credentials/" + credential).expect(204);
        await().until(() -> onPeer.chat().status() == 502);
        tenant.admin().delete("/v1/api-keys/" + tenant.apiKeyId()).expect(204);
        await().untilAsserted(() -> onPeer.chat().expectError(401, "invalid_api_key"));
    }

    @Test
    void withoutItsStoreANodeRefusesCallsAndBooksThoseInFlightLater() throws IOException {
        String budget = tenant.addBudget("1");
        CountDownLatch answer = new CountDownLatch(1);
        provider.onCall(call -> {
            answer.await();
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
        });
        CompletableFuture<Reply> inFlight = CompletableFuture.supplyAsync(onPeer::chat);
        await().until(() -> provider.calls().size() == 1);

        relay.goDown();
        answer.countDown();
        onPeer.chat().expectError(503, "store_unavailable");
        assertThat(inFlight).isNotDone();
        await().until(() -> onPeer.edge().get("/health").status() == 503);

        relay.comeBack();
        inFlight.join().expect(200);
        assertThat(provider.calls()).hasSize(1);
        tenant.expectBudget(budget, CALL_COST, 0);
    }

    @Test
    void aKeyRevokedWhileANodeWasCutOffIsNotServedFromItsCache() throws IOException {
        onPeer.edge().get("/v1/models").expect(200);

        relay.goDown();
        tenant.admin().delete("/v1/api-keys/" + tenant.apiKeyId()).expect(204);

        await().untilAsserted(() -> onPeer.edge().get("/v1/models").expectError(503, "store_unavailable"));
        relay.comeBack();
        await().atMost(Duration.ofSeconds(30))
                .until(() -> peer.part(ChangeFeed.class).isLive()
                        && onPeer.edge().get("/v1/models").status() != 503);
        onPeer.edge().get("/v1/models").expectError(401, "invalid_api_key");
    }
}
