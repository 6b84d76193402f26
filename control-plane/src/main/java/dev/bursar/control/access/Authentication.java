package dev.bursar.control.access;

import dev.bursar.control.web.FairShareFilter;
import dev.bursar.control.web.RequestContext;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.access.Gatekeeper;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.audit.Origins;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.incident.Denials;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.node.OperatorKey;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.web.ClientAddresses;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.util.Collections;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.http.HttpHeaders;

/** Finds out who sent a request, and puts what they are refused on record. */
public record Authentication(
        OperatorKey operatorKey,
        Gatekeeper gatekeeper,
        Denials denials,
        ClientAddresses addresses,
        Supplier<Origins> origins,
        FairShareFilter turns,
        Clock clock) {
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
        return RequestContext.of(request).principal(() -> admit(presentedKey(request), request));
    }

    public Principal admit(Secret key, HttpServletRequest request) {
        Visit visit = visitOf(request);
        if (operatorKey.matches(key)) {
            turns.awaitTurn(new Requester(TenantId.PLATFORM, Actor.OPERATOR.value()));
            return new Principal.Operator(visit);
        }
        Access access = gatekeeper.admit(key, visit.requestId(), visit.clientAddress());
        turns.awaitTurn(access.requester());
        return new Principal.TenantKey(access, visit);
    }

    public Visit visitOf(HttpServletRequest request) {
        return new Visit(
                RequestContext.of(request).id(),
                addresses.of(name -> Collections.list(request.getHeaders(name)), request.getRemoteAddr()),
                origins.get(),
                clock);
    }

    public void noteRefusal(HttpServletRequest request, Refusal refusal) {
        if (refusal.code().isDenial()
                && RequestContext.of(request).knownPrincipal() instanceof Principal.TenantKey key) {
            denials.record(
                    key.access().stamp(key.visit().requestId(), clock.instant()),
                    refusal,
                    key.visit().clientAddress());
        }
    }
}
