package dev.bursar.edge.access;

import dev.bursar.edge.server.Endpoint;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.incident.Denials;
import dev.bursar.kernel.member.MemberId;
import dev.bursar.kernel.web.ClientAddresses;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.http.HttpStatus;
import reactor.core.publisher.Mono;

/** Lets a request through to its endpoint, and puts each denial on the way on record. */
public record Admission(
        Authenticator authenticator,
        FailedAuthentications failures,
        Directory directory,
        Denials denials,
        ClientAddresses addresses,
        Clock clock) {
    private static final String PAYER_HEADER = "billed-member";

    public Mono<Void> serve(Exchange exchange, Endpoint endpoint) {
        Supplier<String> address = () -> addressOf(exchange);
        return Mono.defer(() -> authenticator.authenticate(exchange, address))
                .onErrorResume(Refusal.class, refusal -> failures.refuse(refusal, exchange.loop()))
                .flatMap(access -> Mono.defer(() -> {
                            exchange.reportRefusalsTo((id, refusal) -> {
                                if (refusal.code().isDenial()) {
                                    denials.record(access.stamp(id, clock.instant()), refusal, address.get());
                                }
                            });
                            access.require(endpoint.scope());
                            exchange.countAs(access.requester());
                            return withPayer(access, exchange);
                        })
                        .flatMap(billed -> directory.callerWith(billed, exchange.loop()))
                        .flatMap(caller -> Mono.defer(() -> endpoint.handler().serve(exchange, caller))
                                .doOnError(Refusal.class, refusal -> {
                                    if (refusal.code().status() == HttpStatus.PAYMENT_REQUIRED.value()) {
                                        exchange.setHeader(
                                                "x-bursar-byok-configured",
                                                Boolean.toString(caller.routes().hasOwnKey()));
                                    }
                                }))
                        .doOnError(
                                failure -> Causes.find(failure, Refusal.class).ifPresent(exchange::noteRefusal)));
    }

    /** The caller of a request that has been let through, with its rights and its tenant's limits as they are now. */
    public Mono<Caller> again(Exchange exchange) {
        return Mono.defer(() -> authenticator.authenticate(exchange, () -> addressOf(exchange)))
                .flatMap(access -> withPayer(access, exchange))
                .flatMap(billed -> directory.callerWith(billed, exchange.loop()));
    }

    private String addressOf(Exchange exchange) {
        return addresses.of(
                exchange.request().getHeaders()::getOrEmpty,
                Optional.ofNullable(exchange.request().getRemoteAddress())
                        .map(peer -> peer.getAddress().getHostAddress())
                        .orElse("unknown"));
    }

    /** The host pays: the named member's credentials and limits take the place of the caller's own member's. */
    private Mono<Access> withPayer(Access access, Exchange exchange) {
        String named = exchange.bursarHeader(PAYER_HEADER);
        if (named == null || named.isBlank()) {
            return Mono.just(access);
        }
        access.require(Scope.MEMBERS_BILL);
        Refusal unknown = Refusal.unknown("x-bursar-" + PAYER_HEADER, "member");
        WorkspaceId workspaceId = access.owner().workspaceId();
        return Mono.just(named.strip())
                .filter(id -> id.matches("\\w{1,64}"))
                .flatMap(id -> directory.member(access, new MemberId(id), exchange.loop()))
                .filter(member -> member.settings().belongsTo(workspaceId)
                        && member.settings().role().scopes().allow(Scope.COMPLETIONS_WRITE))
                .map(member -> access.billedTo(new Owner(workspaceId, member.id())))
                .switchIfEmpty(Mono.error(unknown));
    }
}
