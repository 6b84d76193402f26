package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.node.Node;
import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.Installation;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.node.Role;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class StoredResponsesTest extends AllProvidersTest {

    private static Reply turn(TestTenant caller, String model, String input, String previous) {
        return caller.edge()
                .post(
                        "/v1/responses",
                        "{'model':'%s','input':'%s'%s}",
                        model,
                        input,
                        previous == null ? "" : Client.json(",'previous_response_id':'%s'", previous));
    }

    private String turn(String input, String previous) {
        return turn(tenant, use("claude"), input, previous)
                .expect(200)
                .path("id")
                .asString();
    }

    private List<String> questionsSent() {
        return anthropic.lastCall().body().findValuesAsString("text").stream()
                .filter(text -> !text.startsWith("Results"))
                .toList();
    }

    private long sum(String column, String table) {
        return SharedNode.database()
                .sql("select coalesce(sum(" + column + "), 0) from " + table + " where tenant_id = ?")
                .param(tenant.id())
                .query(Long.class)
                .single();
    }

    private long storedBytes() {
        return sum("octet_length(ciphertext)", "vault_document");
    }

    private void delete(String id) {
        tenant.edge().delete("/v1/responses/" + id).expect(200);
    }

    @Test
    void eachTurnIsStoredOnce() {
        List<String> questions = IntStream.range(0, 200)
                .mapToObj(turn -> turn + "x".repeat(5_000))
                .toList();
        String last = null;
        for (String question : questions) {
            last = turn(question, last);
        }

        assertThat(questionsSent()).isEqualTo(questions);
        assertThat(storedBytes()).isBetween(1_000_000L, 1_250_000L);
    }

    @Test
    void aDeletedTurnLastsExactlyAsLongAsALaterOneNeedsIt() {
        String root = turn("root", null);
        String left = turn("left" + "x".repeat(50_000), root);
        String right = turn("right", root);

        delete(root);
        delete(left);

        assertThat(storedBytes()).isLessThan(5_000);
        turn(tenant, "claude", "again", root).expectError(404, "not_found");
        String last = turn("last", right);
        assertThat(questionsSent()).containsExactly("root", "right", "last");
        delete(right);
        delete(last);
        assertThat(List.of(storedBytes(), sum("bytes", "vault_document_use"))).containsOnly(0L);
    }

    @Test
    void anExpiredTurnLastsExactlyAsLongAsALaterOneNeedsIt() {
        String first = turn("one", null);
        SharedNode.CLOCK.advance(Duration.ofDays(20));
        String second = turn("two", first);
        long both = storedBytes();

        SharedNode.CLOCK.advance(Duration.ofDays(20));
        await().until(() -> storedBytes() < both);

        tenant.edge().get("/v1/responses/" + first).expect(404);
        turn("three", second);
        assertThat(questionsSent()).containsExactly("one", "two", "three");
        SharedNode.CLOCK.advance(Duration.ofDays(30));
        await().until(() -> storedBytes() == 0 && sum("bytes", "vault_document_use") == 0);
    }

    @Test
    void aTurnThatIsDeletedDuringTheNextCallIsKeptWithThatCall() {
        String first = turn("one", null);
        anthropic.onCall(call -> {
            delete(first);
            anthropic.answerAsUsual(call);
        });
        String second = turn("two", first);
        anthropic.onCall(anthropic::answerAsUsual);

        turn("three", second);

        assertThat(questionsSent()).containsExactly("one", "two", "three");
    }

    @Test
    void aProviderThatRepeatsAnIdReplacesItsResponseAndLeavesNothingBehind() {
        provider.onCall(
                call -> call.reply(
                        200,
                        Client.json(
                                "{'id':'resp_upsame','object':'response','status':'completed','output':[],'usage':{'input_tokens':1,'output_tokens':1}}")));
        turn(tenant, use("openai"), "dropped", null).expect(200);
        turn(tenant, "openai", "one", null).expect(200);
        turn(tenant, "openai", "two", "resp_upsame").expect(200);

        delete(turn("three", "resp_upsame"));

        assertThat(String.join("", questionsSent())).isEqualTo("onetwothree");
        delete("resp_upsame");
        assertThat(storedBytes()).isZero();
    }

    @Test
    void aKeyAndATenantStoreUpToTheirLimitsAndAreRefusedBeforeTheProvider(@TempDir Path folder) {
        try (Node node = SharedNode.startPeer(
                folder, Set.of(Role.EDGE), SharedNode.databasePort(), Map.of("BURSAR_STORED_RESPONSES_MB", "1"))) {
            Installation small = SharedNode.installationOf(node);
            String model = use("claude");
            TestTenant other =
                    tenant.withNewKey("'scopes':['completions.write']").on(small);
            TestTenant key = tenant.on(small);
            String large = turn(key, model, "x".repeat(800 * 1024), null)
                    .expect(200)
                    .path("id")
                    .asString();

            assertThat(turn(key, model, "x".repeat(150 * 1024), null)
                            .expectError(402, "response_storage_full")
                            .toString())
                    .contains("stored responses take 0.8 of the tenant's 1 MB");
            assertThat(turn(other, model, "x".repeat(250 * 1024), null)
                            .expectError(402, "response_storage_full")
                            .toString())
                    .contains("The tenant's stored responses take 0.8 of its 1 MB");
            assertThat(anthropic.calls()).hasSize(1);
            JsonNode use = tenant.admin().get("/v1/tenant/stored-responses").expect(200);
            assertThat(use.path("used_bytes").asLong()).isBetween(800 * 1024L, 850 * 1024L);
            assertThat(use.path("limit_bytes").asLong()).isEqualTo(5_000L * 1024 * 1024);

            key.edge()
                    .post("/v1/responses", "{'model':'%s','store':false,'input':'%s'}", model, "x".repeat(250 * 1024))
                    .expect(200);
            turn(SharedNode.BURSAR.newTenant().on(small), "demo", "x".repeat(250 * 1024), null)
                    .expect(200);
            turn(other, model, "x".repeat(50_000), null).expect(200);
            delete(large);
            turn(key, model, "x".repeat(250 * 1024), null).expect(200);
        }
    }
}
