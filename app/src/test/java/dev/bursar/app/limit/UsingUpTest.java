package dev.bursar.app.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A cap can be used to its end, by every key that shares it. */
class UsingUpTest extends EndToEndTest {
    private static final String LIMIT_HEADER = "x-bursar-max-output-tokens";
    private final CountDownLatch go = new CountDownLatch(1);

    UsingUpTest() {
        tenant.addModel(provider);
    }

    private void holdCallsMarkedSlow() {
        provider.onCall(call -> {
            if (call.text().contains("slow")) {
                go.await();
            }
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
        });
    }

    private static CompletableFuture<Reply> start(TestTenant caller, String body) {
        return caller.edge().sendAsync("POST", TestTenant.CHAT, BodyPublishers.ofString(body));
    }

    private long heldOn(String budget) {
        return tenant.admin()
                .get("/v1/budgets/" + budget)
                .expect(200)
                .path("reserved_nanos_usd")
                .asLong();
    }

    @Test
    void aHighLimitThatCanNeverFitIsLoweredAndALowOneIsNot() {
        String budget = tenant.addBudget("0.10");

        Reply lowered = tenant.chat("gpt", "'max_tokens':16000");

        lowered.expect(200);
        assertThat(Integer.parseInt(lowered.header(LIMIT_HEADER)))
                .isBetween(5_900, 6_666)
                .isEqualTo(provider.lastCall().body().path("max_tokens").asInt());
        tenant.chat("gpt", "'max_tokens':8192").expectError(402, "budget_exceeded");
        tenant.chat("gpt", "'max_tokens':16000").expect(200);
        assertThat(Integer.parseInt(tenant.chat("gpt", "'max_tokens':16000").header(LIMIT_HEADER)))
                .isBetween(4_096, 4_666);
        tenant.chat("gpt", "'max_tokens':16000").expectError(402, "budget_exceeded");
        tenant.expectBudget(budget, 3 * TestTenant.CALL_COST, 0);
    }

    @Test
    void oneCallForManyResponsesLeavesHalfOfASharedBudget() {
        String budget = tenant.addBudget("25");
        holdCallsMarkedSlow();

        CompletableFuture<Reply> many =
                start(tenant, TestTenant.chatBody("gpt", "'n':104,'max_tokens':16000,'user':'slow'"));
        await().until(() -> provider.calls().size() == 1);

        assertThat(heldOn(budget)).isBetween(12_000_000_000L, 12_500_000_000L);
        tenant.withNewKey("'scopes':['completions.write']").chat().expect(200);
        go.countDown();
        many.join().expect(200);
    }

    @Test
    void manyCallsOfOneKeyLeaveRoomForAnother() {
        tenant.addBudget("0.32");
        TestTenant other = tenant.withNewKey("'scopes':['completions.write']");
        holdCallsMarkedSlow();

        List<CompletableFuture<Reply>> calls = IntStream.range(0, 22)
                .mapToObj(call -> start(tenant, TestTenant.chatBody("gpt", "'max_tokens':1000,'user':'slow'")))
                .toList();
        await().until(() -> provider.calls().size() >= 18);

        other.chat().expect(200);
        assertThat(await().until(
                                () -> calls.stream()
                                        .filter(CompletableFuture::isDone)
                                        .toList(),
                                done -> done.size() == 4))
                .allSatisfy(call ->
                        assertThat(call.join().expectError(429, "budget_busy")).contains("their share"));
        go.countDown();
    }

    @Test
    void anAdmittedHoldIsTightenedForACallThatWaits() {
        String budget = tenant.addBudget("0.40");
        holdCallsMarkedSlow();
        CompletableFuture<Reply> large = start(
                tenant,
                Client.json(
                        "{'model':'gpt','max_tokens':1000,'user':'slow','messages':[{'role':'user','content':'%s'}]}",
                        "word ".repeat(20_000)));
        await().until(() -> provider.calls().size() == 1);

        // It needs $0.12, and the first call's uncounted prompt holds $0.39.
        tenant.withNewKey("'scopes':['completions.write']")
                .chat("gpt", "'max_tokens':8000")
                .expect(200);

        assertThat(heldOn(budget)).isBetween(100_000_000L, 200_000_000L);
        go.countDown();
        large.join().expect(200);
    }

    @Test
    void aFreeModelAnswersWhenTheBudgetIsOverspent() {
        tenant.addBudget("0.001");
        tenant.create(
                "/v1/models",
                "{'name':'free','credential_id':'%s','upstream_model':'%s','pricing':{'input_usd':0,'output_usd':0}}",
                tenant.addCredential(provider),
                FakeOpenAi.MODEL);
        tenant.chat("gpt", "'max_tokens':10").expect(200);
        tenant.chat().expectError(402, "budget_exceeded");

        assertThat(tenant.chat("free", "").header(LIMIT_HEADER)).isNull();
        tenant.edge()
                .with(
                        "x-bursar-config",
                        Client.json(
                                "{'strategy':{'mode':'fallback'},'targets':[{'override_params':{'model':'free'}},{'override_params':{'model':'gpt'}}]}"))
                .send("POST", TestTenant.CHAT, TestTenant.chatBody("free", ""))
                .expect(200);
        assertThat(tenant.edge()
                        .with(
                                "x-bursar-config",
                                Client.json(
                                        "{'strategy':{'mode':'fallback'},'targets':[{'override_params':{'model':'gpt'}},{'override_params':{'model':'free'}}]}"))
                        .send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", ""))
                        .header("x-bursar-cost-nanos-usd"))
                .isEqualTo("0");
        assertThat(provider.calls()).hasSize(4);
    }
}
