package dev.bursar.edge.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.call.CallContext;
import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.protocol.CallKind;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.routing.RouteTree;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.model.ModelType;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.routing.ConfigNode;
import dev.bursar.kernel.secret.Sha256;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** One call's dealings with the cache. An answer is filed under the target that gave it, so only a call that may go there finds it. */
public final class CacheUse {
    private static final int USUAL_MAX_AGE_SECONDS = 86_400;
    private static final double USUAL_THRESHOLD = 0.95;
    private static final Set<CallKind> NEVER_CACHED =
            EnumSet.of(CallKind.COUNTING, CallKind.SPEECH, CallKind.TRANSCRIPTION);

    private final AnswerCache cache;
    private final CallContext context;
    private final List<Target> targets;
    private final BiFunction<String, String, Mono<byte[]>> embedder;
    private volatile @Nullable Asking asking;
    private volatile float @Nullable [] vector;

    /** @param cost what the answer cost when it was made */
    public record Hit(Target target, Tape tape, Trail.CacheStatus status, Money cost) {}

    /** @param embedder takes a model and a text, and gives an answer in OpenAI's shape */
    public CacheUse(
            AnswerCache cache, CallContext context, RouteTree tree, BiFunction<String, String, Mono<byte[]>> embedder) {
        this.cache = cache;
        this.context = context;
        this.embedder = embedder;
        this.targets =
                NEVER_CACHED.contains(context.kind()) || context.incoming().formType() != null
                        ? List.of()
                        : tree.targets()
                                .filter(target -> target.options().cache() != null)
                                .toList();
    }

    public Mono<Hit> find() {
        if (targets.isEmpty()) {
            return Mono.empty();
        }
        Incoming incoming = context.incoming();
        Optional<String> model = targets.stream()
                .flatMap(target -> embeddingModelOf(target).stream())
                .findFirst();
        return context.exchange()
                .computeAndRelease(incoming.body().length, () -> Asking.of(incoming.body(), model.isPresent()))
                .flatMap(asked -> {
                    asking = asked;
                    return firstHit(Trail.CacheStatus.HIT, target -> cache.find(keyOf(target, asked.whole())))
                            .switchIfEmpty(Mono.justOrEmpty(model).flatMap(name -> findLike(name, asked)));
                });
    }

    public Optional<Trail.CacheStatus> statusIfMissed() {
        return targets.isEmpty()
                ? Optional.empty()
                : Optional.of(isRefresh() ? Trail.CacheStatus.REFRESH : Trail.CacheStatus.MISS);
    }

    public Tape blankTape(Target target) {
        boolean records = !targets.isEmpty() && target.options().cache() != null;
        return new Tape(
                null, records ? new ChunkedBuffer(context.exchange().memory().newLease()) : null);
    }

    public void keep(Target target, Tape tape, ProviderKey key, Charge charge) {
        tape.recorded().ifPresent(answer -> {
            Asking asked = requireNonNull(asking);
            AnswerCache.Key own = keyOf(target, asked.whole());
            Duration maxAge = Duration.ofSeconds(
                    requireNonNullElse(requireNonNull(target.options().cache()).maxAge(), USUAL_MAX_AGE_SECONDS));
            cache.put(
                    own, key.scrub(answer), context.streamed(), charge.amounts().costNanosUsd(), maxAge);
            float[] sense = vector;
            if (sense != null && embeddingModelOf(target).isPresent()) {
                cache.remember(keyOf(target, asked.rest()), sense, own);
            }
        });
    }

    /** If the question cannot be embedded, the call goes on as a miss. */
    private Mono<Hit> findLike(String model, Asking asked) {
        return Mono.justOrEmpty(asked.question())
                .flatMap(question -> embedder.apply(model, question))
                .onErrorComplete()
                .map(CacheUse::unitVectorIn)
                .filter(sense -> sense.length > 0)
                .flatMap(sense -> {
                    vector = sense;
                    return firstHit(Trail.CacheStatus.SEMANTIC_HIT, target -> {
                        BigDecimal threshold =
                                requireNonNull(target.options().cache()).threshold();
                        return cache.findLike(
                                keyOf(target, asked.rest()),
                                sense,
                                threshold == null ? USUAL_THRESHOLD : threshold.doubleValue());
                    });
                });
    }

    private Mono<Hit> firstHit(Trail.CacheStatus status, Function<Target, Optional<AnswerCache.Entry>> lookUp) {
        return isRefresh()
                ? Mono.empty()
                : Mono.justOrEmpty(targets.stream()
                        .flatMap(target -> lookUp
                                .apply(target)
                                .map(entry -> new Hit(target, new Tape(entry, null), status, entry.cost()))
                                .stream())
                        .findFirst());
    }

    private Optional<String> embeddingModelOf(Target target) {
        return Optional.ofNullable(target.options().cache())
                .filter(caching -> caching.mode() == ConfigNode.Likeness.SEMANTIC
                        && context.kind().modelType() == ModelType.CHAT)
                .map(ConfigNode.Caching::embeddingModel);
    }

    private boolean isRefresh() {
        return "true".equalsIgnoreCase(context.exchange().bursarText("cache-force-refresh"));
    }

    /** Only conversations can be recast, so other answers are filed by whether they were streamed. */
    private AnswerCache.Key keyOf(Target target, String request) {
        Exchange exchange = context.exchange();
        boolean recastable = context.kind().modelType() == ModelType.CHAT && context.kind() != CallKind.RESPONSES;
        Destination place = target.route().destination();
        byte[] setting = Json.STORAGE.writeValueAsBytes(Arrays.asList(
                request,
                context.call().endpoint(),
                recastable || context.streamed(),
                exchange.bursarText("cache-namespace"),
                context.directions().config(),
                target.options().branches(),
                place.credentialId(),
                place.upstreamModel(),
                target.options().overrides(),
                target.preset(),
                exchange.headersNamed(target.options().forwardHeaders()),
                exchange.headersNamed(List.of("anthropic-beta"))));
        return new AnswerCache.Key(
                context.caller().access().tenantId(), context.call().workspaceId(), Sha256.hexOf(setting));
    }

    private static float[] unitVectorIn(byte[] answer) {
        double[] values = Trees.readOrMissing(answer)
                .at("/data/0/embedding")
                .valueStream()
                .mapToDouble(value -> value.asDouble(0))
                .toArray();
        double length =
                Math.sqrt(DoubleStream.of(values).map(value -> value * value).sum());
        float[] unit = new float[length > 0 ? values.length : 0];
        for (int index = 0; index < unit.length; index++) {
            unit[index] = (float) (values[index] / length);
        }
        return unit;
    }
}
