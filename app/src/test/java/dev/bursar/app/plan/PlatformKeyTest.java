package dev.bursar.app.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Offer;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.time.Duration;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Who pays: the operator, the tenant, or one of its members. */
class PlatformKeyTest extends EndToEndTest {
    private final Offer offer = new Offer();

    @AfterEach
    void withdraw() {
        offer.close();
    }

    @Test
    void aTenantsOwnKeyWinsPassesByThePlanAndNeverFallsBack() {
        Offer.subscribe(tenant, "'calls_limit':1");
        offer.callAs(tenant).expect(200);
        Reply spent = offer.callAs(tenant);
        spent.expectError(402, "platform_cap_exceeded");
        assertThat(spent.header("x-bursar-byok-configured")).isEqualTo("false");

        tenant.addCredential(provider);
        offer.callAs(tenant).expect(200);
        tenant.setStanding("'overrides':{'calls_limit':100}").expect(200);
        provider.revoke(provider.key());
        offer.callAs(tenant).expectError(502, "credential_rejected");
        offer.callAs(tenant).expectError(502, "credential_rejected");

        assertThat(offer.calls()).hasSize(1);
        assertThat(tenant.records())
                .extracting(record -> record.path("platform_key").asBoolean())
                .containsExactly(false, false, false, true);
        tenant.addBudget("0");
        assertThat(offer.callAs(tenant).header("x-bursar-byok-configured")).isEqualTo("true");
    }

    @Test
    void aPlansSlotIsReturnedWhenTheProviderRefusesAndKeptWhenTheCallerGivesUp() {
        Offer.subscribe(tenant, "'calls_limit':1");
        offer.onCall(call -> call.reply(400, FakeOpenAi.error("invalid_request_error", "bad", "Bad")));
        offer.callAs(tenant).expect(400);
        offer.onCall(FakeCall::hang);

        tenant.edge()
                .with("x-bursar-config", Client.json("{'request_timeout':500}"))
                .send("POST", TestTenant.CHAT, TestTenant.chatBody(offer.name(), ""))
                .expectError(504, "provider_timeout");

        offer.callAs(tenant).expectError(402, "platform_cap_exceeded");
        assertThat(offer.calls()).hasSize(2);
    }

    @Test
    void theCatalogueDecidesWhoSeesAndWhoPays() {
        offer.callAs(tenant).expectError(422, "no_byok_key");
        offer.change("'byok_visible':false");
        offer.callAs(tenant).expectError(404, "model_not_found");
        assertThat(tenant.edge().get("/v1/models").text()).doesNotContain(offer.name());

        Offer.subscribe(tenant, "'calls_limit':9");
        assertThat(tenant.edge().get("/v1/models").text()).contains(offer.name());
        offer.change("'byok_visible':true,'platform_eligible':false");
        offer.callAs(tenant).expectError(422, "no_byok_key");
        offer.change("'platform_eligible':true,'deprecated':true");
        offer.callAs(tenant).expectError(502, "model_deprecated");
        assertThat(offer.calls()).isEmpty();
    }

    @Test
    void aTenantReachesTheOperatorsKeyOnlyThroughTheCatalogue() {
        Offer.subscribe(tenant, "'calls_limit':9");

        tenant.chat("@" + offer.credentialId() + "/gpt-4o", "").expectError(404, "model_not_found");
        tenant.chat("openai/gpt-4o", "").expectError(404, "model_not_found");
        tenant.admin().get("/v1/credentials/" + offer.credentialId()).expectProblem(404, "not_found");
        tenant.admin()
                .post("/v1/models", "{'name':'m','credential_id':'%s','upstream_model':'m'}", offer.credentialId())
                .expectProblem(404, "not_found");
        tenant.edge()
                .post(
                        TestTenant.CHAT,
                        "{'model':'%s','messages':[{'role':'user','content':[{'type':'file','file':{'file_id':'file-abc'}}]}]}",
                        offer.name())
                .expectError(403, "platform_key_restricted");
        assertThat(offer.calls()).isEmpty();
        assertThat(SharedNode.tablesHolding(offer.key())).isEmpty();
    }

    @Test
    void aTenantIsNotToldAboutTheOperatorsAccount() {
        Offer.subscribe(tenant, "'calls_limit':9");
        offer.onCall(call -> call.reply(
                429, FakeOpenAi.error("insufficient_quota", "insufficient_quota", "org-operator is out of credit")));

        assertThat(offer.callAs(tenant).expectError(429, "provider_out_of_credit"))
                .doesNotContain("org-operator");
    }

    @Test
    void repeatedFailuresOfAnOwnKeyPauseItsCalls() {
        tenant.addModel(provider);
        provider.onCall(call -> call.reply(400, FakeOpenAi.error("invalid_request_error", "bad", "Bad")));
        IntStream.range(0, 11).forEach(call -> tenant.chat().expect(400));
        provider.onCall(call -> call.reply(500, FakeOpenAi.error("server_error", "down", "Down")));
        IntStream.range(0, 10)
                .forEach(call ->
                        assertThat(tenant.chat().header("x-bursar-error-code")).isEqualTo("provider_error"));

        Reply paused = tenant.chat();

        paused.expectError(429, "byok_rate_limited");
        assertThat(Integer.parseInt(paused.header("retry-after"))).isBetween(1, 10);
        assertThat(provider.calls()).hasSize(21);
        SharedNode.CLOCK.advance(Duration.ofSeconds(10));
        assertThat(tenant.chat().header("x-bursar-error-code")).isEqualTo("provider_error");
        assertThat(Integer.parseInt(tenant.chat().header("retry-after"))).isBetween(11, 20);
        provider.onCall(provider::answerAsUsual);
        tenant.addCredential(provider);
        tenant.chat().expect(200);
    }

    @Test
    void theHostsCredentialAndLimitsApplyAndNotTheGuests() {
        String host = tenant.addMember("member");
        String guest = tenant.addMember("admin");
        String hostsKey = provider.newKey();
        String credential = "{'provider':'openai','api_key':'%s','base_url':'%s','member_id':'%s'}";
        tenant.create("/v1/credentials", credential, hostsKey, provider.url(), host);
        tenant.create("/v1/credentials", credential, provider.key(), provider.url(), guest);
        String budget = "{'name':'b','owner_type':'member','owner_id':'%s','period':'lifetime','amount_usd':%s}";
        String hostsBudget = tenant.create("/v1/budgets", budget, host, "0.02");
        tenant.create("/v1/budgets", budget, guest, "0");
        Client room = tenant.withNewKey("'scopes':['completions.write','members.bill'],'member_id':'" + guest + "'")
                .edge();
        Function<Client, Reply> call = client ->
                client.send("POST", TestTenant.CHAT, TestTenant.chatBody("openai/gpt-4o", "'max_tokens':1000"));

        call.apply(room.with("x-bursar-billed-member", host)).expect(200);

        assertThat(provider.lastCall().header("Authorization")).endsWith(hostsKey);
        assertThat(tenant.awaitOnlyRecord().path("member_id").asString()).isEqualTo(host);
        assertThat(call.apply(room.with("x-bursar-billed-member", host)).expectError(402, "budget_exceeded"))
                .contains(hostsBudget);
        call.apply(tenant.edge().with("x-bursar-billed-member", host)).expectError(403, "insufficient_scope");
        call.apply(room.with(
                        "x-bursar-billed-member", SharedNode.BURSAR.newTenant().addMember("member")))
                .expectError(404, "not_found");
    }

    @Test
    void aFeatureIsADimensionOfUsage() {
        tenant.addModel(provider);
        Stream.of("summary", "search", "summary")
                .forEach(feature -> tenant.edge()
                        .with("x-bursar-feature", feature)
                        .send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", ""))
                        .expect(200));

        assertThat(tenant.admin().get("/v1/usage?group_by=feature").expect(200).path("data"))
                .extracting(row -> row.path("feature").asString() + row.path("requests"))
                .containsExactlyInAnyOrder("summary2", "search1");
        assertThat(tenant.ids("/v1/usage/records?feature=search")).hasSize(1);
    }
}
