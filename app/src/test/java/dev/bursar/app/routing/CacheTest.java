package dev.bursar.app.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.time.Duration;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CacheTest extends TwoProvidersTest {
    private static final String SIMPLE = "'cache':{'mode':'simple','max_age':60}";

    private static String statusOf(Reply reply) {
        assertThat(reply.status()).as(reply.text()).isEqualTo(200);
        return reply.header("x-bursar-cache-status");
    }

    @Test
    void aHitIsFreeAndRecordsWhatItSavedEvenWhenTheBudgetIsSpent() {
        String budget = tenant.addBudget("0.02");
        Reply first = chat(inline(SIMPLE), "gpt", "");

        Reply second = chat(inline(SIMPLE), "gpt", "");

        assertThat(List.of(statusOf(first), statusOf(second), second.header("x-bursar-cost-nanos-usd")))
                .containsExactly("miss", "hit", "0");
        assertThat(second.text()).isEqualTo(first.text());
        assertThat(provider.calls()).hasSize(1);
        tenant.expectBudget(budget, TestTenant.CALL_COST, 0);
        assertThat(tenant.records().get(0).properties())
                .containsAll(Client.tree(
                                "{'cache_status':'hit','cost_nanos_usd':0,'saved_nanos_usd':15030000,'output_tokens':0}")
                        .properties());
        assertThat(SharedNode.tablesHolding("Grüß dich")).isEmpty();
    }

    @Test
    void anEntryEndsWithItsAgeOrARefreshAndErrorsAreNotKept() {
        provider.onCall(failing(500));
        chat(inline(SIMPLE), "gpt", "").expect(500);
        provider.onCall(provider::answerAsUsual);

        assertThat(Stream.of(
                                inline(SIMPLE),
                                inline(SIMPLE).with("x-portkey-cache-force-refresh", "true"),
                                inline(SIMPLE))
                        .map(client -> statusOf(chat(client, "gpt", ""))))
                .containsExactly("miss", "refresh", "hit");
        SharedNode.CLOCK.advance(Duration.ofSeconds(60));
        assertThat(statusOf(chat(inline(SIMPLE), "gpt", ""))).isEqualTo("miss");
        assertThat(provider.calls()).hasSize(4);
    }

    @Test
    void nothingIsSharedAcrossTenantsWorkspacesRightsOrSettings() {
        String config = Client.json("{" + SIMPLE + "}");
        TestTenant stranger = SharedNode.BURSAR.newTenant();
        stranger.addModel(provider);
        chat(inline(SIMPLE), "gpt", "").expect(200);

        assertThat(Stream.of(
                                chat(stranger.edge().with("x-bursar-config", config), "gpt", ""),
                                chat(inline(SIMPLE), "gpt", ",'temperature':1"),
                                chat(inline(SIMPLE).with("x-bursar-cache-namespace", "a"), "gpt", ""),
                                chat(
                                        tenant.withNewKey("'workspace_id':'" + tenant.addWorkspace("w") + "'")
                                                .edge()
                                                .with("x-bursar-config", config),
                                        "gpt",
                                        ""))
                        .map(CacheTest::statusOf))
                .containsOnly("miss");
        chat(tenant.withNewKey("'allowed_models':['claude']").edge().with("x-bursar-config", config), "gpt", "")
                .expectError(403, "model_not_allowed");
    }

    @Test
    void aHitDoesNotBringBackADeletedResponse() {
        Supplier<Reply> create = () -> inline(SIMPLE).post("/v1/responses", "{'model':'gpt','input':'Hi'}");
        String path = "/v1/responses/" + create.get().expect(200).path("id").asString();
        provider.onCall(call -> call.ok("{}"));
        tenant.edge().delete(path).expect(200);

        assertThat(statusOf(create.get())).isEqualTo("hit");

        tenant.edge().get(path).expect(404);
    }

    static Stream<Arguments> pairs() {
        return Stream.of("chat", "messages", "gemini")
                .flatMap(client -> Stream.of("gpt", "claude")
                        .flatMap(model -> Stream.of(true, false)
                                .map(streamedFirst -> Arguments.of(client, model, streamedFirst))));
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void anEntryIsReplayedStreamedOrWholeHoweverItCame(String client, String model, boolean streamedFirst) {
        Function<Boolean, Reply> call = streamed -> client.equals("gemini")
                ? inline(SIMPLE)
                        .post(
                                "/v1beta/models/" + model
                                        + (streamed ? ":streamGenerateContent?alt=sse" : ":generateContent"),
                                "{'contents':[{'parts':[{'text':'Hello'}]}]}")
                : inline(SIMPLE)
                        .send(
                                "POST",
                                client.equals("chat") ? TestTenant.CHAT : "/v1/messages",
                                TestTenant.chatBody(model, "'max_tokens':2000,'stream':" + streamed));
        assertThat(statusOf(call.apply(streamedFirst))).isEqualTo("miss");

        for (boolean streamed : List.of(true, false)) {
            Reply replay = call.apply(streamed);
            assertThat(statusOf(replay)).isEqualTo("hit");
            assertThat(replay.header("content-type")).startsWith(streamed ? "text/event-stream" : "application/json");
            assertThat(streamed ? replay.events().toString() : replay.json().toString())
                    .contains(model.equals("gpt") ? "世界" : "From Claude");
        }
        assertThat(provider.calls().size() + anthropic.calls().size()).isEqualTo(1);
    }

    @Test
    void aLikeQuestionInTheSameConversationHitsAndItsEmbeddingIsCharged() {
        provider.onCall(call -> {
            if (!call.target().endsWith("/embeddings")) {
                provider.answerAsUsual(call);
            } else if (call.text().contains("broken")) {
                failing(500).play(call);
            } else {
                call.ok(
                        "{'data':[{'index':0,'embedding':%s}],'usage':{'prompt_tokens':100,'total_tokens':100}}",
                        call.text().contains("Paris") ? "[9," + call.text().length() % 2 + "]" : "[1,9]");
            }
        });
        Client client = inline("'cache':{'mode':'semantic','embedding_model':'openai/text-embedding-3-small'}");
        BinaryOperator<String> ask = (system, question) -> statusOf(client.post(
                TestTenant.CHAT,
                "{'model':'gpt','messages':[{'role':'system','content':'%s'},{'role':'user','content':'%s'}]}",
                system,
                question));

        assertThat(List.of(
                        ask.apply("A", "Where is Paris?"),
                        ask.apply("A", "Where lies Paris??"),
                        ask.apply("A", "Where is Paris?"),
                        ask.apply("A", "Where is Rome?"),
                        ask.apply("B", "Where is Paris?"),
                        ask.apply("A", "broken")))
                .containsExactly("miss", "semantic_hit", "hit", "miss", "miss", "miss");
        assertThat(tenant.admin()
                        .get("/v1/usage?feature=semantic_cache")
                        .json()
                        .at("/data/0/cost_nanos_usd")
                        .asLong())
                .isEqualTo(4 * 2_000);
    }
}
