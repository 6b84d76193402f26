package dev.bursar.app.jar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecretsIT {
    private static final String CONTROL = "a name that is no secret";

    @Test
    void plantedKeysAreInNoFileLogOrLaterResponse(@TempDir Path folder) throws Exception {
        List<String> secrets = new ArrayList<>();
        StringBuilder responses = new StringBuilder();
        try (FakeOpenAi provider = new FakeOpenAi();
                JarProcess jar = new JarProcess(folder.resolve("data"), Map.of())) {
            TestTenant tenant = jar.awaitReady().newTenant();
            Client repeating = tenant.admin().with("Idempotency-Key", "1");
            String issued = repeating
                    .post("/v1/api-keys", "{'name':'%s'}", CONTROL)
                    .expect(201)
                    .path("key")
                    .asString();
            String rotated = provider.newKey();
            secrets.addAll(List.of(provider.key(), rotated, tenant.ownerKey(), tenant.apiKey(), issued));

            List<Reply> replies = new ArrayList<>(List.of(repeating.post("/v1/api-keys", "{'name':'%s'}", CONTROL)));
            exercise(tenant, provider, rotated, replies);
            replies.forEach(
                    reply -> responses.append(reply.response().headers()).append(reply.text()));
        }

        Map<Path, String> places = new HashMap<>(Map.of(Path.of("responses"), responses.toString()));
        Set<Path> withControl = new HashSet<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path place : Stream.concat(places.keySet().stream(), files.filter(Files::isRegularFile))
                    .toList()) {
                String content = places.containsKey(place) ? places.get(place) : Files.readString(place, ISO_8859_1);
                assertThat(secrets.stream().flatMap(SecretsIT::spellings).filter(content::contains))
                        .as("in %s", place)
                        .isEmpty();
                if (content.contains(CONTROL)) {
                    withControl.add(place);
                }
            }
        }
        assertThat(withControl)
                .as("the search can find stored text")
                .anyMatch(place -> place.toString().contains("postgres/data/base"));
    }

    private static void exercise(TestTenant tenant, FakeOpenAi provider, String rotated, List<Reply> replies) {
        String credential = "/v1/credentials/" + tenant.addModel(provider);
        String echo = FakeOpenAi.error(provider.key(), provider.key(), "Bad header Bearer " + provider.key());
        List<FakeCall.Script> leakyProviders = List.of(
                call -> call.withHeader("x-request-id", provider.key())
                        .withHeader("retry-after", provider.key())
                        .reply(429, echo),
                call -> call.reply(401, echo),
                call -> call.reply(200, echo),
                call -> call.reply(500, provider.key()),
                call -> FakeOpenAi.send(
                        call, List.of(Client.json("{'content':'%s'}", provider.key())), "stop", FakeOpenAi.USAGE),
                call -> {
                    call.frame(FakeOpenAi.textChunk("a"));
                    call.frame(echo);
                },
                call -> FakeOpenAi.answer(call, FakeOpenAi.USAGE));
        for (FakeCall.Script script : leakyProviders) {
            provider.onCall(script);
            replies.add(tenant.chat());
            replies.add(tenant.chat("gpt", "'stream':true"));
        }
        replies.add(tenant.bursar().edge().post("/v1/nothing?key=" + tenant.apiKey(), "{}"));
        replies.add(
                tenant.admin().post("/v1/credentials", "{'provider':'openai','api_key':%s}", rotated.replace("-", "")));
        replies.add(tenant.admin().post("/v1/credentials", "{'provider':'%s','api_key':['%s']}", rotated, rotated));
        replies.add(tenant.admin()
                .with("Idempotency-Key", "2")
                .post("/v1/credentials", "{'provider':'openai','api_key':'%s'}", rotated));
        provider.revoke(rotated);
        replies.add(tenant.admin().post(credential + "/validate", ""));
        for (String path : List.of(
                credential,
                credential + "/history",
                "/v1/credentials",
                "/v1/api-keys",
                "/v1/models",
                "/v1/usage/records")) {
            replies.add(tenant.admin().get(path));
            replies.get(replies.size() - 1).expect(200);
        }
    }

    private static Stream<String> spellings(String secret) {
        byte[] bytes = secret.getBytes(UTF_8);
        return Stream.of(
                secret.substring(4),
                HexFormat.of().formatHex(bytes),
                Base64.getEncoder().encodeToString(bytes).substring(0, 40));
    }
}
