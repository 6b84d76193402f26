package dev.bursar.app.jar;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One client's call, drawn from a seed.
 *
 * @param leavesAfterMillis when the client hangs up; 0 if it waits for its response
 */
record SimulatedCall(int number, boolean capped, String path, String body, String config, int leavesAfterMillis) {
    static SimulatedCall draw(int number, SplittableRandom random) {
        List<String> models = random.nextBoolean() ? List.of("gpt", "claude") : List.of("claude", "gpt");
        String targets = models.stream()
                .limit(random.nextInt(1, 3))
                .map("{'override_params':{'model':'%s'}}"::formatted)
                .collect(Collectors.joining(","));
        String prompt = "call " + number + " word".repeat(random.nextInt(1, 400));
        String path = List.of(TestTenant.CHAT, "/v1/messages").get(random.nextInt(2));
        return new SimulatedCall(
                number,
                random.nextInt(4) == 0,
                path,
                Client.json(
                        "{'model':'%s','stream':%s,'max_tokens':%s,'messages':[{'role':'user','content':'%s'}]}",
                        models.get(0), random.nextInt(3) > 0, BillingProviders.MAX_TOKENS, prompt),
                Client.json(
                        "{'strategy':{'mode':'fallback'},'targets':[" + targets
                                + "],'request_timeout':1000,'retry':{'attempts':%s}}",
                        random.nextInt(3)),
                random.nextInt(8) == 0 ? random.nextInt(1, 1_500) : 0);
    }

    /** Empty if the client left, or its node died. */
    Optional<Reply> sendAs(TestTenant caller) throws InterruptedException {
        Client client =
                caller.edge().with("x-bursar-config", config).with("x-bursar-trace-id", Integer.toString(number));
        try {
            if (leavesAfterMillis == 0) {
                return Optional.of(client.send("POST", path, body));
            }
            try (Socket socket = client.open(path, body)) {
                Thread.sleep(leavesAfterMillis);
            }
        } catch (IOException | CompletionException nodeDied) {
            // The books must be right all the same.
        }
        return Optional.empty();
    }

    static boolean isWhole(Reply reply) {
        return reply.status() == 200
                && Stream.of("\"finish_reason\":\"stop\"", "\"stop_reason\":\"end_turn\"")
                        .anyMatch(reply.text()::contains)
                && !reply.text().contains("\"error\"");
    }
}
