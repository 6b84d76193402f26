package dev.bursar.app.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Inbox;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import dev.bursar.kernel.apikey.ApiKeyCommand.RotateApiKeyIfDue;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.apikey.RotationPolicy;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class KeyRotationTest extends EndToEndTest {
    private final String path = "/v1/api-keys/" + tenant.apiKeyId();

    private Reply use(String key) {
        return tenant.edge().withKey(key).get("/v1/models");
    }

    private Instant nextRotation() {
        return Instant.parse(tenant.admin()
                .get(path)
                .json()
                .at("/rotation_policy/next_rotation_at")
                .asString());
    }

    private static void travelTo(Instant time) {
        SharedNode.CLOCK.advanceTo(time);
    }

    @Test
    void aScheduledRotationWarnsKeepsTheSpendAndGivesItsSecretOnce() {
        travelTo(RotationPolicy.Cycle.WEEKLY.after(SharedNode.CLOCK.instant()).plusSeconds(60));
        tenant.addModel(provider);
        String budget = tenant.create(
                "/v1/budgets",
                "{'name':'b','owner_type':'api_key','owner_id':'%s','period':'lifetime','amount_usd':1}",
                tenant.apiKeyId());
        tenant.chat().expect(200);
        try (Inbox inbox = new Inbox(tenant)) {
            tenant.admin()
                    .patch(
                            path,
                            "{'rotation_policy':{'rotation_period':'weekly','key_transition_period_ms':172800000}}")
                    .expect(200);
            Instant monday = nextRotation();
            assertThat(DateTimeFormatter.RFC_1123_DATE_TIME.format(monday.atOffset(ZoneOffset.UTC)))
                    .matches("Mon, .* 00:00:00 GMT");
            tenant.admin().post(path + "/collect", "").expectProblem(409, "nothing_to_collect");

            travelTo(monday.minus(Duration.ofHours(23)));
            inbox.expect("api_key_rotation_upcoming");
            travelTo(monday);
            inbox.expect("api_key_rotation_upcoming", "api_key_rotated");

            String secret = raceToCollect();
            assertThat(nextRotation()).isEqualTo(monday.plus(Duration.ofDays(7)));
            use(tenant.apiKey()).expect(200);
            tenant.admin().post(path + "/rotate", "").expectProblem(409, "rotation_in_progress");

            travelTo(monday.plus(Duration.ofHours(25)));
            inbox.expect("api_key_rotation_upcoming", "api_key_rotated", "api_key_transition_ending");
            travelTo(monday.plus(Duration.ofHours(49)));

            use(tenant.apiKey()).expectError(401, "invalid_api_key");
            tenant.edge()
                    .withKey(secret)
                    .send("POST", TestTenant.CHAT, TestTenant.chatBody("gpt", ""))
                    .expect(200);
            tenant.expectBudget(budget, 2 * TestTenant.CALL_COST, 0);
        }
    }

    private String raceToCollect() {
        tenant.admin().withKey(tenant.apiKey()).post(path + "/collect", "").expectProblem(403, "insufficient_scope");
        List<Reply> replies = concurrently(6, index -> tenant.admin().post(path + "/collect", ""));
        assertThat(replies).extracting(Reply::status).containsExactlyInAnyOrder(200, 409, 409, 409, 409, 409);
        assertThat(SharedNode.database()
                        .sql("select * from vault_secret where owner_id = ?")
                        .param(tenant.apiKeyId())
                        .query()
                        .listOfRows())
                .isEmpty();
        return replies.stream()
                .filter(reply -> reply.status() == 200)
                .findFirst()
                .orElseThrow()
                .json()
                .path("key")
                .asString();
    }

    @Test
    void aSecretThatWasRotatedOutCannotTakeItsKeyBack() {
        TestTenant old = tenant.withNewKey(
                "'scopes':['api_keys.*'],'rotation_policy':{'rotation_period':'weekly','next_rotation_at':'2999-01-01'}");
        String rotate = "/v1/api-keys/" + old.apiKeyId() + "/rotate";

        assertThat(old.admin()
                        .post(rotate, "")
                        .expect(200)
                        .at("/rotation_policy/next_rotation_at")
                        .asString())
                .startsWith("2999-01-01");

        old.admin().post(rotate, "{'immediate':true}").expectProblem(409, "rotation_in_progress");
    }

    @Test
    void aPolicyIsRemovedWithNull() {
        tenant.admin()
                .patch(path, "{'rotation_policy':{'rotation_period':'monthly'}}")
                .expect(200);
        assertThat(nextRotation().toString()).endsWith("-01T00:00:00Z");

        assertThat(tenant.admin()
                        .patch(path, "{'rotation_policy':null}")
                        .expect(200)
                        .path("rotation_policy")
                        .isNull())
                .isTrue();
        assertThat(SharedNode.database()
                        .sql("select * from agenda where subject_id = ?")
                        .param(tenant.apiKeyId())
                        .query()
                        .listOfRows())
                .isEmpty();
    }

    @Test
    void aScheduledRotationWaitsForATransitionSoThatNoKeyHasThreeSecrets() {
        JsonNode manual = tenant.admin()
                .post(path + "/rotate", "{'key_transition_period_ms':259200000}")
                .expect(200);
        Instant tomorrow = SharedNode.CLOCK.instant().plus(Duration.ofDays(1));
        tenant.admin()
                .patch(path, "{'rotation_policy':{'next_rotation_at':'%s'}}", tomorrow)
                .expect(200);
        assertThat(nextRotation()).isEqualTo(tomorrow.truncatedTo(ChronoUnit.DAYS));
        travelTo(tomorrow);

        SharedNode.NODE
                .part(Commands.class)
                .send(new RotateApiKeyIfDue(
                        Stamp.system(new TenantId(tenant.id()), tomorrow),
                        new ApiKeyId(tenant.apiKeyId()),
                        ApiKeySecrets.generate()));
        assertThat(tenant.admin().get(path).json().path("key_fingerprint")).isEqualTo(manual.path("key_fingerprint"));
        travelTo(Instant.parse(manual.path("key_transition_expires_at").asString()));

        JsonNode rotated = await().atMost(Duration.ofSeconds(60))
                .until(
                        () -> tenant.admin().get(path).json(),
                        key -> key.path("secret_awaits_collection").asBoolean());
        assertThat(rotated.at("/rotation_policy/status").asString()).isEqualTo("ended");
        assertThat(Stream.of(tenant.apiKey(), manual.path("key").asString()).map(key -> use(key).status()))
                .containsExactly(401, 200);
        tenant.admin().post(path + "/rotate", "{'immediate':true}").expect(200);
        tenant.admin().post(path + "/collect", "").expectProblem(409, "nothing_to_collect");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {}                                                                | rotation_policy
            {'rotation_period':'daily'}                                       | rotation_policy.rotation_period
            {'next_rotation_at':'2001-01-01'}                                 | rotation_policy.next_rotation_at
            {'rotation_period':'weekly','key_transition_period_ms':604800000} | rotation_policy.key_transition_period_ms
            {'rotation_period':'monthly','key_transition_period_ms':1799999}  | rotation_policy.key_transition_period_ms
            """)
    void aBadPolicyIsRefusedByName(String policy, String field) {
        assertThat(tenant.admin()
                        .patch(path, "{'rotation_policy':" + policy + "}")
                        .expectProblem(422, "validation_failed"))
                .containsExactly(field);
    }
}
