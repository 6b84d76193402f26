package dev.bursar.app.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Inbox;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class PolicyTest extends EndToEndTest {
    private static final String USAGE = "/v1/policies/usage-limits";
    private static final String PER_USER =
            "{'type':'cost','credit_limit':0.02,'group_by':[{'key':'metadata._user'}]%s}";

    @BeforeEach
    void addModel() {
        tenant.addModel(provider);
    }

    private Reply callAs(String user) {
        return tenant.edge()
                .with("x-bursar-metadata", Client.json("{'_user':'%s'}", user))
                .send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", "'max_tokens':1000"));
    }

    @Test
    void oneGroupCanBeSeenAndResetAlone() {
        String policy = USAGE + "/" + tenant.create(USAGE, PER_USER, "");
        Stream.of("ada", "bob").forEach(user -> callAs(user).expect(200));

        tenant.admin()
                .post(policy + "/reset", "{'group':{'metadata._user':'ada'}}")
                .expect(200);

        assertThat(tenant.admin().get(policy + "/groups").expect(200).path("data"))
                .contains(Client.tree(
                        "{'group':{'metadata._user':'bob'},'used':15030000,'reserved':0,'remaining':4970000}"));
        callAs("ada").expect(200);
        callAs("bob").expectError(412, "usage_limit_exceeded");
        assertThat(tenant.admin().get(policy).json().path("used").asLong()).isEqualTo(2 * TestTenant.CALL_COST);
    }

    @Test
    void callsWithoutTheGroupsKeyShareACounterAndLongValuesDoNot() {
        tenant.create(USAGE, PER_USER, "");
        tenant.chat().expect(200);
        tenant.chat().expect(412);
        callAs("x".repeat(255) + "a").expect(200);
        callAs("x".repeat(255) + "b").expect(200);
        assertThat(callAs("x".repeat(257)).expectError(400, "invalid_request")).contains("x-bursar-metadata", "256");
    }

    @Test
    void aPolicyAlertsForEachGroupAndCanBePausedAndRaised() {
        String policy = USAGE + "/" + tenant.create(USAGE, PER_USER, Client.json(",'alert_threshold':0.01"));
        try (Inbox inbox = new Inbox(tenant)) {
            callAs("ada").expect(200);
            assertThat(inbox.expect("limit_threshold").toString()).contains("ada", "$0.01503");
        }
        tenant.admin().put(policy, "{'status':'inactive'}").expect(200);
        callAs("ada").expect(200);
        tenant.admin().patch(policy, "{'status':'active','credit_limit':0.04}").expect(200);
        callAs("ada").expect(200);
        callAs("ada").expect(412);
    }

    @Test
    void aWorkspacesPolicyBindsOnlyItsOwnCalls() {
        TestTenant team = tenant.withNewKey("'scopes':['policies.create','completions.write'],'workspace_id':'"
                + tenant.addWorkspace("team") + "'");
        team.create(USAGE, "{'type':'tokens','credit_limit':100}");
        team.chat().expect(412);
        tenant.chat().expect(200);
    }

    @Test
    void aRefusedCallTakesNothingFromARate() {
        String rate = "/v1/policies/rate-limits/"
                + tenant.create("/v1/policies/rate-limits", "{'type':'requests','unit':'rpd','value':5}");
        tenant.addBudget("0");
        concurrently(8, index -> tenant.chat().expectError(402, "budget_exceeded"));
        assertThat(tenant.admin().get(rate).json().properties())
                .containsAll(Client.tree("{'used':0,'reserved':0}").properties());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "credit_limit|'credit_limit':-1",
                "credit_limit|'type':'tokens','credit_limit':100.5",
                "type|'type':'requests'",
                "alert_threshold|'alert_threshold':5",
                "periodic_reset|'periodic_reset':'hourly'",
                "timezone|'timezone':'CEST'",
                "conditions|'conditions':[{'key':'provider','value':'nobody'}]",
                "conditions[0].key|'conditions':[{'key':'colour','value':'red'}]",
                "conditions[0].value|'conditions':[{'key':'model','value':[]}]",
                "group_by[0].key|'group_by':[{'key':'metadata.'}]",
                "group_by|'group_by':[{'key':'model'},{'key':'provider'},{'key':'api_key'},{'key':'feature'},{'key':'user_id'}]"
            })
    void aBadFieldIsNamed(String field, String bad) {
        ObjectNode body = Client.tree("{'type':'cost','credit_limit':5}").setAll(Client.tree("{" + bad + "}"));
        assertThat(tenant.admin().post(USAGE, body.toString()).expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }

    @Test
    void theNumberOfLimitsIsBounded() {
        concurrently(
                10,
                thread -> Stream.generate(() -> tenant.create(USAGE, PER_USER, ""))
                        .limit(50)
                        .toList());
        IntStream.range(1, 50).forEach(index -> tenant.addBudget("1"));

        tenant.admin().post(USAGE, PER_USER, "").expectProblem(422, "too_many_limits");
        tenant.admin()
                .post("/v1/budgets", "{'name':'b','owner_type':'tenant','period':'daily','amount_usd':1}")
                .expectProblem(422, "too_many_limits");
        callAs("ada").expect(200);
        callAs("ada").expect(412);
    }

    @Test
    void eachTokenHasItsOwnCountersAndOneWithABadLimitIsInvalid() {
        String limit = "'usage_limits':{'type':'tokens','credit_limit':1500}";
        TestTenant ada = tenant.withToken("'sub':'ada'," + limit);
        ada.chat().expect(200);

        assertThat(ada.chat().expectError(412, "usage_limit_exceeded")).contains("does not reset");
        tenant.withToken("'sub':'bob'," + limit).chat().expect(200);
        assertThat(tenant.withToken("'rate_limits':[{'type':'requests','unit':'rps','value':1}]")
                        .chat()
                        .expectError(401, "invalid_token"))
                .contains("rate_limits[0]", "unit");
    }
}
