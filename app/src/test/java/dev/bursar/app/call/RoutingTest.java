package dev.bursar.app.call;

import static dev.bursar.app.support.TestTenant.hello;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.openai.errors.PermissionDeniedException;
import com.openai.models.models.Model;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class RoutingTest extends EndToEndTest {
    private static final String MODEL =
            "{'name':'%s','credential_id':'%s','upstream_model':'" + FakeOpenAi.MODEL + "','priority':%d}";

    @Test
    void theModelListHasWhatTheKeyMayCall() {
        tenant.create("/v1/models", MODEL, "team/fast", tenant.addModel(provider), 1);
        String limited = tenant.newKey("'allowed_models':['gpt']");

        assertThat(tenant.sdk().models().list().data())
                .extracting(Model::id)
                .containsExactly("gpt", "team/fast", "demo");
        assertThat(tenant.sdk().models().retrieve("team/fast").validate().ownedBy())
                .isEqualTo("openai");
        assertThat(tenant.sdk(limited).models().list().data())
                .extracting(Model::id)
                .containsExactly("gpt");
        for (String name : List.of("team/fast", "demo", "openai/" + FakeOpenAi.MODEL)) {
            assertThatThrownBy(() -> tenant.sdk(limited)
                            .chat()
                            .completions()
                            .create(hello(name).build()))
                    .isInstanceOf(PermissionDeniedException.class);
        }
        assertThat(provider.calls()).isEmpty();
    }

    @Test
    void aProviderOrCredentialCanBeNamedAndKeepsTheModelsPrice() {
        String credential = tenant.addModel(provider);
        tenant.admin()
                .patch("/v1/credentials/" + credential, "{'default_model':'%s'}", FakeOpenAi.MODEL)
                .expect(200);

        for (String name : List.of(
                "openai/" + FakeOpenAi.MODEL,
                "@openai/" + FakeOpenAi.MODEL,
                "@" + credential + "/" + FakeOpenAi.MODEL,
                "@openai")) {
            assertThat(tenant.chat(name, "").header("x-bursar-cost-nanos-usd"))
                    .as(name)
                    .isEqualTo("15030000");
        }
        for (String name : List.of("openai", "openai/", "openai_compat/x", "@other/x")) {
            tenant.chat(name, "").expectError(404, "model_not_found");
        }
    }

    @Test
    void aModelWithNoPriceIsRecordedAsUnpricedUntilABudgetApplies() {
        tenant.create(
                "/v1/models",
                MODEL.replace(FakeOpenAi.MODEL, "not-in-the-catalogue"),
                "gpt",
                tenant.addCredential(provider),
                1);

        assertThat(tenant.chat().header("x-bursar-unpriced")).isEqualTo("true");
        assertThat(tenant.records().get(0).path("cost_nanos_usd").isNull()).isTrue();
        assertThat(tenant.admin()
                        .get("/v1/usage")
                        .json()
                        .at("/data/0/unpriced_requests")
                        .asInt())
                .isEqualTo(1);

        tenant.addBudget("100");
        tenant.chat().expectError(400, "model_unpriced");
        assertThat(provider.calls()).hasSize(1);
    }

    @Test
    void modelsOfOneNameGoByPriorityAndNeverFallBackToTheDemo() {
        try (FakeOpenAi backup = new FakeOpenAi()) {
            String second = tenant.create(
                    "/v1/credentials",
                    "{'provider':'openai_compat','api_key':'%s','base_url':'%s'}",
                    backup.key(),
                    backup.url());
            String first = tenant.addCredential(provider);
            tenant.create("/v1/models", MODEL, "gpt", second, 2);
            tenant.create("/v1/models", MODEL, "gpt", first, 1);

            IntStream.range(0, 10).forEach(call -> tenant.chat().expect(200));
            tenant.admin().delete("/v1/credentials/" + first).expect(204);
            tenant.chat().expect(200);
            tenant.admin().delete("/v1/credentials/" + second).expect(204);
            tenant.chat().expectError(502, "credential_unavailable");

            assertThat(List.of(provider.calls().size(), backup.calls().size())).containsExactly(10, 1);
        }
    }

    @Test
    void aModelsChangeOrRemovalAppliesToTheNextCall() {
        String path = "/v1/models/" + tenant.create("/v1/models", MODEL, "gpt", tenant.addCredential(provider), 1);
        tenant.chat().expect(200);

        tenant.admin()
                .patch(path, "{'pricing':{'input_usd':1,'output_usd':2},'max_output_tokens':50}")
                .expect(200);
        Reply repriced = tenant.chat();
        assertThat(repriced.header("x-bursar-cost-nanos-usd")).isEqualTo("2010000");
        assertThat(repriced.header("x-bursar-max-output-tokens")).isEqualTo("50");
        assertThat(provider.lastCall().body().path("max_tokens").asInt()).isEqualTo(50);

        tenant.admin().delete(path).expect(204);
        tenant.chat().expectError(404, "model_not_found");
    }

    @Test
    void theDemoSaysWhatItIsAndAnswersAlikeStreamedOrNot() {
        tenant.addBudget("0");
        var whole = tenant.sdk()
                .chat()
                .completions()
                .withRawResponse()
                .create(hello("demo").build());
        String streamed = tenant
                .sdk()
                .chat()
                .completions()
                .createStreaming(hello("demo").build())
                .stream()
                .map(chunk ->
                        chunk.validate().choices().get(0).delta().content().orElse(""))
                .collect(Collectors.joining());

        assertThat(whole.headers().values("x-bursar-demo")).containsExactly("true");
        assertThat(whole.parse().validate().choices().get(0).message().content())
                .contains(streamed);
        assertThat(streamed).contains("demo");
        assertThat(tenant.chat("demo", "").text())
                .isEqualTo(tenant.chat("demo", "").text());
    }

    @Test
    void theDemoIsCappedAtFiftyCallsAMonthByAQuotaThatCountsNothingElse() {
        tenant.addModel(provider);
        tenant.chat().expect(200);

        List<Integer> statuses =
                concurrently(60, index -> tenant.chat("demo", "").status());

        assertThat(statuses).filteredOn(status -> status == 200).hasSize(50);
        tenant.chat("demo", "").expectError(402, "quota_exceeded");
        tenant.chat().expect(200);
        JsonNode quota = tenant.admin().get("/v1/quotas").json().at("/data/0");
        assertThat(quota.path("used").asInt()).isEqualTo(50);
        SharedNode.CLOCK.advanceTo(Instant.parse(quota.path("resets_at").asString()));
        tenant.chat("demo", "").expect(200);
    }
}
