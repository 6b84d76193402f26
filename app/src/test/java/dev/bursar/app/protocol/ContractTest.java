package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.bursar.app.sdk.ChatConversation;
import dev.bursar.app.sdk.SdkConversation;
import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.TestTenant;
import dev.bursar.app.support.Weather;
import dev.bursar.edge.translation.Envelopes;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntBiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every client protocol, through its official SDK, against every provider protocol, streamed and not. */
class ContractTest extends AllProvidersTest {
    static Stream<Arguments> everyPair() {
        return SdkConversation.all()
                .flatMap(client -> MODELS.stream()
                        .flatMap(model -> Stream.of(false, true).map(stream -> Arguments.of(client, model, stream))));
    }

    static Stream<Arguments> everyClient() {
        return SdkConversation.all()
                .flatMap(client -> Stream.of(false, true).map(stream -> Arguments.of(client, stream)));
    }

    @ParameterizedTest(name = "{0} to {1}, streamed: {2}")
    @MethodSource("everyPair")
    void aConversationWithParallelToolsIsCarriedAndBilledExactly(
            Function<TestTenant, SdkConversation> client, String model, boolean stream) {
        String budget = tenant.addBudget("1");
        SdkConversation conversation = client.apply(tenant);

        SdkConversation.Turn first = conversation.next(use(model), stream);
        SdkConversation.Turn second = conversation.next(model, stream);

        assertThat(first)
                .isEqualTo(new SdkConversation.Turn(
                        Weather.PREAMBLE,
                        Weather.THOUGHT,
                        List.of("weather " + Weather.ARGUMENTS, "clock {}"),
                        true,
                        1000,
                        600,
                        100));
        assertThat(second)
                .isEqualTo(new SdkConversation.Turn("Results: sunny, noon", "", List.of(), false, 1000, 600, 100));
        String sent = fakeFor(model).lastCall().body().toString();
        assertThat(sent).contains(Weather.SYSTEM, Weather.QUESTION, Weather.PREAMBLE, "\"required\":[\"city\"]");
        // The chat SDK keeps nothing of a message but its standard fields, and only Gemini's signature fits in those.
        if (model.equals("gemini")
                || (List.of("claude", "bedrock").contains(model) && !(conversation instanceof ChatConversation))) {
            assertThat(sent).contains(Weather.SIGNATURE);
        }
        tenant.expectBudget(budget, 2 * Weather.TURN_COST, 0);
        assertThat(tenant.records())
                .extracting(record -> record.path("estimated").asBoolean())
                .containsExactly(false, false);
    }

    static Stream<Arguments> everySwitch() {
        return SdkConversation.all()
                .flatMap(client -> Stream.of(
                                "gemini claude",
                                "gemini openai",
                                "claude gemini",
                                "claude openai",
                                "compatible claude",
                                "openai gemini")
                        .map(models -> Arguments.of(client, models.split(" ")[0], models.split(" ")[1])));
    }

    @ParameterizedTest(name = "{0}, from {1} to {2}")
    @MethodSource("everySwitch")
    void aConversationCanMoveToAnotherProviderBetweenACallAndItsResult(
            Function<TestTenant, SdkConversation> client, String first, String second) {
        SdkConversation conversation = client.apply(tenant);
        conversation.next(use(first), true);

        assertThat(conversation.next(use(second), true).text()).isEqualTo("Results: sunny, noon");

        assertThat(fakeFor(second).lastCall().text()).doesNotContain(Envelopes.MARK, Weather.SIGNATURE);
    }

    @ParameterizedTest(name = "{0} to {1}, streamed: {2}")
    @MethodSource("everyPair")
    void aProvidersRefusalRaisesTheSdksExceptionAndCostsNothing(
            Function<TestTenant, SdkConversation> client, String model, boolean stream) {
        use(model);
        fakeFor(model)
                .onCall(call -> call.withHeader("retry-after", "3")
                        .reply(429, Client.json("{'error':{'message':'Slow down'}}")));

        Throwable failure = catchThrowableOfType(
                RuntimeException.class, () -> client.apply(tenant).next(model, stream));

        assertThat(SdkConversation.statusOf(failure)).isEqualTo(429);
        assertThat(failure).hasMessageContaining("Slow down");
        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isZero();
    }

    @ParameterizedTest(name = "{0}, streamed: {1}")
    @MethodSource("everyClient")
    void bursarsOwnRefusalsRaiseTheSdksExceptions(Function<TestTenant, SdkConversation> client, boolean stream) {
        tenant.addBudget("0");
        TestTenant stranger = new TestTenant(tenant.bursar(), tenant.id(), "", "", "bsk_wrong");
        ToIntBiFunction<TestTenant, String> statusOf = (caller, model) -> SdkConversation.statusOf(catchThrowableOfType(
                RuntimeException.class, () -> client.apply(caller).next(model, stream)));

        assertThat(statusOf.applyAsInt(tenant, use("claude"))).isEqualTo(402);
        assertThat(statusOf.applyAsInt(tenant, "absent")).isEqualTo(404);
        assertThat(statusOf.applyAsInt(stranger, "claude")).isEqualTo(401);
    }
}
