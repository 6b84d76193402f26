package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProviderErrorTest extends AllProvidersTest {
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}],'max_tokens':9";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            openai | 429 | {'error':{'type':'insufficient_quota','code':'credit_balance_exhausted','message':'No'}}
            openai | 402 | {'error':{'code':402,'message':'No'}}
            claude | 400 | {'type':'error','error':{'type':'invalid_request_error','message':'Your credit balance is too low'}}
            claude | 429 | {'type':'error','error':{'type':'rate_limit_error','message':'No','details':{'error_code':'enforced_spend_limit_reached'}}}
            """)
    void aProviderThatIsOutOfMoneyIsNotRetried(String model, int status, String body) {
        fakeFor(model).onCall(call -> call.reply(status, Client.json(body)));

        Reply reply = chat(use(model), HI);

        reply.expectError(status, "provider_out_of_credit");
        assertThat(reply.header("x-should-retry")).isEqualTo("false");
    }

    @ParameterizedTest
    @CsvSource({
        "GenerateRequestsPerMinute,12.3s,13,",
        "GenerateRequestsPerDayPerProject,12s,12,false",
        "GenerateRequestsPerMinute,300s,300,false"
    })
    void geminisDelayComesFromItsBody(String quota, String delay, String retryAfter, String shouldRetry) {
        gemini.onCall(call -> call.reply(
                429,
                Client.json(
                        "[{'error':{'code':429,'message':'Quota','status':'RESOURCE_EXHAUSTED','details':[{'violations':[{'quotaId':'%s'}]},{'retryDelay':'%s'}]}}]",
                        quota, delay)));

        Reply reply = messages(use("gemini"), HI);

        assertThat(reply.expect(429).at("/error/type").asString()).isEqualTo("rate_limit_error");
        assertThat(reply.header("retry-after")).isEqualTo(retryAfter);
        assertThat(reply.header("x-should-retry")).isEqualTo(shouldRetry);
    }

    @ParameterizedTest
    @ValueSource(strings = {"claude", "gemini"})
    void aBadProviderKeyIsNeverBlamedOnTheClient(String model) {
        use(model);
        fakeFor(model).revoke(fakeFor(model).key());

        chat(model, HI).expectError(502, "credential_rejected");
    }

    @Test
    void aFullContextIsToldInTheWordsThatEachAgentActsOn() {
        compatible.onCall(call -> call.reply(
                400,
                FakeOpenAi.error("BadRequestError", "400", "This model has a maximum context length of 8 tokens")));
        anthropic.onCall(call -> call.reply(
                400, FakeAnthropic.error("invalid_request_error", "prompt is too long: 9 tokens > 8 maximum")));

        assertThat(messages(use("compatible"), HI)
                        .expect(400)
                        .at("/error/message")
                        .asString())
                .startsWith("prompt is too long");
        assertThat(messages(use("claude"), HI).expect(400).at("/error/message").asString())
                .isEqualTo("prompt is too long: 9 tokens > 8 maximum");
        assertThat(chat("claude", HI).expect(400).at("/error/code").asString()).isEqualTo("context_length_exceeded");
        assertThat(responses("claude", "'input':'Hi','stream':true").events())
                .satisfiesExactly(
                        event -> assertThat(event.path("type").asString()).isEqualTo("response.created"), event -> {
                            assertThat(event.path("type").asString()).isEqualTo("response.failed");
                            assertThat(event.at("/response/error/code").asString())
                                    .isEqualTo("context_length_exceeded");
                        });
    }

    @Test
    void badInputGetsEachProtocolsOwnErrorShape() {
        tenant.addBudget("0");

        assertThat(tenant.edge()
                        .post("/v1/messages", "{")
                        .expect(400)
                        .at("/error/type")
                        .asString())
                .isEqualTo("invalid_request_error");
        assertThat(messages(use("claude"), HI).expect(402).at("/error/type").asString())
                .isEqualTo("billing_error");
        assertThat(messages("claude", HI + ",'x':'" + "x".repeat(32 * 1024 * 1024) + "'")
                        .expect(413)
                        .at("/error/type")
                        .asString())
                .isEqualTo("request_too_large");
        assertThat(generate("claude:dance", "").expect(404).at("/error/status").asString())
                .isEqualTo("NOT_FOUND");
        assertThat(generate(
                                "claude:generateContent",
                                "'contents':[],'generationConfig':{'maxOutputTokens':1,'max_output_tokens':9000}")
                        .expect(400)
                        .at("/error/code")
                        .asInt())
                .isEqualTo(400);
    }
}
