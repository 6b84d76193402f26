package dev.bursar.edge.provider;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.model.ModelNames;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Asks a provider about a key, by a free call that needs one. */
public record KeyProbe(Addressing addressing, Transport transport) {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(5);
    private static final int MAX_MODELS = 2_000;

    /** OpenRouter's check, which gateways that imitate it have too. */
    private static final String KEY_PATH = "/key";

    public Mono<KeyCheck> ask(Site site, ProviderKey key) {
        Provider provider = site.provider();
        return addressing
                .keyCheck(site, key)
                .flatMap(request -> send(request, provider, key, provider.keyCheck() != null)
                        .flatMap(verdict -> verdict.valid() && mayListToAnyone(provider)
                                ? confirm(verdict, request, site, key)
                                : Mono.just(verdict)))
                .timeout(
                        TIME_LIMIT,
                        Mono.just(KeyCheck.failed(
                                KeyCheck.ErrorKind.TIMEOUT, "The provider did not answer within 5 seconds.")))
                .onErrorResume(
                        Refusal.class,
                        refusal -> Mono.just(KeyCheck.failed(
                                switch (refusal.code()) {
                                    case ADDRESS_NOT_ALLOWED -> KeyCheck.ErrorKind.ADDRESS_NOT_ALLOWED;
                                    case CREDENTIAL_REJECTED -> KeyCheck.ErrorKind.UNAUTHORIZED;
                                    default -> KeyCheck.ErrorKind.NETWORK_ERROR;
                                },
                                refusal.detail())));
    }

    private static boolean mayListToAnyone(Provider provider) {
        return provider.api() == Provider.Api.OPENAI
                && provider.keyCheck() == null
                && !provider.has(Trait.PRIVATE_MODEL_LIST)
                && !provider.has(Trait.KEY_OPTIONAL);
    }

    /** A list proves nothing about a key if it comes without one too. */
    private Mono<KeyCheck> confirm(KeyCheck listed, ProviderRequest request, Site site, ProviderKey key) {
        return send(ProviderRequest.withoutBody("GET", request.url()), site.provider(), key, false)
                .flatMap(anonymous -> !anonymous.valid()
                        ? Mono.just(listed)
                        : send(
                                        new ProviderRequest(
                                                "GET", site.root() + KEY_PATH, request.headers(), new byte[0]),
                                        site.provider(),
                                        key,
                                        true)
                                .map(verdict -> {
                                    if (verdict.valid()) {
                                        return listed;
                                    }
                                    return verdict.errorKind() == KeyCheck.ErrorKind.UNAUTHORIZED
                                            ? verdict
                                            : new KeyCheck(
                                                    false,
                                                    KeyCheck.ErrorKind.UNVERIFIABLE,
                                                    "The provider lists its models without a key, so only a call can test this one.",
                                                    listed.models());
                                }));
    }

    private Mono<KeyCheck> send(ProviderRequest request, Provider provider, ProviderKey key, boolean anyObjectWillDo) {
        return transport
                .send(
                        request,
                        () -> {},
                        response -> response.smallJson().map(body -> {
                            Optional<JsonNode> list = Stream.of(
                                            body,
                                            body.path("data"),
                                            body.path("models"),
                                            body.path("publisherModels"),
                                            body.path("modelSummaries"))
                                    .filter(JsonNode::isArray)
                                    .findFirst();
                            return response.isOk() && (list.isPresent() || (anyObjectWillDo && body.isObject()))
                                    ? KeyCheck.accepted(modelsIn(list, key))
                                    : KeyCheck.failed(
                                            kindOf(provider, response, body),
                                            "Asked about the key, the provider answered with status "
                                                    + response.status() + ".");
                        }))
                .single();
    }

    private static List<String> modelsIn(Optional<JsonNode> list, ProviderKey key) {
        return list.stream()
                .flatMap(JsonNode::valueStream)
                .map(model -> key.scrub(model.path("id")
                        .asString(model.path("modelId")
                                .asString(model.path("name").asString("").replaceFirst(".*models/", "")))))
                .filter(ModelNames::isValid)
                .limit(MAX_MODELS)
                .toList();
    }

    private static KeyCheck.ErrorKind kindOf(Provider provider, ProviderResponse response, JsonNode body) {
        int status = response.status();
        // A good key may lack only the right to list models.
        boolean onlyListingDenied = (status == 403
                        && (provider.api() == Provider.Api.VERTEX
                                || response.headers()
                                        .printable("x-amzn-errortype")
                                        .orElse("")
                                        .startsWith("AccessDenied")))
                || body.toString().contains("api.model.read");
        if (!onlyListingDenied && new ProviderError(status, body).rejectsKey()) {
            return KeyCheck.ErrorKind.UNAUTHORIZED;
        }
        if (status == 429) {
            return KeyCheck.ErrorKind.RATE_LIMITED;
        }
        return status >= 500 ? KeyCheck.ErrorKind.SERVER_ERROR : KeyCheck.ErrorKind.UNEXPECTED_ANSWER;
    }
}
