package dev.bursar.edge.access;

import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Secret;
import java.time.Clock;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Mono;

/** Finds the key wherever an SDK puts it, and lets in only keys that may make calls. */
public final class Authenticator {
    private final Directory directory;
    private final Clock clock;

    public Authenticator(Directory directory, Clock clock) {
        this.directory = directory;
        this.clock = clock;
    }

    public Mono<Caller> authenticate(Exchange exchange) {
        Secret key = presentedKey(exchange)
                .orElseThrow(() ->
                        new Refusal(ErrorCode.MISSING_API_KEY, "Send a Bursar API key, as Authorization: Bearer KEY."));
        if (!key.reveal().startsWith(ApiKeySecrets.PREFIX)) {
            throw KeyHolder.unknownKey();
        }
        return directory.callerWith(ApiKeySecrets.hash(key), exchange.loop()).doOnNext(caller -> {
            caller.holder().requireUsable(clock.instant());
            caller.holder().require(Scope.COMPLETIONS_WRITE);
        });
    }

    private static Optional<Secret> presentedKey(Exchange exchange) {
        HttpHeaders headers = exchange.request().getHeaders();
        return key(exchange.bursarHeader("api-key"))
                .or(() -> ApiKeySecrets.fromBearer(headers.getFirst(HttpHeaders.AUTHORIZATION)))
                .or(() -> key(headers.getFirst("x-api-key")))
                .or(() -> key(headers.getFirst("x-goog-api-key")))
                .or(() -> key(exchange.request().getQueryParams().getFirst("key")));
    }

    private static Optional<Secret> key(@Nullable String text) {
        return text == null || text.isBlank() ? Optional.empty() : Optional.of(new Secret(text.strip()));
    }
}
