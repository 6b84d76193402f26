package dev.bursar.edge.provider;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.bursar.edge.openai.OpenAiJson;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.credential.WebUrls;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.secret.Secret;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Checks a credential for the control plane: its shape here, and its key by asking the provider for its models. */
public final class CredentialChecks implements Providers {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(5);
    private static final int MAX_MODELS = 2_000;

    private final ProviderCatalogue catalogue;
    private final AddressGuard guard;
    private final Transport transport;

    public CredentialChecks(ProviderCatalogue catalogue, AddressGuard guard, Transport transport) {
        this.catalogue = catalogue;
        this.guard = guard;
        this.transport = transport;
    }

    @Override
    public List<FieldError> faultsOf(String name, CredentialSettings settings) {
        List<FieldError> faults = new ArrayList<>();
        Optional<Provider> provider = catalogue.find(name);
        String baseUrl = settings.baseUrl();
        if (provider.isEmpty()) {
            faults.add(new FieldError("provider", "must be one of " + String.join(", ", catalogue.names())));
        } else if (baseUrl == null && provider.get().baseUrl() == null) {
            faults.add(new FieldError("base_url", "is required for " + name));
        }
        if (baseUrl != null && !guard.mayAllow(WebUrls.hostOf(baseUrl))) {
            faults.add(new FieldError("base_url", WebUrls.PRIVATE));
        }
        return faults;
    }

    @Override
    public KeyCheck check(String name, CredentialSettings settings, Secret key) {
        String url = catalogue.find(name).orElseThrow().baseUrlFor(settings) + "/models";
        ProviderRequest request = new ProviderRequest(url, Map.of("authorization", "Bearer " + key.reveal()), null);
        return requireNonNull(transport
                .send(request, () -> {}, response -> response.wholeBody().map(body -> verdict(response, body, key)))
                .single()
                .timeout(
                        TIME_LIMIT,
                        Mono.just(KeyCheck.failed(
                                KeyCheck.ErrorKind.TIMEOUT, "The provider did not answer within 5 seconds.")))
                .onErrorResume(
                        Refusal.class,
                        refusal -> Mono.just(KeyCheck.failed(
                                refusal.code() == ErrorCode.ADDRESS_NOT_ALLOWED
                                        ? KeyCheck.ErrorKind.ADDRESS_NOT_ALLOWED
                                        : KeyCheck.ErrorKind.NETWORK_ERROR,
                                refusal.detail())))
                .block());
    }

    private static KeyCheck verdict(ProviderResponse response, byte[] body, Secret key) {
        JsonNode models = OpenAiJson.treeOf(new String(body, UTF_8)).path("data");
        if (response.isOk() && models.isArray()) {
            return KeyCheck.accepted(models.valueStream()
                    .map(model -> key.scrub(model.path("id").asString("")))
                    .filter(ModelNames::isValid)
                    .limit(MAX_MODELS)
                    .toList());
        }
        KeyCheck.ErrorKind kind = switch (response.status()) {
            case 401, 403 -> KeyCheck.ErrorKind.UNAUTHORIZED;
            case 429 -> KeyCheck.ErrorKind.RATE_LIMITED;
            default ->
                response.status() >= 500 ? KeyCheck.ErrorKind.SERVER_ERROR : KeyCheck.ErrorKind.UNEXPECTED_ANSWER;
        };
        return KeyCheck.failed(
                kind, "Asked for its models, the provider answered with status " + response.status() + " and no list.");
    }
}
