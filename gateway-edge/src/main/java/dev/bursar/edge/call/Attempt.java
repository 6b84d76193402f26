package dev.bursar.edge.call;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.metering.Grant;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.provider.Transport;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.secret.Secret;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A call's one try with its provider, and the rules for what each way of ending costs. */
final class Attempt {
    /** The status that proxies log for a client that closed its connection. */
    private static final int CLIENT_CLOSED = 499;

    private final Exchange exchange;
    private final ClientRequest request;
    private final Route route;
    private final Secret key;
    private final CallAccount account;
    private final Transport transport;
    private final UsageMeter meter = new UsageMeter();
    private volatile @Nullable Dialogue dialogue;
    private volatile TokenUsage reserved = TokenUsage.NONE;
    private volatile @Nullable String providerRequestId;
    private volatile boolean sent;
    private volatile boolean refused;

    Attempt(
            Exchange exchange,
            ClientRequest request,
            Route route,
            Secret key,
            CallAccount account,
            Transport transport) {
        this.exchange = exchange;
        this.request = request;
        this.route = route;
        this.key = key;
        this.account = account;
        this.transport = transport;
    }

    void begin(Grant grant) {
        reserved = grant.reserved();
        if (grant.outputLimit() != null) {
            exchange.setHeader("x-bursar-max-output-tokens", grant.outputLimit().toString());
        }
        dialogue = request.dialogueWith(route, key, grant.outputLimit(), meter);
    }

    Dialogue dialogue() {
        return requireNonNull(dialogue);
    }

    Duration timeout() {
        return route.timeout();
    }

    Refusal timedOut() {
        return new Refusal(
                ErrorCode.PROVIDER_TIMEOUT,
                "The provider did not answer within " + timeout().toMillis() + " ms.");
    }

    /** Calls the provider. The reader sees only a successful response; any other becomes the failure. */
    <T> Flux<T> send(Function<ProviderResponse, Publisher<T>> reader) {
        return transport.send(dialogue().request(), () -> sent = true, response -> {
            providerRequestId =
                    response.headers().printable("x-request-id").map(key::scrub).orElse(null);
            if (response.isOk()) {
                return reader.apply(response);
            }
            refused = true;
            return response.wholeBody()
                    .flatMap(body -> Mono.error(
                            dialogue().readError(body).toFailure(response.status(), response.headers(), key)));
        });
    }

    /** Books an answer. The client must not get its end before the result completes. */
    Mono<Charge> succeed() {
        Charge charge = charge();
        Outcome outcome = exchange.isClientGone()
                ? outcome(CallStatus.CANCELLED, CLIENT_CLOSED, null)
                : outcome(CallStatus.SUCCEEDED, 200, null);
        return account.settle(outcome, charge).thenReturn(charge);
    }

    /** A failed call costs nothing, unless part of an answer had come: the provider bills for that. */
    Mono<Void> fail(Throwable failure, boolean afterOutput) {
        ErrorReply error = ErrorReply.of(failure);
        Outcome outcome = outcome(CallStatus.FAILED, afterOutput ? 200 : error.status(), error.code());
        return meter.hasUsage() ? account.settle(outcome, charge()).onErrorComplete() : account.release(outcome);
    }

    @SuppressWarnings("CheckReturnValue") // The command is sent at once, and nobody waits for the reply.
    void failQuietly(Throwable failure) {
        fail(failure, false);
    }

    /**
     * The client has left. A stream is stopped and billed for what it had used. An unstreamed call cannot be stopped,
     * so it runs on and books itself.
     */
    @SuppressWarnings("CheckReturnValue") // The command is sent at once, and nobody waits for the reply.
    void abandon() {
        if (dialogue != null && !request.streamed()) {
            return;
        }
        Outcome outcome = outcome(CallStatus.CANCELLED, CLIENT_CLOSED, null);
        if ((sent && !refused) || meter.hasUsage()) {
            account.settle(outcome, charge());
        } else {
            account.release(outcome);
        }
    }

    private Charge charge() {
        return meter.charge(route.pricing(), request.demand().prompt(), reserved);
    }

    private Outcome outcome(CallStatus status, int httpStatus, @Nullable ErrorCode error) {
        return new Outcome(
                status,
                httpStatus,
                error == null ? null : error.wireName(),
                exchange.elapsedMillis(),
                providerRequestId);
    }
}
