package dev.bursar.app.limit;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.limit.Period;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each case has its cap cut down to one call, so that a second call on the same counter is refused. */
class PolicyUseCaseTest extends EndToEndTest {
    private static final String GPT = "openai/gpt-4o";
    private static final String MINI = "openai/gpt-4o-mini";
    private static final String CLAUDE = "anthropic/claude-sonnet-4-5";
    private static final String ONE_REQUEST = "'type':'requests','value':1,'unit':'rpm'";
    private static final String ONE_CALLS_TOKENS = "'type':'tokens','value':1020,'unit':'rpm'";
    private static final String ONE_CALLS_COST = "'type':'cost','credit_limit':0.002,'periodic_reset':";

    private final FakeAnthropic anthropic = new FakeAnthropic();
    private final String team = tenant.addWorkspace("team");
    private final TestTenant first = tenant.withNewKey("'workspace_id':'" + team + "'");
    private final TestTenant second = tenant.withNewKey("'workspace_id':'" + team + "'");
    private int refusal;

    @BeforeEach
    void addModels() {
        String openAi = tenant.addCredential(provider);
        addModel(openAi, "gpt-4o");
        addModel(openAi, "gpt-4o-mini");
        addModel(tenant.addCredential(anthropic), "claude-sonnet-4-5");
        provider.onCall(call -> FakeOpenAi.answer(call, Client.json("{'prompt_tokens':100,'completion_tokens':900}")));
        anthropic.onCall(
                call -> call.ok(
                        "{'id':'msg_1','type':'message','role':'assistant','content':[{'type':'text','text':'Hi'}],'stop_reason':'end_turn','usage':{'input_tokens':100,'output_tokens':900}}"));
        SharedNode.CLOCK.advanceTo(
                Period.MINUTE.windowAt(SharedNode.CLOCK.instant()).until());
    }

    @AfterEach
    void stopAnthropic() {
        anthropic.close();
    }

    private void addModel(String credential, String model) {
        tenant.create(
                "/v1/models",
                "{'name':'my-%s','credential_id':'%s','upstream_model':'%s','pricing':{'input_usd':1.5,'output_usd':1.5}}",
                model,
                credential,
                model);
    }

    private String policy(String conditions, String groupBy, String cap) {
        refusal = cap.contains("credit_limit") ? 412 : 429;
        return tenant.create(
                refusal == 412 ? "/v1/policies/usage-limits" : "/v1/policies/rate-limits",
                "{'status':'active','conditions':[" + conditions + "],'group_by':["
                        + Stream.of(groupBy.split(","))
                                .map(key -> "{'key':'" + key + "'}")
                                .collect(Collectors.joining(","))
                        + "]," + cap + "}");
    }

    private static Reply call(TestTenant caller, String model, String metadata) {
        return caller.edge()
                .with("x-portkey-metadata", Client.json("{" + metadata + "}"))
                .send("POST", TestTenant.CHAT, TestTenant.chatBody(model, "'max_tokens':900"));
    }

    private void expectOwnCounter(TestTenant caller, String model, String metadata) {
        call(caller, model, metadata).expect(200);
        expectSpent(caller, model, metadata);
    }

    private void expectSpent(TestTenant caller, String model, String metadata) {
        call(caller, model, metadata).expectError(refusal, refusal == 412 ? "usage_limit_exceeded" : "rate_limited");
    }

    private static void expectUncounted(TestTenant caller, String model, String metadata) {
        call(caller, model, metadata).expect(200);
        call(caller, model, metadata).expect(200);
    }

    @Test
    void aRateForEachWorkspace() {
        policy("{'key':'api_key','value':'*'}", "workspace_id", ONE_REQUEST);
        expectOwnCounter(first, GPT, "");
        expectSpent(second, CLAUDE, "");
        expectOwnCounter(tenant.withNewKey("'workspace_id':'" + tenant.addWorkspace("other") + "'"), GPT, "");
    }

    @ParameterizedTest
    @ValueSource(strings = {ONE_REQUEST, ONE_CALLS_COST + "'monthly'"})
    void aRateOrAMonthlySpendForEachUser(String cap) {
        policy("{'key':'metadata._user','value':'*'}", "metadata._user", cap);
        expectOwnCounter(first, GPT, "'_user':'ada'");
        expectSpent(second, CLAUDE, "'_user':'ada'");
        expectOwnCounter(first, GPT, "'_user':'bob'");
        expectUncounted(first, GPT, "");
    }

    @Test
    void aRateForOneProvider() {
        policy("{'key':'provider','value':'openai'}", "workspace_id", ONE_REQUEST);
        expectOwnCounter(first, GPT, "");
        expectSpent(second, MINI, "");
        expectUncounted(first, CLAUDE, "");
    }

    @Test
    void aTokenRateForOneModelUnderAnyOfItsNames() {
        policy("{'key':'model','value':'@openai/gpt-4o'}", "workspace_id", ONE_CALLS_TOKENS);
        expectOwnCounter(first, GPT, "");
        expectSpent(first, "my-gpt-4o", "");
        expectSpent(first, "gpt-4o", "");
        expectUncounted(first, MINI, "");
    }

    @Test
    void aTokenRateForAllOfAProvidersModels() {
        policy("{'key':'model','value':'@anthropic/*'}", "provider", ONE_CALLS_TOKENS);
        expectOwnCounter(first, CLAUDE, "");
        expectSpent(tenant, "anthropic/claude-haiku-4-5", "");
        expectUncounted(first, GPT, "");
    }

    @Test
    void aWeeklySpendForEachCredential() {
        policy("{'key':'virtual_key','value':'*'}", "virtual_key", ONE_CALLS_COST + "'weekly'");
        expectOwnCounter(first, GPT, "");
        expectSpent(second, MINI, "");
        expectOwnCounter(first, CLAUDE, "");
    }

    @Test
    void aRateForOneConfig() {
        policy("{'key':'config','value':'production-config'}", "config", ONE_REQUEST);
        String config = tenant.create("/v1/configs", "{'name':'production-config','config':{'retry':{'attempts':1}}}");
        expectOwnCounter(tenant.withNewKey("'defaults':{'config_id':'" + config + "'}"), GPT, "");
        expectUncounted(first, GPT, "");
    }

    @Test
    void aTokenBudgetForAPromptLeavesOtherCallsAlone() {
        policy(
                "{'key':'prompt','value':'support'}",
                "prompt",
                "'type':'tokens','credit_limit':1020,'periodic_reset':'monthly'");
        expectUncounted(first, GPT, "");
    }

    @Test
    void aRateForSomeKeysOnSomeModels() {
        policy(
                "{'key':'api_key','value':['%s','%s']},{'key':'model','value':['@%s','@%s']}"
                        .formatted(first.apiKeyId(), second.apiKeyId(), GPT, CLAUDE),
                "api_key",
                ONE_REQUEST);
        expectOwnCounter(first, GPT, "");
        expectSpent(first, CLAUDE, "");
        expectOwnCounter(second, CLAUDE, "");
        expectUncounted(first, MINI, "");
        expectUncounted(tenant, GPT, "");
    }

    @Test
    void aRateForEachModelOfAProviderButOne() {
        policy("{'key':'model','value':'@openai/*','excludes':'@openai/gpt-4o'}", "model", ONE_REQUEST);
        expectOwnCounter(first, MINI, "");
        expectOwnCounter(first, "openai/gpt-4.1", "");
        expectUncounted(first, GPT, "");
        expectUncounted(first, CLAUDE, "");
    }

    @Test
    void aSpendForEachUserOnEachModel() {
        policy("{'key':'metadata._user','value':'*'}", "metadata._user,model", ONE_CALLS_COST + "'monthly'");
        expectOwnCounter(first, GPT, "'_user':'ada'");
        expectSpent(first, "my-gpt-4o", "'_user':'ada'");
        expectOwnCounter(first, MINI, "'_user':'ada'");
        expectOwnCounter(first, GPT, "'_user':'bob'");
    }

    @Test
    void tokensForEachTeamAtEachProvider() {
        policy(
                "{'key':'metadata._team','value':'*'}",
                "metadata._team,provider",
                "'type':'tokens','credit_limit':1020,'periodic_reset':'weekly'");
        expectOwnCounter(first, GPT, "'_team':'red'");
        expectSpent(second, MINI, "'_team':'red'");
        expectOwnCounter(first, CLAUDE, "'_team':'red'");
        expectOwnCounter(first, GPT, "'_team':'blue'");
    }

    @Test
    void aRateForEachKeyButInternalOnes() {
        policy("{'key':'api_key','value':'*','excludes':['" + tenant.apiKeyId() + "']}", "api_key", ONE_REQUEST);
        expectOwnCounter(first, GPT, "");
        expectOwnCounter(second, GPT, "");
        expectUncounted(tenant, GPT, "");
    }

    @Test
    void anHourlyRateForPremiumUsersOnDearModels() {
        policy(
                "{'key':'metadata._tier','value':'premium'},{'key':'model','value':['@openai/gpt-4o','@openai/o1-preview']}",
                "metadata._user",
                "'type':'requests','value':1,'unit':'rph'");
        expectOwnCounter(first, GPT, "'_tier':'premium','_user':'ada'");
        expectOwnCounter(first, GPT, "'_tier':'premium','_user':'bob'");
        expectUncounted(first, MINI, "'_tier':'premium','_user':'ada'");
        expectUncounted(first, GPT, "'_tier':'free','_user':'ada'");
    }
}
