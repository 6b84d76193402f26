package dev.bursar.app.limit;

import static dev.bursar.app.support.TestTenant.CALL_COST;
import static dev.bursar.app.support.TestTenant.hello;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.openai.client.OpenAIClient;
import com.openai.errors.OpenAIServiceException;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.limit.Period;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class BudgetTest extends EndToEndTest {
    @BeforeEach
    void addModel() {
        tenant.addModel(provider);
    }

    @Test
    void twoHundredConcurrentCallsCannotSpendPastTenCents() {
        String budget = tenant.addBudget("0.10");
        provider.onCall(call -> {
            Thread.sleep(500);
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
        });
        OpenAIClient sdk = tenant.sdk();

        List<String> results = concurrently(200, index -> {
            try {
                return sdk.chat().completions().create(hello("gpt").build()).id();
            } catch (OpenAIServiceException refusal) {
                return refusal.statusCode() + " " + refusal.code().orElseThrow();
            }
        });

        assertThat(provider.calls()).hasSize(6);
        assertThat(results).filteredOn("chatcmpl-1"::equals).hasSize(6);
        assertThat(results).isSubsetOf("chatcmpl-1", "402 budget_exceeded", "429 budget_busy");
        tenant.expectBudget(budget, 90_180_000, 0);
        assertThat(tenant.records()).hasSize(6);
    }

    @Test
    void aSpentBudgetSaysWhyAndNotToRetryUntilItIsRaised() {
        String budget = tenant.addBudget("0.02");
        tenant.chat().expect(200);

        Reply refused = tenant.chat();

        assertThat(refused.expectError(402, "budget_exceeded")).contains(budget, "$0.02", "$0.01503");
        assertThat(refused.header("x-should-retry")).isEqualTo("false");
        tenant.admin().patch("/v1/budgets/" + budget, "{'amount_usd':0.04}").expect(200);
        tenant.chat().expect(200);
        tenant.expectBudget(budget, 2 * CALL_COST, 0);
        tenant.chat().expect(402);
        tenant.admin().delete("/v1/budgets/" + budget).expect(204);
        tenant.chat().expect(200);
    }

    @Test
    void aCallBlockedOnlyByHoldsWaitsForRoomAndThenIsToldToRetry() {
        String budget = tenant.addBudget("0.02");
        CountDownLatch finishFirst = new CountDownLatch(1);
        provider.onCall(call -> {
            finishFirst.await();
            FakeOpenAi.answer(call, Client.json("{'prompt_tokens':10,'completion_tokens':10}"));
        });
        CompletableFuture<Reply> first = CompletableFuture.supplyAsync(tenant::chat);
        await().until(() -> provider.calls().size() == 1);
        assertThat(tenant.admin()
                        .get("/v1/budgets/" + budget)
                        .json()
                        .path("reserved_nanos_usd")
                        .asLong())
                .isGreaterThan(CALL_COST);

        Reply busy = tenant.chat();
        busy.expectError(429, "budget_busy");
        assertThat(busy.header("retry-after")).isEqualTo("1");

        CompletableFuture.delayedExecutor(300, TimeUnit.MILLISECONDS).execute(finishFirst::countDown);
        tenant.chat().expect(200);
        first.join().expect(200);
    }

    @Test
    void aCallWithNoOutputLimitGetsOneThatFits() {
        tenant.addBudget("0.02");

        Reply reply = tenant.chat("gpt", "");

        int limit = provider.lastCall().body().path("max_completion_tokens").asInt();
        assertThat(limit).isBetween(1_300, 1_333);
        assertThat(reply.header("x-bursar-max-output-tokens")).isEqualTo(Integer.toString(limit));
        provider.onCall(call -> FakeOpenAi.answer(call, Client.json("{'prompt_tokens':10,'completion_tokens':100}")));
        tenant.chat("gpt", "").expect(200);
        assertThat(tenant.chat("gpt", "").expectError(402, "budget_exceeded"))
                .as("fewer than 256 tokens fit")
                .contains("$0.01656");
    }

    @Test
    void withoutACapNoOutputLimitIsAdded() {
        assertThat(tenant.chat("gpt", "").header("x-bursar-max-output-tokens")).isNull();
        assertThat(provider.lastCall().body().propertyNames()).containsExactlyInAnyOrder("model", "messages");
    }

    @Test
    void aLongPromptIsCountedBeforeItIsRefused() {
        tenant.addBudget("0.25");
        // 120,000 bytes could be $0.72 of tokens, but are about 20,000 tokens, or $0.12.
        String prose = "hello world ".repeat(10_000);

        tenant.sdk()
                .chat()
                .completions()
                .create(hello("gpt").addUserMessage(prose).build());

        assertThatThrownBy(() -> tenant.sdk()
                        .chat()
                        .completions()
                        .create(hello("gpt").addUserMessage(prose.repeat(2)).build()))
                .hasMessageContaining("402");
    }

    @Test
    void everyAnswerThatIsAskedForIsReserved() {
        tenant.addBudget("0.04");

        tenant.chat("gpt", "'max_tokens':1000,'n':3").expectError(402, "budget_exceeded");
        tenant.chat("gpt", "'max_tokens':1000,'n':2").expect(200);
    }

    @Test
    void anOverrunIsBookedInFullAndFlagged() {
        String budget = tenant.addBudget("0.01");

        tenant.chat("gpt", "'max_tokens':10").expect(200);

        tenant.expectBudget(budget, CALL_COST, 0);
        assertThat(tenant.records().get(0).path("overrun").asBoolean()).isTrue();
        tenant.chat("gpt", "'max_tokens':1").expectError(402, "budget_exceeded");
    }

    @Test
    void aKeysBudgetBindsOnlyThatKeyAndARefusalTakesFromNoOtherLimit() {
        String shared = tenant.addBudget("1");
        String own = tenant.create(
                "/v1/budgets",
                "{'name':'app','owner_type':'api_key','owner_id':'%s','period':'lifetime','amount_usd':0.02}",
                tenant.apiKeyId());

        tenant.chat().expect(200);
        assertThat(tenant.chat().expectError(402, "budget_exceeded")).contains(own);
        tenant.sdk(tenant.ownerKey()).chat().completions().create(hello("gpt").build());

        tenant.expectBudget(own, CALL_COST, 0);
        tenant.expectBudget(shared, 2 * CALL_COST, 0);
    }

    @Test
    void aNewWindowStartsEmptyAndTheHistoryStays() {
        SharedNode.CLOCK.advanceTo(
                Period.DAILY.windowAt(SharedNode.CLOCK.instant()).until());
        String budget =
                tenant.create("/v1/budgets", "{'name':'day','owner_type':'tenant','period':'daily','amount_usd':0.02}");
        tenant.chat().expect(200);
        tenant.chat().expect(402);

        SharedNode.CLOCK.advanceTo(Instant.parse(tenant.admin()
                .get("/v1/budgets/" + budget)
                .json()
                .path("resets_at")
                .asString()));

        tenant.expectBudget(budget, 0, 0);
        tenant.chat().expect(200);
        tenant.expectBudget(budget, CALL_COST, 0);
        assertThat(tenant.records()).hasSize(2);
    }

    @Test
    void theWorkerExpiresAStaleHoldAndALateSettleStillBooksOnce() {
        String budget = tenant.addBudget("1");
        CountDownLatch answer = new CountDownLatch(1);
        provider.onCall(call -> {
            answer.await();
            FakeOpenAi.answer(call, FakeOpenAi.USAGE);
        });
        CompletableFuture<Reply> call = CompletableFuture.supplyAsync(tenant::chat);
        await().until(() -> provider.calls().size() == 1);

        SharedNode.CLOCK.advance(LedgerCommand.HOLD_LIFETIME);
        assertThat(tenant.awaitOnlyRecord().path("status").asString()).isEqualTo("expired");
        assertThat(tenant.awaitOnlyRecord().path("estimated").asBoolean()).isTrue();
        tenant.expectBudget(budget, 20 * 3_000, 0);

        answer.countDown();
        call.join().expect(200);
        assertThat(tenant.awaitOnlyRecord().path("status").asString()).isEqualTo("succeeded");
        tenant.expectBudget(budget, CALL_COST, 0);
        JsonNode totals = tenant.admin().get("/v1/usage?group_by=status").json().path("data");
        assertThat(totals)
                .singleElement()
                .satisfies(row -> assertThat(row.path("requests").asInt()).isEqualTo(1));
    }
}
