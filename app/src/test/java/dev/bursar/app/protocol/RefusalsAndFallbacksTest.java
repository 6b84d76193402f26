package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.Reply;
import dev.bursar.kernel.money.Money;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Claude's refusals, and the other models that Anthropic runs for one call. */
class RefusalsAndFallbacksTest extends AllProvidersTest {
    private static final String OPUS = "claude-opus-5-5";
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}],'max_tokens':1000";
    private static final String WITH_FALLBACK = HI + ",'fallbacks':[{'model':'claude-opus-4-8'}]";
    private static final String TEXT = "{'type':'text','text':'Hi'}";

    private String credential;

    @BeforeEach
    void addKey() {
        credential = tenant.addCredential(anthropic);
    }

    private void answer(List<String> blocks, String stop, String usage) {
        anthropic.onCall(call -> {
            if (!call.streamed()) {
                call.ok("{'type':'message','content':[%s],%s,'usage':%s}"
                        .formatted(String.join(",", blocks), stop, usage));
                return;
            }
            FakeAnthropic.begin(call, Client.tree(usage).put("output_tokens", 1).without("iterations"));
            for (int index = 0; index < blocks.size(); index++) {
                FakeAnthropic.stream(call, index, Client.tree(blocks.get(index)));
            }
            call.event("{'type':'message_delta','delta':{%s},'usage':%s}".formatted(stop, usage));
            call.event("{'type':'message_stop'}");
        });
    }

    private static String refusal(String category) {
        return "'stop_reason':'refusal','stop_details':{'type':'refusal','category':" + category + "}";
    }

    private static String handover(String category) {
        return "{'type':'fallback','from':{'model':'claude-opus-5-5'},'to':{'model':'claude-opus-4-8'},'trigger':{'category':'"
                + category + "'}}";
    }

    private static String usage(int declinedOutput, int output) {
        return """
                {'input_tokens':20000,'output_tokens':%2$d,'iterations':[
                 {'type':'message','model':'claude-opus-5-5','input_tokens':20000,'output_tokens':%1$d},
                 {'type':'fallback_message','model':'claude-opus-4-8','input_tokens':20000,'output_tokens':%2$d}]}""".formatted(declinedOutput, output).replace("\n", "");
    }

    private void assertCostBothWays(String fields, String usd) {
        for (boolean stream : List.of(false, true)) {
            assertThat(messages(OPUS, fields + ",'stream':" + stream).status()).isEqualTo(200);
            assertThat(lastRecord().path("cost_nanos_usd").asLong(-1))
                    .as("stream: " + stream)
                    .isEqualTo(Money.ofUsd(new BigDecimal(usd)).nanos());
        }
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '`',
            value = {
                "'bio',0,0.40,false",
                "'frontier_llm',0,0.40,false",
                "'reasoning_extraction',0,0.40,false",
                "'cyber',0,0,false",
                "'cryptanalysis',0,0,false",
                "'general_harms',0,0,false",
                "null,0,0,false",
                "'cyber',1000,0.42,false",
                "'a_new_one',0,0.40,true"
            })
    void aRefusalIsBilledByItsCategoryAndOutput(String category, int output, String usd, boolean estimated) {
        answer(List.of(), refusal(category), "{'input_tokens':100000,'output_tokens':" + output + "}");

        assertCostBothWays(HI, usd);
        assertThat(lastRecord().path("estimated").asBoolean()).isEqualTo(estimated);
        assertThat(chat(OPUS, HI).header("x-bursar-cost-nanos-usd"))
                .isEqualTo(Long.toString(Money.ofUsd(new BigDecimal(usd)).nanos()));
    }

    @ParameterizedTest
    @CsvSource({"bio,0,0.205", "cyber,0,0.125", "cyber,500,0.215"})
    void eachModelOfAFallbackIsBilledAtItsOwnPrices(String category, int declinedOutput, String usd) {
        answer(List.of(handover(category), TEXT), "'stop_reason':'end_turn'", usage(declinedOutput, 1000));

        assertCostBothWays(HI + ",'fallbacks':'default'", usd);
        tenant.addBudget("5");
        assertCostBothWays(WITH_FALLBACK, usd);
        assertThat(lastRecord().path("cost_source").asString()).isEqualTo("other_models");
        assertThat(lastRecord().path("estimated").asBoolean()).isFalse();
    }

    @Test
    void aFallbacksOwnFreeRefusalLeavesTheFirstModelsBill() {
        answer(List.of(handover("bio")), refusal("'cyber'"), usage(0, 0));

        assertCostBothWays(WITH_FALLBACK, "0.08");
    }

    @Test
    void aModelThatWasSkippedIsNotBilled() {
        answer(
                List.of(TEXT),
                "'stop_reason':'end_turn'",
                "{'input_tokens':20000,'output_tokens':1000,'iterations':[{'type':'fallback_message','model':'claude-opus-4-8-20260501','input_tokens':20000,'output_tokens':1000}]}");

        assertCostBothWays(WITH_FALLBACK, "0.125");
    }

    @Test
    void aStreamThatBreaksAfterAFallbackIsEstimatedForBothModels() {
        anthropic.onCall(call -> {
            FakeAnthropic.begin(call, Client.tree("{'input_tokens':20000,'output_tokens':0}"));
            FakeAnthropic.stream(call, 0, Client.tree(handover("bio")));
            FakeAnthropic.stream(call, 1, Client.tree(TEXT));
        });

        messages(OPUS, WITH_FALLBACK + ",'stream':true");

        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isBetween(180_000_000L, 181_000_000L);
        assertThat(lastRecord().path("estimated").asBoolean()).isTrue();
    }

    @Test
    void anAdvisorIsBilledAtItsOwnPrices() {
        answer(
                List.of(TEXT),
                "'stop_reason':'end_turn'",
                "{'input_tokens':1000,'output_tokens':0,'iterations':[{'type':'advisor_message','model':'claude-fable-5','input_tokens':1000,'output_tokens':1000}]}");

        assertCostBothWays(
                HI + ",'tools':[{'type':'advisor_20260301','name':'advisor','model':'claude-fable-5'}]", "0.064");
    }

    @Test
    void underABudgetEveryFallbackNeedsAPriceAndRoom() {
        tenant.addBudget("0.04");

        assertThat(messages(OPUS, HI + ",'fallbacks':[{'model':'claude-next'}]").text())
                .contains("no price for the fallback model claude-next");
        assertThat(messages(OPUS, HI + ",'fallbacks':'default'").header("x-bursar-error-code"))
                .isEqualTo("model_unpriced");
        assertThat(messages(OPUS, WITH_FALLBACK).header("x-bursar-error-code")).isEqualTo("budget_exceeded");
        assertThat(anthropic.calls()).isEmpty();
        messages(OPUS, HI).expect(200);
    }

    @Test
    void aFallbackKeepsItsModelsOwnPricesAndCeiling() {
        tenant.create(
                "/v1/models",
                "{'name':'older','credential_id':'%s','upstream_model':'claude-opus-4-8','max_output_tokens':2000,'pricing':{'input_usd':1,'output_usd':1}}",
                credential);
        answer(List.of(handover("cyber"), TEXT), "'stop_reason':'end_turn'", usage(0, 1000));

        assertCostBothWays(HI + ",'fallbacks':[{'model':'claude-opus-4-8','max_tokens':9000}]", "0.021");
        assertThat(anthropic.lastCall().body().at("/fallbacks/0/max_tokens").asInt())
                .isEqualTo(2000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'fallbacks':[{'model':'claude-opus-4-8'}]",
                "'fallbacks':'default'",
                "'tools':[{'type':'advisor_20260301','name':'advisor','model':'claude-opus-4-8'}]"
            })
    void aKeyCannotReachAModelThatItMayNotUse(String field) {
        Reply reply = tenant.withNewKey("'allowed_models':['claude-opus-5-5']")
                .edge()
                .post("/v1/messages", "{'model':'%s'," + HI + "," + field + "}", OPUS);

        assertThat(reply.header("x-bursar-error-code")).isEqualTo("model_not_allowed");
        assertThat(anthropic.calls()).isEmpty();
    }

    @Test
    void aKeyThatMayUseBothModelsMayFallBackUnlessTheSecondHasItsOwnLimit() {
        Client key = tenant.withNewKey("'allowed_models':['claude-opus-5-5','claude-opus-4-8']")
                .edge();
        String body = "{'model':'" + OPUS + "'," + WITH_FALLBACK + "}";
        key.post("/v1/messages", body).expect(200);

        tenant.create(
                "/v1/budgets",
                "{'name':'b','owner_type':'tenant','period':'lifetime','amount_usd':0,'models':['claude-opus-4-8']}");

        assertThat(key.post("/v1/messages", body).text()).contains("claude-opus-4-8, which has limits of its own");
    }
}
