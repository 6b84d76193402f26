package dev.bursar.edge.call;

import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.metering.Grant;
import dev.bursar.edge.metering.LimitHeaders;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.TokenUsage;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A call's one try with its provider, and the rules for what each way of ending costs. */
final class Attempt {
    /** The status that proxies log for a client that closed its connection. */
    private static final int CLIENT_CLOSED = 499;

    private static final int FORBIDDEN = 403;

    private static final List<String> REQUEST_ID_HEADERS = List.of("x-request-id", "request-id", "x-amzn-requestid");

    private final Exchange exchange;
    private final Link link;
    private final Dialogue dialogue;
    private final CallAccount account;
    private final ProviderCalls providers;
    private volatile TokenUsage reserved = TokenUsage.NONE;
    private volatile List<Headroom> rooms = List.of();
    private volatile @Nullable String providerRequestId;
    private volatile BooleanSupplier runsOnAlone = () -> false;
    private volatile boolean sent;
    private volatile int refusedWith;

    Attempt(Exchange exchange, Link link, Dialogue dialogue, CallAccount account, ProviderCalls providers) {
        this.exchange = exchange;
        this.link = link;
        this.dialogue = dialogue;
        this.account = account;
        this.providers = providers;
    }

    Exchange exchange() {
        return exchange;
    }

    Link link() {
        return link;
    }

    Dialogue dialogue() {
        return dialogue;
    }

    CallAccount account() {
        return account;
    }

    /** A stream's headers go before its charge is known, so they count its hold instead. */
    Mono<Outbound> begin(Grant grant, boolean streamed) {
        reserved = grant.reserved().tokens();
        rooms = grant.rooms();
        if (streamed) {
            LimitHeaders.ofAnswer(rooms, grant.reserved(), link.startedAt(), exchange::setHeader);
        }
        Integer limit = grant.outputLimit();
        if (limit != null) {
            exchange.setHeader("x-bursar-max-output-tokens", limit.toString());
            link.note("set the output limit to " + limit);
        }
        return exchange.compute(
                exchange.takenBytes(), () -> PlatformKeyGuard.checked(link.route(), dialogue.request(limit)));
    }

    /** While the condition holds, the relay books the call itself even if the client leaves. */
    void runOnAloneIf(BooleanSupplier condition) {
        runsOnAlone = condition;
    }

    Refusal timedOut() {
        return new Refusal(
                ErrorCode.PROVIDER_TIMEOUT,
                "The provider did not answer within " + link.route().timeout().toMillis() + " ms.");
    }

    /** Calls the provider. The reader sees only a successful response; any other becomes the failure. */
    <T> Flux<T> send(Outbound outbound, Function<ProviderResponse, Publisher<T>> reader) {
        return providers
                .send(link, outbound, () -> sent = true, response -> {
                    providerRequestId = REQUEST_ID_HEADERS.stream()
                            .flatMap(name -> response.headers().printable(name).stream())
                            .findFirst()
                            .map(link.key()::scrub)
                            .orElse(null);
                    if (!response.isOk()) {
                        refusedWith = response.status();
                        return response.smallJson()
                                .flatMap(body -> Mono.error(new ProviderError(response.status(), body)
                                        .toFailure(response.headers(), link.key())));
                    }
                    if (dialogue.keepsContentType()) {
                        response.headers()
                                .printable("content-type")
                                .ifPresent(type -> exchange.setHeader("content-type", type));
                    }
                    return reader.apply(response);
                })
                .onErrorMap(failure -> PlatformKeyGuard.discreet(link.route(), failure));
    }

    /** Books an answer. The client must not get its end before the result completes. */
    Mono<Charge> succeed() {
        Charge charge = charge(true);
        Outcome outcome = exchange.isClientGone()
                ? outcome(CallStatus.CANCELLED, CLIENT_CLOSED, null)
                : outcome(CallStatus.SUCCEEDED, 200, null);
        return account.settle(outcome, charge)
                .then(Mono.defer(dialogue::beforeEnd))
                .then(Mono.defer(() -> providers.reports().accepted(link, exchange.loop())))
                .thenReturn(charge);
    }

    void showCost(Charge charge) {
        LimitHeaders.ofAnswer(rooms, charge.amounts(), link.startedAt(), exchange::setHeader);
        Money cost = charge.costNanosUsd();
        if (cost == null) {
            exchange.setHeader("x-bursar-unpriced", "true");
        }
        exchange.setHeader(Exchange.COST_HEADER, Long.toString(cost == null ? 0 : cost.nanos()));
    }

    /** A failure costs nothing if the provider bills nothing: it had not begun, or gave up itself before any output. */
    Mono<Void> fail(Throwable failure, boolean afterOutput) {
        ErrorReply error = ErrorReply.of(failure);
        Outcome outcome = outcome(
                CallStatus.FAILED, afterOutput ? 200 : exchange.protocol().statusOf(error), error.code());
        boolean billed = link.meter().hasOutput() || (link.meter().hasBegun() && !(failure instanceof ProviderFailure));
        Mono<Void> booked =
                billed ? account.settle(outcome, charge(false)).onErrorComplete() : account.release(outcome);
        return error.code() != ErrorCode.CREDENTIAL_REJECTED
                ? booked
                : booked.then(Mono.defer(() -> providers
                        .reports()
                        .rejected(link, refusedWith != 0 && refusedWith != FORBIDDEN, exchange.loop())));
    }

    @SuppressWarnings("CheckReturnValue") // The command is sent at once, and nobody waits for the reply.
    void failQuietly(Throwable failure) {
        fail(failure, false);
    }

    /** The client has left. A stream is stopped and billed for what it had used. */
    void abandon() {
        exchange.markClientGone();
        if (!runsOnAlone.getAsBoolean()) {
            bookAsCancelled();
        }
    }

    @SuppressWarnings("CheckReturnValue") // The command is sent at once, and nobody waits for the reply.
    void bookAsCancelled() {
        Outcome outcome = outcome(CallStatus.CANCELLED, CLIENT_CLOSED, null);
        if ((sent && refusedWith == 0) || link.meter().hasBegun()) {
            account.settle(outcome, charge(false));
        } else {
            account.release(outcome);
        }
    }

    Charge charge(boolean whole) {
        return link.meter().charge(link.route().pricing(), reserved, whole);
    }

    private Outcome outcome(CallStatus status, int httpStatus, @Nullable ErrorCode error) {
        return new Outcome(
                status,
                httpStatus,
                error == null ? null : error.wireName(),
                exchange.elapsedMillis(),
                providerRequestId,
                link.adjustments().toList());
    }
}
