package dev.bursar.app.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.TestTenant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What one key brings about never changes where another key's calls go. */
class CallerFaultTest extends TwoProvidersTest {
    private final TestTenant other = tenant.withNewKey("'scopes':['completions.write']");

    @Test
    void aCallersDeadlineMovesNoBreakerAndNoCooldown() {
        tenant.create(
                "/v1/models",
                "{'name':'gpt','credential_id':'%s','upstream_model':'%s','priority':9,'pricing':{'input_usd':6,'output_usd':30}}",
                anthropicKey,
                CLAUDE);
        String first = other.chat().header("x-bursar-provider");
        provider.onCall(FakeCall::hang);
        Client impatient = inline("'request_timeout':1,'virtual_key':'" + openAiKey + "'");

        IntStream.range(0, 12).forEach(call -> chat(impatient, "gpt", "").expectError(504, "provider_timeout"));

        provider.onCall(provider::answerAsUsual);
        assertThat(List.of(first, other.chat().header("x-bursar-provider"))).containsOnly("openai");
    }

    @ParameterizedTest
    @ValueSource(ints = {401, 429, 500})
    void aForwardedHeaderLeavesTheCredentialAsItWas(int status) {
        provider.onCall(call -> (call.header("openai-organization") == null
                        ? (FakeCall.Script) provider::answerAsUsual
                        : failing(status))
                .play(call));
        Client foreign = inline("'forward_headers':['openai-organization']").with("openai-organization", "org-other");

        IntStream.range(0, 12)
                .forEach(call -> assertThat(chat(foreign, "gpt", "").header("x-bursar-error-code"))
                        .isIn("credential_rejected", "provider_error"));

        assertThat(tenant.statusOf("/v1/credentials/" + openAiKey)).isEqualTo("active");
        other.chat().expect(200);
    }

    @ParameterizedTest
    @CsvSource({
        "403,Your input was flagged",
        "400,Unknown field: credit balance",
        "429,Request too large for this model",
        "400,API_KEY_INVALID",
        "401,Missing scopes: api.responses.write"
    })
    void anErrorAboutTheRequestMovesNoBreaker(int status, String message) {
        provider.onCall(call ->
                call.reply(status, Client.json("{'error':{'message':'%s','details':[{'field':'%1$s'}]}}", message)));

        IntStream.range(0, 12).forEach(call -> tenant.chat());

        provider.onCall(provider::answerAsUsual);
        assertThat(tenant.statusOf("/v1/credentials/" + openAiKey)).isEqualTo("active");
        other.chat().expect(200);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {"429 | context-1m-2025-08-07 | 'top_k':1", "529 | fast-mode-2026-02-01 | 'speed':'fast'"})
    void aFeatureWithLimitsOfItsOwnMovesNoBreaker(int status, String beta, String field) {
        anthropic.onCall(call -> call.reply(status, FakeAnthropic.error("rate_limit_error", "Not now")));
        Client choosy = tenant.edge().with("anthropic-beta", beta);

        IntStream.range(0, 12)
                .forEach(call -> choosy.send(
                                "POST", "/v1/messages", TestTenant.chatBody("claude", "'max_tokens':9," + field))
                        .expect(status));

        assertThat(anthropic.calls()).hasSize(12);
    }
}
