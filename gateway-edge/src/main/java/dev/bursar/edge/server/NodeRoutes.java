package dev.bursar.edge.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.access.Lookups;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.MetricsPage;
import dev.bursar.kernel.node.OperatorKey;
import dev.bursar.kernel.node.Readiness;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import dev.bursar.kernel.tenant.ChangeFeed;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Mono;

/** The routes that need no tenant. A node without an admin port serves its metrics here. */
public record NodeRoutes(
        ChangeFeed store,
        Readiness commits,
        Roles roles,
        OperatorKey operatorKey,
        MetricsPage metrics,
        Lookups lookups) {
    static final String LIVE = "/health/live";

    private record Health(String status) {}

    /** Null for any other path. */
    @Nullable
    Mono<Void> serve(Exchange exchange, String path) {
        if (path.equals(LIVE)) {
            return exchange.replyJson(new Health("ok"));
        }
        if (path.equals("/health") || path.equals("/health/ready")) {
            store.requireConnected();
            return Lookups.await(commits.check(), exchange.loop())
                    .then(Mono.defer(() -> exchange.replyJson(new Health("ok"))));
        }
        if (!path.equals("/metrics") || roles.include(Role.CONTROL)) {
            return null;
        }
        if (ApiKeySecrets.fromBearer(exchange.request().getHeaders().getFirst(HttpHeaders.AUTHORIZATION))
                .filter(operatorKey::matches)
                .isEmpty()) {
            throw new Refusal(ErrorCode.INVALID_API_KEY, "This route needs the operator's key.");
        }
        return lookups.read(metrics::scrape, exchange.loop()).flatMap(page -> {
            exchange.setHeader("content-type", MetricsPage.CONTENT_TYPE);
            return exchange.reply(200, page.getBytes(UTF_8));
        });
    }
}
