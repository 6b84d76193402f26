package dev.bursar.edge.call;

import dev.bursar.edge.cache.Tape;
import dev.bursar.edge.metering.BillingRules.Basis;
import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.metering.Grant;
import dev.bursar.edge.metering.LimitHeaders;
import dev.bursar.edge.metering.Tokens;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.money.Money;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One attempt with one provider, or the replay of a cached response, and what it has used. */
final class Attempt {
    /** Of an image or of speech that never came, this part of the largest possible one is assumed. */
    private static final int UNSEEN_OUTPUT_DIVISOR = 4;

    private static final String OUTPUT_LIMIT_HEADER = "x-bursar-max-output-tokens";
    private static final List<String> REQUEST_ID_HEADERS = List.of("x-request-id", "request-id", "x-amzn-requestid");

    private final Exchange exchange;
    private final Target target;
    private final Link link;
    private final Dialogue dialogue;
    private final ProviderCalls providers;
    private final Tape tape;
    private final AttemptProgress progress;
    private volatile Grant grant = Grant.NOTHING;
    private volatile @Nullable String providerRequestId;
    private volatile Set<String> passedHeaders = Set.of();
    private volatile boolean keyLacksScope;

    Attempt(Exchange exchange, Target target, Link link, Dialogue dialogue, ProviderCalls providers, Tape tape) {
        this.exchange = exchange;
        this.target = target;
        this.link = link;
        this.dialogue = dialogue;
        this.providers = providers;
        this.tape = tape;
        this.progress = new AttemptProgress(link.meter());
    }

    Exchange exchange() {
        return exchange;
    }

    Target target() {
        return target;
    }

    Link link() {
        return link;
    }

    Dialogue dialogue() {
        return dialogue;
    }

    Tape tape() {
        return tape;
    }

    @Nullable
    String providerRequestId() {
        return providerRequestId;
    }

    Mono<Void> promptCounted() {
        return grant.promptCounted();
    }

    AttemptProgress progress() {
        return progress;
    }

    /** A replay that passes through has the first answer's id, which may have been deleted since. */
    boolean repeatsAnId() {
        return tape.isReplay() && dialogue instanceof PassThrough;
    }

    /** Whether the provider has made output, which is then not asked for a second time. */
    boolean hasProduced() {
        return progress.stage().compareTo(Stage.PRODUCING) >= 0;
    }

    /** Whether Bursar's own output limit may have cut the answer short. */
    boolean wasCutShort(Charge charge) {
        return grant.outputLimit() != null && charge.tokens().output() >= grant.outputLimit();
    }

    /** A stream's headers go before its charge is known, so they count its hold instead. */
    Mono<Outbound> begin(Grant granted, boolean streamed) {
        grant = granted;
        exchange.removeHeaders(name -> name.equals(OUTPUT_LIMIT_HEADER)
                || name.startsWith("x-ratelimit-")
                || name.equals("x-bursar-demo")
                || name.equals("content-type"));
        exchange.setHeader("x-bursar-provider", link.route().provider().name());
        exchange.setHeader(
                "x-bursar-upstream-model", link.route().upstreamModel().strip());
        if (link.route().isDemo()) {
            exchange.setHeader("x-bursar-demo", "true");
        }
        if (streamed) {
            LimitHeaders.ofAnswer(granted.rooms(), granted.reserved(), link.startedAt(), exchange::setHeader);
        }
        Integer limit = granted.outputLimit();
        if (limit != null) {
            exchange.setHeader(OUTPUT_LIMIT_HEADER, limit.toString());
            link.note("set the output limit to " + limit);
        }
        return exchange.compute(
                exchange.memory().outbound(),
                exchange.takenBytes(),
                () -> withHeaders(PlatformKeyGuard.checked(link.route(), dialogue.request(limit))));
    }

    private Outbound withHeaders(Outbound outbound) {
        Map<String, String> forwarded = link.route().isPlatform()
                ? Map.of()
                : exchange.headersNamed(target.options().forwardHeaders());
        passedHeaders = Stream.concat(
                        forwarded.keySet().stream(),
                        outbound.headerNames().stream()
                                .filter(name -> name.startsWith("anthropic-") && !name.equals("anthropic-version")))
                .collect(Collectors.toSet());
        return outbound.with(forwarded);
    }

    Refusal timedOut(Duration after) {
        return new Refusal(
                ErrorCode.PROVIDER_TIMEOUT, "The provider did not answer within " + after.toMillis() + " ms.");
    }

    /** Calls the provider. The reader sees only a successful response; any other becomes the failure. */
    <T> Flux<T> send(Outbound outbound, Function<ProviderResponse, Publisher<T>> reader) {
        if (tape.isReplay()) {
            return Flux.defer(() -> reader.apply(tape.play()));
        }
        return providers
                .send(link, outbound, progress::sending, given -> {
                    ProviderResponse response = progress.watch(given);
                    providerRequestId = REQUEST_ID_HEADERS.stream()
                            .flatMap(name -> response.headers().printable(name).stream())
                            .findFirst()
                            .map(link.key()::scrub)
                            .orElse(null);

                    if (!response.isOk()) {
                        return response.smallJson(exchange, body -> {
                                    ProviderError error = new ProviderError(response.status(), body);
                                    keyLacksScope = error.isMissingScope();
                                    return error.toFailure(response.headers(), link.key());
                                })
                                .flatMap(Mono::error);
                    }
                    // The Gemini API can name the tier in this header alone.
                    response.headers().printable("x-gemini-service-tier").ifPresent(link.meter()::servedAt);
                    if (dialogue.keepsContentType()) {
                        response.headers()
                                .printable("content-type")
                                .ifPresent(type -> exchange.setHeader("content-type", type));
                    }
                    return reader.apply(tape.recording(response));
                })
                .onErrorMap(failure -> PlatformKeyGuard.discreet(link.route(), failure));
    }

    void showCost(Charge charge) {
        LimitHeaders.ofAnswer(grant.rooms(), charge.amounts(), link.startedAt(), exchange::setHeader);

        Money cost = charge.costNanosUsd();
        if (cost == null) {
            exchange.setHeader("x-bursar-unpriced", "true");
        }
        exchange.setHeader(Exchange.COST_HEADER, Long.toString(cost == null ? 0 : cost.nanos()));
    }

    /** Tells the credential what its provider has made of its key. */
    Mono<Void> reportKey(@Nullable ErrorCode error) {
        if (error == ErrorCode.CREDENTIAL_REJECTED) {
            return providers.reports().rejected(link, provesKeyInvalid(progress.refusedWith()), exchange.loop());
        }
        return error == null && !tape.isReplay() ? providers.reports().accepted(link, exchange.loop()) : Mono.empty();
    }

    /** A 403 may be about one model or one prompt, and a header can name an account that the key is not in. */
    private boolean provesKeyInvalid(int status) {
        return (status == 400 || status == 401) && passedHeaders.isEmpty() && !keyLacksScope;
    }

    boolean mayBeCallersFault(Miss miss) {
        if (miss.error().code() == ErrorCode.CREDENTIAL_REJECTED) {
            return !provesKeyInvalid(miss.status());
        }
        boolean unreadable = progress.stage() == Stage.BEGUN
                && miss.getCause() instanceof Refusal refusal
                && refusal.code() == ErrorCode.PROVIDER_ERROR;
        return CallerFaults.mayHaveCaused(
                miss.error(),
                new CallerFaults.Circumstances(
                        progress.isFlowing() || unreadable,
                        miss.status(),
                        target.timeout().compareTo(link.route().timeout()) < 0,
                        link.meter().asksForTier(),
                        passedHeaders));
    }

    /** Null if the attempt is free on that basis. */
    @Nullable
    Charge chargeOn(Basis basis) {
        return switch (basis) {
            case NONE, FREE -> null;
            case ESTIMATE -> estimateWithin(grant.reserved());
            case COUNT -> count();
        };
    }

    Charge count() {
        return tape.isReplay()
                ? Charge.NONE
                : link.meter().charge(link.route().pricing(), grant.reserved().tokens(), true);
    }

    Charge estimateWithin(Amounts reserved) {
        return link.meter()
                .charge(link.route().pricing(), reserved.tokens(), false)
                .asEstimate();
    }

    /** Stops the attempt where it is. Output that the provider made but Bursar could not read is guessed. */
    Stage close() {
        Stage stage = progress.close();
        if (stage == Stage.JUST_SENT || stage == Stage.SENT || stage == Stage.BEGUN) {
            link.meter()
                    .guessUnseenOutput(
                            grant.outputIsFixed()
                                    ? grant.reserved().tokens().output() / UNSEEN_OUTPUT_DIVISOR
                                    : Tokens.guessFromBytes(progress.receivedBytes()));
        }
        return stage;
    }
}
