package dev.bursar.app.call;

import static dev.bursar.app.support.TestTenant.hello;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.openai.errors.BadRequestException;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProviderFailureTest extends EndToEndTest {
    private final String credential = tenant.addModel(provider);
    private final String budget = tenant.addBudget("10");

    @AfterEach
    void theFailureCostNothingAndHoldsNothing() {
        tenant.expectBudget(budget, 0, 0);
        assertThat(tenant.records()).isNotEmpty().allSatisfy(record -> {
            assertThat(record.path("status").asString()).isEqualTo("failed");
            assertThat(record.path("cost_nanos_usd").asLong()).isZero();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aServerErrorIsPassedOnOnceAndNotRetried(boolean stream) {
        provider.onCall(call -> call.reply(500, FakeOpenAi.error("server_error", "oops", "It broke")));

        assertThat(tenant.chat("gpt", "'stream':" + stream).expectError(500, "provider_error"))
                .isEqualTo("It broke");
        assertThat(provider.calls()).hasSize(1);
    }

    @Test
    void whatTheProviderRefusesRaisesTheSdksOwnException() {
        BadRequestException refusal = catchThrowableOfType(
                BadRequestException.class,
                () -> tenant.sdk()
                        .chat()
                        .completions()
                        .create(hello("gpt").maxCompletionTokens(20_000).build()));

        assertThat(refusal).hasMessageContaining("max_tokens is too large");
        assertThat(refusal.code()).contains("invalid_value");
    }

    @Test
    void aRateLimitKeepsItsDelayAndAlwaysHasOne() {
        String body = FakeOpenAi.error("requests", "rate_limit_exceeded", "Slow down");
        provider.onCall(call -> call.withHeader("retry-after", "7")
                .withHeader("retry-after-ms", "6500")
                .reply(429, body));
        Reply withDelay = tenant.chat();
        provider.onCall(call -> call.reply(429, body));
        Reply without = tenant.chat();

        withDelay.expectError(429, "provider_error");
        assertThat(List.of(
                        withDelay.header("retry-after"),
                        withDelay.header("retry-after-ms"),
                        without.header("retry-after")))
                .containsExactly("7", "6500", "1");
    }

    @Test
    void aRefusedCredentialIsNotBlamedOnTheClientsKey() {
        provider.revoke(provider.key());

        Reply reply = tenant.chat();

        assertThat(reply.expectError(502, "credential_rejected")).doesNotContain(provider.key());
        assertThat(reply.header("x-should-retry")).isEqualTo("false");
    }

    @Test
    void aProviderThatIsDownOrHangsUpIsUnreachable() {
        provider.onCall(FakeCall::cut);
        assertThat(tenant.chat().expectError(502, "provider_unreachable")).contains("connection broke");
        provider.close();
        assertThat(tenant.chat().expectError(502, "provider_unreachable")).contains("does not accept connections");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<html>Welcome</html>",
                "",
                "{}",
                "{'error':{'message':'No capacity'}}",
                "{'error':'No capacity'}"
            })
    void aSuccessStatusWithNoAnswerInItIsAFailure(String body) {
        provider.onCall(call -> call.reply(200, Client.json(body)));

        tenant.chat().expectError(502, "provider_error");
        tenant.chat("gpt", "'stream':true").expectError(502, "provider_error");
    }
}
