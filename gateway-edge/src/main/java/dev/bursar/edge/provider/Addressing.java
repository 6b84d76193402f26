package dev.bursar.edge.provider;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Clock;
import reactor.core.publisher.Mono;

/** Gives a request its provider's URL and sign-in. */
public final class Addressing {
    private static final String ANTHROPIC_VERSION = "2023-06-01";

    private final VertexSignIn vertex;
    private final Clock clock;

    public Addressing(Transport transport, Clock clock) {
        this.vertex = new VertexSignIn(transport, clock);
        this.clock = clock;
    }

    public Mono<ProviderRequest> post(Site site, ProviderKey key, String model, Outbound outbound) {
        String action = outbound.action();
        String url = site.root()
                + switch (site.provider().api()) {
                    case OPENAI -> action;
                    case AZURE ->
                        azurePath(
                                site, action.startsWith("/responses") ? "" : "/deployments/" + segment(model), action);
                    case ANTHROPIC -> "/v1" + action;
                    case GEMINI -> "/v1beta/models/" + segment(model.replaceFirst("^models/", "")) + action;
                    case VERTEX ->
                        "/v1" + VertexSignIn.locationPath(site, key) + "/publishers/"
                                + (model.startsWith("claude") ? "anthropic" : "google") + "/models/" + segment(model)
                                + action;
                    case BEDROCK -> "/model/" + segment(model) + action;
                };
        return signed(site, key, new ProviderRequest("POST", url, outbound.headers(), outbound::body));
    }

    public Mono<ProviderRequest> deleteResponse(Site site, ProviderKey key, String id) {
        String action = "/responses/" + segment(id);
        String path = site.provider().api() == Provider.Api.AZURE ? azurePath(site, "", action) : action;
        return signed(site, key, ProviderRequest.withoutBody("DELETE", site.root() + path));
    }

    /** A request that costs nothing and needs a valid key. */
    Mono<ProviderRequest> keyCheck(Site site, ProviderKey key) {
        String url = switch (site.provider().api()) {
            case OPENAI -> openAiKeyCheck(site);
            case AZURE -> site.root() + azurePath(site, "", "/models");
            case ANTHROPIC -> site.root() + "/v1/models?limit=1000";
            case GEMINI -> site.root() + "/v1beta/models?pageSize=1000";
            case VERTEX -> site.root() + "/v1beta1/publishers/google/models";
            case BEDROCK -> site.root().replace("://bedrock-runtime.", "://bedrock.") + "/foundation-models";
        };
        return signed(site, key, ProviderRequest.withoutBody("GET", url));
    }

    private static String openAiKeyCheck(Site site) {
        String check = requireNonNullElse(site.provider().keyCheck(), "/models");
        if (check.startsWith("/")) {
            return site.root() + check;
        }
        // A key goes to no other host or path prefix than the one that its tenant named.
        return site.settings().baseUrl() == null
                ? check
                : site.root().replaceFirst("(?<!/)/v1$", "") + URI.create(check).getPath();
    }

    private Mono<ProviderRequest> signed(Site site, ProviderKey key, ProviderRequest request) {
        return switch (site.provider().api()) {
            case OPENAI -> Mono.just(request.with("authorization", "Bearer " + key.reveal()));
            case AZURE -> Mono.just(request.with("api-key", key.reveal()));
            case ANTHROPIC ->
                Mono.just(request.with("x-api-key", key.reveal())
                        .with(
                                "anthropic-version",
                                request.headers().getOrDefault("anthropic-version", ANTHROPIC_VERSION)));
            case GEMINI -> Mono.just(request.with("x-goog-api-key", key.reveal()));
            case VERTEX -> vertex.signIn(request, key);
            case BEDROCK -> Mono.just(BedrockSignIn.sign(request, key, site.region(), clock));
        };
    }

    private static String azurePath(Site site, String deployment, String action) {
        String version = site.settings().apiVersion();
        return version == null ? "/v1" + action : deployment + action + "?api-version=" + version;
    }

    /** A client can choose the model's name, so it must stay one segment whatever is in it. */
    private static String segment(String name) {
        String encoded = URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%40", "@");
        if (name.contains("..") || name.equals(".")) {
            throw new Refusal(ErrorCode.INVALID_REQUEST, "The model's name cannot be part of a URL.");
        }
        return encoded;
    }
}
