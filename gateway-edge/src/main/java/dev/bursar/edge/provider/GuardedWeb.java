package dev.bursar.edge.provider;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.memory.Memory;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.web.Web;
import dev.bursar.kernel.web.WebMessage;
import dev.bursar.kernel.web.WebUrls;
import java.time.Duration;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** Small exchanges with tenants' own services, over the same guarded connections as calls. */
public record GuardedWeb(AddressGuard guard, HttpTransport http) implements Web {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(10);
    private static final int MAX_BYTES = 1024 * 1024;

    @Override
    public WebMessage.Answer send(WebMessage.Request request) {
        return requireNonNull(exchange(request).block());
    }

    /** Never blocks. */
    public Mono<WebMessage.Answer> exchange(WebMessage.Request request) {
        return exchange(request, Memory.UNCOUNTED);
    }

    /** @param memory where the answer is charged while it arrives */
    public Mono<WebMessage.Answer> exchange(WebMessage.Request request, Memory memory) {
        return Mono.defer(() -> http.exchange(
                        new ProviderRequest(request.method(), request.url(), request.headers(), request.body()),
                        MAX_BYTES,
                        memory))
                .timeout(
                        TIME_LIMIT,
                        Mono.error(() -> new Refusal(
                                ErrorCode.PROVIDER_TIMEOUT, "The server did not answer within 10 seconds.")));
    }

    @Override
    public Optional<String> faultOf(String url) {
        String host = WebUrls.hostOf(url);
        if (!guard.mayAllow(host)) {
            return Optional.of(WebUrls.PRIVATE);
        }
        return url.startsWith("https:") || guard.names(host)
                ? Optional.empty()
                : Optional.of("must be https, unless its host is in BURSAR_ALLOW_PRIVATE_HOSTS");
    }
}
