package dev.bursar.edge.guardrail;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.provider.GuardedWeb;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.Texts;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.guardrail.Check;
import dev.bursar.kernel.guardrail.GuardrailId;
import dev.bursar.kernel.guardrail.GuardrailView;
import dev.bursar.kernel.guardrail.Guardrails;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.notification.WebhookTarget;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.web.WebMessage;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Looks for things in text: here, or by asking a tenant's own scanner. A check that cannot be made fails with a refusal. */
public record Scanners(LinearPatterns patterns, GuardedWeb web, SecretReader vault, Lookups lookups, Clock clock) {
    private static final int USUAL_TIMEOUT_MS = 3_000;

    private record Question(
            RequestId requestId,
            GuardrailId guardrailId,
            Guardrails.Stage stage,
            String model,
            @Nullable Labels metadata,
            List<String> texts) {}

    Finding search(Check check, List<String> texts) {
        Search search = new Search(texts);
        switch (check.type()) {
            case SECRETS -> Detector.SECRETS.forEach(search::find);
            case PERSONAL_DATA ->
                Detector.of(requireNonNullElse(check.detect(), List.of(Guardrails.PersonalDetail.values())))
                        .forEach(search::find);
            default -> {
                List<String> own = requireNonNull(check.patterns());
                own.forEach(pattern -> search.find("patterns[" + own.indexOf(pattern) + "]", patterns.get(pattern)));
            }
        }
        return search.finding();
    }

    Mono<Finding> ask(
            GuardrailView guardrail, Guardrails.Stage stage, Selection call, List<String> texts, Exchange exchange) {
        int timeoutMs = requireNonNullElse(guardrail.settings().check().timeoutMs(), USUAL_TIMEOUT_MS);
        Question question = new Question(
                exchange.id(),
                guardrail.id(),
                stage,
                call.call().model(),
                call.call().metadata(),
                texts);
        return Mono.using(
                exchange.memory()::newLease,
                lease -> lookups.open(vault, WebhookTarget.refOf(call.tenantId(), guardrail.id()), exchange.loop())
                        .flatMap(stored -> exchange.compute(
                                lease,
                                exchange.takenBytes(),
                                () -> WebhookTarget.from(stored)
                                        .post(
                                                exchange.id() + "_" + stage.wireName(),
                                                clock.instant(),
                                                jsonOf(question))))
                        .flatMap(request -> web.exchange(request, lease)
                                .timeout(
                                        Duration.ofMillis(timeoutMs),
                                        Mono.error(() -> fault("did not answer within " + timeoutMs + " ms")),
                                        exchange.loop()))
                        .flatMap(answer ->
                                exchange.compute(lease, answer.body().length, () -> findingIn(answer, texts))),
                Lease::close);
    }

    private static String jsonOf(Question question) {
        byte[] json = Trees.bytesOf(Json.API, question);
        // It is encoded again to be signed, and once more to be sent.
        Memory.CURRENT.take(2L * json.length);
        return Texts.decode(json);
    }

    private static Finding findingIn(WebMessage.Answer answer, List<String> texts) {
        JsonNode body = Trees.readOrMissing(answer.body());
        if (answer.status() / 100 != 2) {
            throw fault("answered with status " + answer.status());
        }
        if (!body.path("verdict").isBoolean()) {
            throw fault("answered with no verdict of true or false");
        }
        if (body.path("verdict").booleanValue()) {
            return new Finding(new TreeSet<>(), List.of());
        }
        JsonNode clean = body.path("texts");
        boolean usable = clean.isArray()
                && clean.size() == texts.size()
                && clean.valueStream().allMatch(JsonNode::isString);
        return new Finding(
                new TreeSet<>(Set.of("its scanner objects")),
                IntStream.range(0, usable ? texts.size() : 0)
                        .filter(index -> !clean.get(index).stringValue().equals(texts.get(index)))
                        .mapToObj(index -> new Finding.Cut(
                                index,
                                0,
                                texts.get(index).length(),
                                clean.get(index).stringValue()))
                        .toList());
    }

    private static Refusal fault(String what) {
        return new Refusal(ErrorCode.GUARDRAIL_UNAVAILABLE, "The scanner " + what + ".");
    }
}
