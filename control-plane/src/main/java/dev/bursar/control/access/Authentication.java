package dev.bursar.control.access;

import dev.bursar.control.web.RequestContext;
import dev.bursar.kernel.access.Gatekeeper;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Secret;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.util.stream.Stream;
import org.springframework.http.HttpHeaders;

/** Finds out who sent a request. */
public final class Authentication {
    private final OperatorKey operatorKey;
    private final Gatekeeper gatekeeper;
    private final Clock clock;

    public Authentication(OperatorKey operatorKey, Gatekeeper gatekeeper, Clock clock) {
        this.operatorKey = operatorKey;
        this.gatekeeper = gatekeeper;
        this.clock = clock;
    }

    public static Secret presentedKey(HttpServletRequest request) {
        return Stream.of("x-bursar-api-key", "x-portkey-api-key")
                .map(request::getHeader)
                .filter(key -> key != null && !key.isBlank())
                .findFirst()
                .map(key -> new Secret(key.strip()))
                .or(() -> ApiKeySecrets.fromBearer(request.getHeader(HttpHeaders.AUTHORIZATION)))
                .orElseThrow(() -> new Refusal(ErrorCode.MISSING_API_KEY, "Send a key, as Authorization: Bearer KEY."));
    }

    public Principal principalOf(HttpServletRequest request) {
        RequestContext context = RequestContext.of(request);
        return context.principal(() -> {
            Secret key = presentedKey(request);
            return operatorKey.matches(key)
                    ? new Principal.Operator(context.id(), clock)
                    : new Principal.TenantKey(gatekeeper.admit(key, context.id()), context.id(), clock);
        });
    }
}
