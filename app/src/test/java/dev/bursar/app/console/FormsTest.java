package dev.bursar.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jsoup.nodes.Element;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class FormsTest extends EndToEndTest {
    private final ConsoleUser owner = ConsoleUser.withKey(tenant.ownerKey());

    private JsonNode view(String path) {
        return ((ObjectNode) tenant.admin().get("/v1" + path).expect(200)).without(List.of("version", "updated_at"));
    }

    /** Fields are written as {@code name=value}. Returns what the API shows of the new thing. */
    private JsonNode create(String place, String... fields) {
        return view(owner.submit(
                        owner.open("/console/" + place + "?do=create"),
                        Stream.of(fields)
                                .flatMap(field -> Stream.of(field.split("=", 2)))
                                .toArray(String[]::new))
                .expect(200)
                .path()
                .replace("/console", ""));
    }

    private static void expect(JsonNode view, String pointer, String value) {
        assertThat(view.at(pointer).asString()).isEqualTo(value);
    }

    @Test
    void everyEditFormGivesBackWhatItWasGivenAndEverythingCanBeRemoved() {
        List<String> things = new ArrayList<>(OneOfEverything.addTo(tenant, provider));
        await().until(() -> view(things.get(2)).hasNonNull("last_used_at")
                && view(things.get(things.size() - 1)).hasNonNull("last_used_at"));
        for (String path : things) {
            JsonNode before = view(path);
            ConsoleUser.Shown form = owner.open("/console" + path + "?do=edit");
            // Without what a field began with, it counts as changed, and is sent.
            for (Element began : form.html().select("[name^=began.]")) {
                String name = began.attr("name").substring("began.".length());
                if (!name.startsWith("auth_config")
                        && form.html()
                                .select("[name=\"" + name + "\"][disabled]")
                                .isEmpty()) {
                    began.remove();
                }
            }
            assertThat(owner.submit(form).expect(200).text()).contains("Saved.");
            assertThat(view(path)).isEqualTo(before);
        }

        Collections.reverse(things);
        for (String path : things) {
            String remove = owner.open("/console" + path)
                    .html()
                    .select("main a.danger")
                    .last()
                    .attr("href");
            ConsoleUser.Shown list = owner.submit(owner.open(remove)).expect(200);
            assertThat(list.text()).contains("Removed.");
            assertThat(list.html().select("tbody a").eachAttr("href")).doesNotContain("/console" + path);
        }
    }

    @Test
    void eachKindOfThingCanBeMadeFromItsFormsDefaults() {
        String id = create("credentials", "provider=openai", "api_key=" + provider.key(), "base_url=" + provider.url())
                .path("id")
                .asString();
        String team = create("workspaces", "name=Team").path("id").asString();

        expect(
                create("models", "name=gpt", "credential_id=" + id, "upstream_model=gpt-4o", "pricing.input_usd=3"),
                "/pricing/input_nanos_usd",
                "3000000000");
        expect(
                create(
                        "models",
                        "name=files",
                        "credential_id=" + id,
                        "upstream_model=gpt-5",
                        "pricing.allow_unpriced=file_search"),
                "/pricing/allow_unpriced/0",
                "file_search");
        expect(create("members", "email=a@example.com", "workspace_ids=" + team), "/role", "member");
        expect(
                create("budgets", "name=b", "amount_usd=2", "owner_type=workspace", "owner_id~workspace=" + team),
                "/owner_id",
                team);
        expect(create("quotas", "name=q", "limit=5"), "/period", "daily");
        expect(
                create(
                        "policies/usage-limits",
                        "name=u",
                        "credit_limit=5",
                        "conditions=model",
                        "conditions=a, b",
                        "conditions="),
                "/conditions/0/value/1",
                "b");
        expect(create("policies/rate-limits", "name=r", "value=500", "group_by=api_key"), "/unit", "rpm");
        expect(create("configs", "name=c", "config={\"retry\": {\"attempts\": 1}}"), "/config/retry/attempts", "1");
        expect(create("guardrails", "name=g"), "/type", "secrets");
        expect(
                create(
                        "secret-references",
                        "name=s",
                        "manager_type=hashicorp_vault",
                        "auth_config.vault_addr~token=" + provider.url(),
                        "auth_config.vault_token~token=t",
                        "secret_path=a"),
                "/slug",
                "s");
    }

    @Test
    void aNewKeyIsShownOnceAndACredentialsChainRolesAndCeilingsCanBeSet() {
        String credential = "/credentials/" + tenant.addModel(provider);

        ConsoleUser.Shown made = owner.submit(owner.open("/console/api-keys?do=create"), "name", "app")
                .expect(200);
        tenant.edge()
                .withKey(made.texts(".copyable pre").get(0))
                .send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", ""))
                .expect(200);

        owner.submit(
                        owner.open("/console" + credential + "?do=role-cost-limits"),
                        "role_cost_limits",
                        "draft",
                        "role_cost_limits",
                        "500")
                .expect(200);
        owner.submit(
                        owner.open("/console" + credential + "?do=role-models"),
                        "role_models",
                        "draft",
                        "role_models",
                        "gpt-4o-mini")
                .expect(200);
        String spare = tenant.create(
                "/v1/credentials",
                "{'provider':'openai','name':'spare','api_key':'%s','base_url':'%s'}",
                provider.key(),
                provider.url());
        owner.submit(owner.open("/console" + credential + "?do=failover-chain"), "failover_chain", spare)
                .expect(200);
        assertThat(((ObjectNode) view(credential)).retain("role_cost_limits", "role_models", "failover_chain"))
                .isEqualTo(Client.tree(
                        "{'role_cost_limits':{'draft':500},'role_models':{'draft':'gpt-4o-mini'},'failover_chain':['%s']}",
                        spare));
    }

    @Test
    void aFaultIsShownBesideItsFieldInTheVisitorsLanguageAndTheInputIsKept() {
        ConsoleUser.Shown form = owner.open("/console/budgets?do=create");

        ConsoleUser.Shown refused = owner.submit(
                        form, "name", "Team é", "amount_usd", "1,50", "period", "weekly", "timezone", "Mars")
                .expect(422);

        assertThat(refused.errorBeside("amount_usd")).contains("point for decimals");
        assertThat(refused.errorBeside("name")).isEmpty();
        assertThat(List.of(
                        refused.valueOf("name"),
                        refused.valueOf("amount_usd"),
                        refused.html().expectFirst("[name=period] [selected]").val()))
                .containsExactly("Team é", "1,50", "weekly");
        assertThat(owner.with("Accept-Language", "fr")
                        .submit(form, "amount_usd", "1")
                        .expect(422)
                        .errorBeside("name"))
                .contains("obligatoire");
    }

    @Test
    void aConcurrentEditIsReportedAndThenMerged() {
        String path = "/budgets/" + tenant.addBudget("1");
        ConsoleUser.Shown form = owner.open("/console" + path + "?do=edit");
        tenant.admin().patch("/v1" + path, "{'name':'theirs','amount_usd':2}").expect(200);

        ConsoleUser.Shown clash = owner.submit(form, "amount_usd", "3").expect(412);

        assertThat(clash.text()).contains("Someone else changed this", "Someone else has saved: 2");
        assertThat(view(path).path("amount_nanos_usd").asLong()).isEqualTo(2_000_000_000L);
        assertThat(owner.submit(clash).expect(200).text()).contains("theirs", "$3.00");
    }

    @Test
    void addingAKeyUnderATakenNameDoesNotReplaceThatOne() {
        String id = tenant.addCredential(provider);

        owner.submit(
                        owner.open("/console/credentials?do=create"),
                        "provider",
                        "openai",
                        "api_key",
                        provider.newKey(),
                        "base_url",
                        provider.url())
                .expect(409);

        assertThat(tenant.historyOf(id)).doesNotContain("KeyRotated");
    }

    @Test
    void aPreviewCountsWhatWouldBeRefusedAndSavesNothing() {
        tenant.addModel(provider);
        IntStream.range(0, 3).forEach(call -> tenant.chat().expect(200));
        await().until(() -> tenant.records().size() == 3);

        ConsoleUser.Shown preview = owner.submit(
                        owner.open("/console/budgets?do=create"),
                        "name",
                        "b",
                        "amount_usd",
                        "0.02",
                        "period",
                        "lifetime",
                        "intent",
                        "preview")
                .expect(200);

        assertThat(preview.texts(".figures dd")).containsExactly("3", "2", "$0.0451", "$0.015");
        assertThat(tenant.ids("/v1/budgets")).isEmpty();
    }

    @Test
    void theOperatorMakesATenantAndAPlanAndMustTypeItsNameToDeleteIt() {
        ConsoleUser operator = ConsoleUser.withKey(SharedNode.BURSAR.operatorKey());
        String plan = "p" + UUID.randomUUID().toString().substring(0, 8);
        operator.submit(
                        operator.open("/console/operator/plans?do=create"),
                        "code",
                        plan,
                        "display_name",
                        "Small",
                        "calls_limit",
                        "5")
                .expect(200);
        ConsoleUser.Shown made = operator.submit(operator.open("/console/tenants?do=create"), "name", "Globex")
                .expect(200);
        Client theirs = tenant.admin().withKey(made.texts(".copyable pre").get(0));
        String page = made.html().expectFirst("a:containsOwn(Continue)").attr("href");

        operator.submit(operator.open(page + "?do=standing"), "plan", plan).expect(200);
        assertThat(theirs.get("/v1/tenant/plan").expect(200).path("plan").asString())
                .isEqualTo(plan);

        assertThat(operator.submit(operator.open(page + "?do=delete"), "confirmation", "globex")
                        .expect(422)
                        .errorBeside("confirmation"))
                .contains("does not match");
        operator.submit(operator.open(page + "?do=delete"), "confirmation", "Globex")
                .expect(200);
        theirs.get("/v1/tenant").expect(401);
    }

    @Test
    void aModelIsDisabledInItsForm() {
        tenant.addModel(provider);
        ConsoleUser.Shown form =
                owner.open("/console/models/" + tenant.ids("/v1/models").get(0) + "?do=edit");
        form.html().expectFirst("input[type=checkbox][name=enabled][checked]").removeAttr("checked");

        owner.submit(form).expect(200);

        assertThat(tenant.chat().expectError(404, "model_not_found")).contains("disabled");
    }
}
