package dev.bursar.edge.provider;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.credential.WebUrls;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.secret.Secret;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Checks a credential for the control plane: its shape here, and its key by a call that needs one. */
public final class CredentialChecks implements Providers {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(5);
    private static final int MAX_MODELS = 2_000;
    private static final Pattern HEADER_VALUE = Pattern.compile("[!-~]+");

    private final Catalogue catalogue;
    private final AddressGuard guard;
    private final Addressing addressing;
    private final Transport transport;

    public CredentialChecks(Catalogue catalogue, AddressGuard guard, Addressing addressing, Transport transport) {
        this.catalogue = catalogue;
        this.guard = guard;
        this.addressing = addressing;
        this.transport = transport;
    }

    @Override
    public String canonicalName(String name) {
        return catalogue
                .provider(name.toLowerCase(Locale.ROOT))
                .map(Provider::name)
                .orElse(name);
    }

    @Override
    public Optional<Secret> placeholderKey(String name) {
        return catalogue
                .provider(name)
                .filter(provider -> provider.has(Trait.KEY_OPTIONAL))
                .map(provider -> new Secret("none"));
    }

    @Override
    public List<FieldError> faultsOf(String name, CredentialSettings settings, @Nullable Secret key) {
        Provider provider = catalogue.provider(name).orElse(null);
        if (provider == null) {
            return List.of(new FieldError(
                    "provider",
                    catalogue
                            .enabledProviders()
                            .map(Provider::name)
                            .collect(Collectors.joining(", ", "must be one of ", ""))));
        }
        List<FieldError> faults = new ArrayList<>();
        String baseUrl = settings.baseUrl();
        boolean regional = provider.api() == Provider.Api.BEDROCK || provider.api() == Provider.Api.VERTEX;
        if (baseUrl == null && provider.baseUrl() == null && !regional) {
            faults.add(new FieldError("base_url", "is required for " + name));
        }
        if (baseUrl != null && !guard.mayAllow(WebUrls.hostOf(baseUrl))) {
            faults.add(new FieldError("base_url", WebUrls.PRIVATE));
        }
        if (key != null) {
            faultOf(provider, key.reveal()).ifPresent(fault -> faults.add(new FieldError("api_key", fault)));
        }
        return faults;
    }

    private static Optional<String> faultOf(Provider provider, String key) {
        if (provider.api() == Provider.Api.VERTEX && ServiceAccount.looksLikeOne(key)) {
            return new ServiceAccount(key).isComplete()
                    ? Optional.empty()
                    : Optional.of("is not a whole service account key file");
        }
        if (provider.api() == Provider.Api.BEDROCK && !key.matches("[^:]+(:[^:]+){0,2}")) {
            return Optional.of(
                    "must be ACCESS_KEY_ID:SECRET, with :SESSION_TOKEN if there is one, or a Bedrock API key");
        }
        return HEADER_VALUE.matcher(key).matches()
                ? Optional.empty()
                : Optional.of("must be printable ASCII, with no spaces");
    }

    @Override
    public KeyCheck check(String name, CredentialSettings settings, Secret secret) {
        Provider provider =
                catalogue.provider(name).orElseThrow(() -> Refusal.invalid("provider", "is disabled by the operator"));
        ProviderKey key = new ProviderKey(secret);
        return requireNonNull(addressing
                .keyCheck(Site.of(provider, settings), key)
                .flatMapMany(request -> transport.send(
                        request,
                        () -> {},
                        response -> response.smallJson().map(body -> verdict(provider, response, body, key))))
                .single()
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
                                refusal.detail())))
                .block());
    }

    private static KeyCheck verdict(Provider provider, ProviderResponse response, JsonNode body, ProviderKey key) {
        Optional<JsonNode> list = Stream.of(
                        body,
                        body.path("data"),
                        body.path("models"),
                        body.path("publisherModels"),
                        body.path("modelSummaries"))
                .filter(JsonNode::isArray)
                .findFirst();
        if (response.isOk() && (list.isPresent() || (provider.keyCheck() != null && body.isObject()))) {
            return KeyCheck.accepted(list.stream()
                    .flatMap(JsonNode::valueStream)
                    .map(model -> key.scrub(model.path("id")
                            .asString(model.path("modelId")
                                    .asString(model.path("name").asString("").replaceFirst(".*models/", "")))))
                    .filter(ModelNames::isValid)
                    .limit(MAX_MODELS)
                    .toList());
        }
        return KeyCheck.failed(
                kindOf(provider, response, body),
                "Asked about the key, the provider answered with status " + response.status() + ".");
    }

    private static KeyCheck.ErrorKind kindOf(Provider provider, ProviderResponse response, JsonNode body) {
        int status = response.status();
        // In a cloud, a good key may lack only the right to list models.
        boolean onlyListingDenied = status == 403
                && (provider.api() == Provider.Api.VERTEX
                        || response.headers()
                                .printable("x-amzn-errortype")
                                .orElse("")
                                .startsWith("AccessDenied"));
        if (!onlyListingDenied && new ProviderError(status, body).rejectsKey()) {
            return KeyCheck.ErrorKind.UNAUTHORIZED;
        }
        if (status == 429) {
            return KeyCheck.ErrorKind.RATE_LIMITED;
        }
        return status >= 500 ? KeyCheck.ErrorKind.SERVER_ERROR : KeyCheck.ErrorKind.UNEXPECTED_ANSWER;
    }
}
