package dev.bursar.app.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeProvider;
import dev.bursar.app.support.Offer;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.kernel.message.Ids;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a tenant can reach of the provider account behind the operator's key. */
class OperatorAccountTest extends AllProvidersTest {
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}],'max_tokens':100";

    private final Client operator = SharedNode.BURSAR.operator();
    private final String name = Ids.next("offer");
    private final List<String> made = new ArrayList<>();

    private void offer(FakeProvider fake) {
        String credential = operator.post(
                        "/v1/operator/credentials",
                        "{'provider':'%s','name':'%s','api_key':'%s','base_url':'%s'}",
                        fake.provider(),
                        name,
                        fake.key(),
                        fake.url())
                .expect(201)
                .path("id")
                .asString();
        String model = operator.post(
                        "/v1/operator/models",
                        "{'name':'%s','credential_id':'%s','upstream_model':'%s'}",
                        name,
                        credential,
                        fake.model())
                .expect(201)
                .path("id")
                .asString();
        made.addAll(List.of("/v1/operator/models/" + model, "/v1/operator/credentials/" + credential));
        Offer.subscribe(tenant, "'calls_limit':99");
    }

    @AfterEach
    void withdraw() {
        made.forEach(path -> operator.delete(path).expect(204));
    }

    private static void assertRestricted(Reply reply) {
        assertThat(reply.header("x-bursar-error-code")).as(reply.text()).isEqualTo("platform_key_restricted");
    }

    @Test
    void onlyTheBetaAndVersionHeadersGoWithTheOperatorsKey() {
        offer(anthropic);
        Client edge = tenant.edge()
                .with("anthropic-beta", "a-beta")
                .with("anthropic-version", "2026-10-21")
                .with("anthropic-workspace-id", "wrkspc_1")
                .with("anthropic-user-profile-id", "uprof_1");

        edge.post("/v1/messages", "{'model':'%s'," + HI + "}", name).expect(200);
        assertThat(Stream.of("beta", "version", "workspace-id", "user-profile-id")
                        .map(header -> anthropic.lastCall().header("anthropic-" + header)))
                .containsExactly("a-beta", "2026-10-21", null, null);

        edge.post("/v1/messages", "{'model':'%s'," + HI + ",'thread':{'type':'create'}}", use("claude"))
                .expect(200);
        assertThat(anthropic.lastCall().header("anthropic-workspace-id")).isEqualTo("wrkspc_1");
    }

    @Test
    void claudesThreadsPayersAndOtherModelsAreRestricted() {
        offer(anthropic);

        Stream.of(
                        "'thread':{'type':'continue','previous_message_id':'msg_1'}",
                        "'thread':{'type':'create'}",
                        "'diagnostics':{'previous_message_id':'msg_1'}",
                        "'billing_policy':{'bill_to':'user_profile'}",
                        "'fallbacks':[{'model':'claude-fable-5'}]",
                        "'fallbacks':'default'")
                .forEach(field -> assertRestricted(messages(name, HI + "," + field)));
        assertThat(anthropic.calls()).isEmpty();

        messages(
                        name,
                        HI
                                + ",'tools':[{'name':'reply','input_schema':{'type':'object','properties':{'thread':{'type':'string'}}}}]")
                .expect(200);
    }

    @Test
    void openAisAccountSettingsAreRestricted() {
        offer(provider);

        Stream.of(
                        "'prompt_cache_options':{'comparison_response_id':'resp_1'}",
                        "'access_programs':{'cyber':'daybreak_red'}",
                        "'tools':[{'type':'mcp','tunnel_id':'tunnel_1'}]")
                .forEach(field -> assertRestricted(responses(name, "'input':'Hi'," + field)));
        Stream.of("'data_sources':[{'type':'azure_search'}]", "'preset':'mine'", "'audio':{'voice':{'id':'voice_1'}}")
                .forEach(field -> assertRestricted(chat(name, HI + "," + field)));
        assertThat(provider.calls()).isEmpty();
    }

    @Test
    void googlesStoresAreRestricted() {
        offer(gemini);

        Stream.of(
                        "{'fileSearch':{'fileSearchStoreNames':['fileSearchStores/a']}}",
                        "{'retrieval':{'vertex_rag_store':{'rag_resources':[{'rag_corpus':'projects/a'}]}}}")
                .forEach(tool ->
                        assertRestricted(generate(name + ":generateContent", "'contents':[],'tools':[" + tool + "]")));
        assertThat(gemini.calls()).isEmpty();
    }
}
