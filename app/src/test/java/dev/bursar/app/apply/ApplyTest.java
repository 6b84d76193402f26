package dev.bursar.app.apply;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.FakeServer;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.Shell;
import dev.bursar.app.support.TestTenant;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.function.ThrowingSupplier;

class ApplyTest extends EndToEndTest {
    private static final String EVERYTHING = ThrowingSupplier.of(
                    () -> new ClassPathResource("apply/everything.yaml").getContentAsString(UTF_8))
            .get();

    private Shell shell(TestTenant target) {
        return Shell.of(target)
                .with("PROVIDER_KEY", " " + provider.key() + "\n")
                .with("PROVIDER_URL", provider.url())
                .with("PROVIDER_MODEL", FakeOpenAi.MODEL);
    }

    private Shell.Result apply(String file, String... flags) {
        return shell(tenant)
                .piping(file)
                .run(Stream.concat(Stream.of("apply", "-"), Stream.of(flags)).toArray());
    }

    private String withoutAnyEvent(Supplier<String> run) {
        long before = SharedNode.changeCount(tenant);
        String output = run.get();
        assertThat(SharedNode.changeCount(tenant)).as(output).isEqualTo(before);
        return output;
    }

    @Test
    void aFileIsRehearsedAppliedAndThenLeftAlone() {
        assertThat(withoutAnyEvent(() -> apply(EVERYTHING, "--dry-run").ok()))
                .contains("+ model gpt", "+ workspace Équipe 研究", "Dry run: 14 to create");

        assertThat(apply(EVERYTHING).ok()).contains("14 created").doesNotContain(provider.key());

        assertThat(withoutAnyEvent(() -> apply(EVERYTHING).ok())).isEqualTo("No changes: 14 unchanged.\n");
        assertThat(tenant.chat().header("x-bursar-cost-nanos-usd")).isEqualTo(Long.toString(TestTenant.CALL_COST));
        assertThat(provider.lastCall().text()).contains("Costs are in ${currency}.");
        assertThat(tenant.admin()
                        .get("/v1/workspaces")
                        .json()
                        .at("/data/0/defaults/config_id")
                        .asString())
                .isEqualTo(tenant.ids("/v1/configs").get(0));
        assertThat(tenant.admin().get("/v1/credentials").json().findValues("failover_chain"))
                .filteredOn(chain -> !chain.isEmpty())
                .hasSize(1);
    }

    @Test
    void aModelThatOnlyAllowsUnpricedToolsIsAppliedAndExported() {
        String file = """
                credentials:
                  - {name: main, provider: openai, api_key: "${PROVIDER_KEY}", base_url: "${PROVIDER_URL}"}
                models:
                  - {name: gpt, credential: main, upstream_model: gpt-4o, pricing: {allow_unpriced: [file_search]}}
                """;
        apply(file).ok();
        String export = shell(tenant).run("export").ok();

        assertThat(export).contains("allow_unpriced", "file_search");
        for (String same : List.of(file, export)) {
            assertThat(withoutAnyEvent(() -> apply(same).ok())).startsWith("No changes");
        }
        assertThat(apply(file.replace("file_search", "shell")).ok()).contains("1 changed");
    }

    @Test
    void spacesAroundNamesAndChoicesMeanNothing() {
        String padded = EVERYTHING.replaceAll(
                "\\b(name|provider|credential|workspace|owner|owner_type|period|metric|type|unit|key|value): (\\p{L}[^,}\\n]*)",
                "$1: ' $2 '");
        assertThat(padded).contains("owner_type: ' api_key ', owner: ' app '");

        assertThat(apply(padded).ok()).contains("14 created");

        for (String file : List.of(padded, EVERYTHING)) {
            assertThat(withoutAnyEvent(() -> apply(file).ok())).isEqualTo("No changes: 14 unchanged.\n");
        }
    }

    @Test
    void anExportHasNoSecretsChangesNothingAndMakesTheSameElsewhere() {
        apply(EVERYTHING).ok();
        String export = shell(tenant).run("export").ok();

        assertThat(export)
                .doesNotContain(
                        provider.key(), "cred_", "ws_", "grd_", "cfg_", "null", "timezone: UTC", "priority", "cooldown")
                .contains("amount_usd: 5.5", "credential: Équipe 研究/main");
        for (String file :
                List.of(export, shell(tenant).run("export", "--json").ok().replace("  ", "\t"))) {
            assertThat(withoutAnyEvent(() -> apply(file, "--prune").ok())).startsWith("No changes");
        }
        Shell other = shell(SharedNode.BURSAR.newTenant());
        assertThat(other.piping(export).run("apply", "-").failure()).contains("credentials[0].api_key is required");
        other.piping(export.replace("provider: openai\n", "provider: openai\n    api_key: ${PROVIDER_KEY}\n"))
                .run("apply", "-")
                .ok();
        assertThat(other.run("export").ok().lines())
                .containsExactlyInAnyOrderElementsOf(export.lines().toList());
    }

    @Test
    void anEditIsShownAndMadeInPlaceAndWhatIsLeftOutIsReset() {
        apply(EVERYTHING).ok();
        List<String> models = tenant.ids("/v1/models");
        String edited = EVERYTHING
                .replace("amount_usd: 50, thresholds: [80, 50]", "amount_usd: 60")
                .replace("\"1e3\"", "other")
                .replace("    failover_chain: [spare]\n", "")
                .replaceFirst(
                        "(?s)(name: spare.*?)\\$\\{PROVIDER_KEY}", "$1sk-dummy-rotated-0001\n    validate: false");

        assertThat(withoutAnyEvent(() -> apply(edited, "--dry-run").ok()))
                .contains(
                        "~ budget cap",
                        "amount_usd: 50 -> 60",
                        "thresholds: [50,80] -> none",
                        "failover_chain: [\"spare\"] -> none",
                        "api_key: a new one")
                .doesNotContain("rotated");

        assertThat(apply(edited).ok()).contains("0 created, 4 changed");
        assertThat(apply(edited).ok()).startsWith("No changes");
        assertThat(tenant.ids("/v1/models")).isEqualTo(models);
    }

    @Test
    void onlyPruningDeletesAndOnlyFromTheListsThatTheFileHas() {
        apply(EVERYTHING).ok();
        String file = "budgets:\n- {name: cap, owner_type: tenant, period: monthly, amount_usd: 1}";

        apply(file).ok();
        assertThat(withoutAnyEvent(() -> apply(file, "--prune", "--dry-run").ok()))
                .contains("- budget cap");
        assertThat(withoutAnyEvent(() -> apply(
                                "credentials: []\nmodels: [{name: m, credential: spare, upstream_model: m}]", "--prune")
                        .failure()))
                .contains("which the file refers to");
        apply(file, "--prune").ok();

        assertThat(tenant.ids("/v1/budgets")).hasSize(1);
        assertThat(tenant.ids("/v1/models")).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
    credential: main         | credential: mian          | models[0].credential names no credential
    input_usd: 3             | input_usd: -3             | models[0].pricing.input_usd must be between
    input_usd: 3             | input_usd: 3,50           | must be a number
    input_usd: 3             | inptu_usd: 3              | is not a known field
    amount_usd: 5.5          | amount_usd: 5.5, active: no | budgets[1].active must be true or false
    ${PROVIDER_MODEL}        | ${MISSING}                | needs the variable MISSING
    ${PROVIDER_KEY}          | sk-dummy-wrong-key-0000   | api_key was refused by the provider
    ${PROVIDER_KEY}          | @sk-dummy-wrong-key-0000  | not valid YAML or JSON
    ${PROVIDER_KEY}          | *sk-dummy-wrong-key-0000  | not valid YAML or JSON
    {planner: 500}           | {planner: 0}              | role_cost_limits.planner must be
    {virtual_key: main}      | {api_key: sk-dummy-wrong} | belongs under credentials
    {mode: fallback}         | {mode: sideways}          | config.strategy.mode
    patterns: forbidden      | patterns: '(?=a)'         | guardrails[1].patterns[0]
    unit: rpm                | api_key:sk-dummy-wrong    | put a space after each colon
            unit: rpm                | unit: rpm, unit: rpd      | is given twice
    `workspace: Équipe 研究, amount` | `owner_type: tenant, amount` | is the same budget as budgets[0]
    `period: daily, `        | ``                        | quotas[0].period is required
    quotas:                  | quota:                    | is not one of credentials
    """)
    void aFaultyFileChangesNothingAndNamesItsLine(String good, String bad, String cause) {
        int at = EVERYTHING.indexOf(good);
        long line = EVERYTHING.substring(0, at + 1).lines().count();

        assertThat(withoutAnyEvent(
                        () -> apply(EVERYTHING.substring(0, at) + bad + EVERYTHING.substring(at + good.length()))
                                .failure()))
                .contains("line " + line + ":", cause, "Nothing was changed")
                .doesNotContain("sk-dummy-wrong");
    }

    @Test
    void whatTheApiCannotChangeIsNotSilentlyKept() {
        apply(EVERYTHING).ok();

        assertThat(apply(EVERYTHING.replace("metric: requests", "metric: tokens"))
                        .failure())
                .contains("quotas[0].metric cannot change");
    }

    @Test
    void aFileFromWindowsIsTheSameFile(@TempDir Path folder) throws IOException {
        apply(EVERYTHING).ok();
        String decomposed = java.text.Normalizer.normalize(EVERYTHING, java.text.Normalizer.Form.NFD);
        Path file = Files.writeString(
                folder.resolve("bursar.yaml"), "\uFEFF" + decomposed.replace("\n", "\r\n"), StandardCharsets.UTF_16LE);

        assertThat(shell(tenant).run("apply", file).ok()).startsWith("No changes");
        assertThat(apply(EVERYTHING.replace("name: per user", "name: ' per\u00A0user'"), "--dry-run")
                        .ok())
                .contains("0 to create");
    }

    @Test
    void aliasesCannotBlowAFileUp() {
        String bomb = IntStream.range(1, 30)
                .mapToObj(level -> "x-%d: &a%1$d [*a%d, *a%2$d, *a%2$d]\n".formatted(level, level - 1))
                .collect(Collectors.joining("", "x-0: &a0 [1]\n", ""));

        assertThat(List.of(bomb, "x-a: &a [*a]", "x-a: &a {<<: *a}"))
                .allSatisfy(file -> assertThat(apply(file).failure()).contains("too large"));
        assertThat(apply("x-a: [" + "1,".repeat(100_001) + "]").failure()).contains("more than 100,000");
    }

    @Test
    void aDryRunOfTheApiStoresNoKeyAndIsRefusedWhereItCannotBeKept() {
        Client rehearsing = tenant.admin().with("x-bursar-dry-run", "true").with("Idempotency-Key", "one");
        String budget = tenant.addBudget("1");

        withoutAnyEvent(() -> {
            assertThat(rehearsing
                            .post("/v1/credentials", "{'provider':'openai','api_key':'sk-dummy-0000','validate':false}")
                            .expect(202)
                            .at("/events/0")
                            .asString())
                    .isEqualTo("CredentialCreated");
            rehearsing.patch("/v1/budgets/" + budget, "{'period':'daily'}").expect(202);
            rehearsing.post("/v1/budgets/" + budget + "/reset", "{}").expectProblem(400, "invalid_request");
            return rehearsing
                    .post("/v1/api-keys", "{'name':'k'}")
                    .expectProblem(400, "invalid_request")
                    .toString();
        });
        assertThat(SharedNode.database()
                        .sql("select count(*) from vault_secret where tenant_id = ?")
                        .param(tenant.id())
                        .query(Long.class)
                        .single())
                .isZero();
    }

    @Test
    void aServerThatWouldIgnoreADryRunIsSentNothing() {
        try (FakeServer older = new FakeServer()) {
            older.play(call -> call.ok("{'data':[]}"));

            assertThat(shell(tenant)
                            .with("BURSAR_URL", older.url())
                            .piping(EVERYTHING)
                            .run("apply", "-", "--dry-run")
                            .failure())
                    .contains("has no dry runs");
            assertThat(older.calls()).map(FakeCall::target).containsExactly("/health");
        }
    }

    @Test
    void aModelIsDisabledByItsEntryAndEnabledWhenThatIsLeftOut() {
        tenant.addCredential(provider);
        String file = "models: [{name: gpt, credential: openai, upstream_model: " + FakeOpenAi.MODEL + "%s}]";

        apply(file.formatted(", enabled: false")).ok();
        assertThat(tenant.chat().expectError(404, "model_not_found")).contains("disabled");
        assertThat(shell(tenant).run("export").ok()).contains("enabled: false");

        assertThat(apply(file.formatted("")).ok()).contains("enabled: false -> true");
        tenant.chat().expect(200);
    }

    @Test
    void pruningSparesAKeysLimitsAndWhatSomethingElseStillUses() {
        apply(EVERYTHING).ok();
        tenant.newKey("'max_budget_usd':5,'workspace_id':'" + tenant.addWorkspace("Keyed") + "'");

        assertThat(apply("budgets: []\nquotas: []", "--prune").ok())
                .contains("- budget cap of Équipe 研究", "- quota demo calls", "3 deleted");
        assertThat(tenant.ids("/v1/budgets")).hasSize(1);
        assertThat(tenant.ids("/v1/quotas")).hasSize(1);
        withoutAnyEvent(() -> {
            assertThat(apply("guardrails: []", "--prune").failure()).contains("which the config resilient refers to");
            assertThat(apply("configs: []", "--prune").failure()).contains("which the workspace Équipe 研究 refers to");
            assertThat(apply("workspaces: [{name: Équipe 研究}]", "--prune").failure())
                    .contains("workspace Keyed, which the API key another refers to");
            return "";
        });
    }

    @Test
    void anExportKeepsTwinsPinnedCredentialsAndLooseAccents() {
        String credential = tenant.addCredential(provider);
        tenant.addBudget("1");
        tenant.addBudget("2");
        tenant.admin()
                .post("/v1/configs", "{'name':'pinned','config':{'virtual_key':'" + credential + "'}}")
                .expect(201);
        tenant.admin()
                .post("/v1/guardrails", "{'name':'loose','type':'regex','patterns':['cafe\u0301']}")
                .expect(201);

        for (String file : List.of(
                shell(tenant).run("export").ok(),
                shell(tenant).run("export", "--json").ok())) {
            assertThat(file).contains("openai/openai");
            assertThat(withoutAnyEvent(() -> apply(file, "--prune").ok())).startsWith("No changes");
        }
    }

    @Test
    void aWorkspacesKeyMustNameItsWorkspaceAndCannotPrune() {
        String workspace = tenant.addWorkspace("Team");
        String key = tenant.admin()
                .post("/v1/api-keys", "{'name':'team','scopes':['*'],'workspace_id':'" + workspace + "'}")
                .expect(201)
                .path("key")
                .asString();
        Shell confined = shell(tenant).with("BURSAR_KEY", key);
        String file = "configs: [{name: c, config: {retry: {attempts: 1}}%s}]";

        assertThat(confined.piping(file.formatted("")).run("apply", "-").failure())
                .contains("configs[0].workspace is required");
        Shell named = confined.piping(file.formatted(", workspace: Team"));
        assertThat(named.run("apply", "-").ok()).contains("1 created");
        assertThat(named.run("apply", "-").ok()).startsWith("No changes");
        assertThat(named.run("apply", "-", "--prune").failure()).contains("reaches the whole tenant");
    }
}
