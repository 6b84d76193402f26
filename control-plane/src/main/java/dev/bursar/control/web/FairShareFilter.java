package dev.bursar.control.web;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.FairPermits;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantId;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import org.springframework.web.filter.OncePerRequestFilter;

/** Lets tenants take turns on the admin port, so that one's slow uploads or hanging providers cannot take all of it. */
public final class FairShareFilter extends OncePerRequestFilter {
    /** Fewer than the database pool has connections. */
    private static final int MAX_RUNNING = 20;

    private static final int MAX_RUNNING_PER_TENANT = 8;
    /** Fewer than the port has threads, so that some are left to authenticate. */
    private static final int MAX_RUNNING_OR_WAITING = 540;

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(60);
    private static final TenantId NOT_SIGNED_IN = new TenantId("anonymous");

    /** Per thread, since one page of the console makes several requests of the API. */
    private static final ThreadLocal<Turn> TURN = new ThreadLocal<>();

    private final FairPermits permits = new FairPermits(MAX_RUNNING, MAX_RUNNING_PER_TENANT, MAX_RUNNING_OR_WAITING);

    private record Turn(TenantId tenantId, FairPermits.Permit permit) {}

    /** Call this once the sender is known, and before the body is read. The turn lasts until the request ends. */
    public void awaitTurn(Requester requester) {
        Turn held = TURN.get();
        if (held != null && held.tenantId().equals(requester.tenantId())) {
            return;
        }
        endTurn();
        TURN.set(new Turn(
                requester.tenantId(),
                permits.acquire(requester, LONGEST_WAIT)
                        .orElseThrow(() -> Refusal.retryAfter(
                                Duration.ofSeconds(1),
                                ErrorCode.OVERLOADED,
                                "Too many of your requests to the admin port are in progress."))));
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        try {
            // A form can be read before anyone has signed in.
            if (request.getMethod().equals("POST") && !request.getRequestURI().startsWith("/v1/")) {
                awaitTurn(new Requester(NOT_SIGNED_IN, request.getRemoteAddr()));
            }
            chain.doFilter(request, response);
        } finally {
            endTurn();
        }
    }

    private static void endTurn() {
        Turn held = TURN.get();
        if (held != null) {
            TURN.remove();
            held.permit().close();
        }
    }
}
