package dev.bursar.control.access;

import dev.bursar.control.web.RequestContext;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetKeyHolder;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.secret.Secret;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import org.springframework.http.HttpHeaders;

/** Finds out who sent a request. Nothing is cached, so a revoked key is refused at once on every node. */
public final class Authentication {
    private final OperatorKey operatorKey;
    private final Queries queries;
    private final Clock clock;

    public Authentication(OperatorKey operatorKey, Queries queries, Clock clock) {
        this.operatorKey = operatorKey;
        this.queries = queries;
        this.clock = clock;
    }

    public static Secret presentedKey(HttpServletRequest request) {
        return ApiKeySecrets.fromBearer(request.getHeader(HttpHeaders.AUTHORIZATION))
                .orElseThrow(() -> new Refusal(ErrorCode.MISSING_API_KEY, "Send a key, as Authorization: Bearer KEY."));
    }

    public Principal principalOf(HttpServletRequest request) {
        RequestContext context = RequestContext.of(request);
        return context.principal(() -> {
            Secret key = presentedKey(request);
            if (operatorKey.matches(key)) {
                return new Principal.Operator(context.id(), clock);
            }
            KeyHolder holder = queries.ask(new GetKeyHolder(ApiKeySecrets.hash(key)));
            holder.requireUsable(clock.instant());
            return new Principal.TenantKey(holder, context.id(), clock);
        });
    }
}
