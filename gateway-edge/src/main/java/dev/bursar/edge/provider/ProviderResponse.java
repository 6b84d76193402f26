package dev.bursar.edge.provider;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

public record ProviderResponse(int status, Headers headers, Flux<byte[]> body) {
    private static final int MAX_ANSWER_BYTES = 64 * 1024 * 1024;
    private static final int MAX_SMALL_BYTES = 2 * 1024 * 1024;
    private static final Pattern PRINTABLE = Pattern.compile("[ -~]{1,200}");

    public interface Headers {
        Headers NONE = name -> null;

        @Nullable
        String get(String name);

        /** The value, if it is safe to store and to send on. */
        default Optional<String> printable(String name) {
            return Optional.ofNullable(get(name)).filter(PRINTABLE.asMatchPredicate());
        }
    }

    public boolean isOk() {
        return status / 100 == 2;
    }

    /** @param whole where the body is collected */
    public Mono<ChunkedBuffer> wholeBody(ChunkedBuffer whole) {
        return upTo(MAX_ANSWER_BYTES, whole)
                .filter(read -> read.size() <= MAX_ANSWER_BYTES)
                .switchIfEmpty(Mono.error(
                        () -> new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's answer is larger than 64 MB.")));
    }

    /** An error or a list; a missing node if it is not JSON, or is too long to be either. */
    public Mono<JsonNode> smallJson() {
        return upTo(MAX_SMALL_BYTES, new ChunkedBuffer(Memory.UNCOUNTED))
                .map(whole -> Trees.readOrMissing(whole.drain()));
    }

    /** The same for a call, which is charged for it until the reader has made something small of it. */
    public <T> Mono<T> smallJson(Exchange exchange, Function<JsonNode, T> reader) {
        return Mono.using(
                exchange.memory()::newLease,
                lease -> upTo(MAX_SMALL_BYTES, new ChunkedBuffer(lease))
                        .flatMap(whole -> exchange.compute(
                                lease, whole.size(), () -> reader.apply(Trees.readOrMissing(whole.drain())))),
                Lease::close);
    }

    Mono<ChunkedBuffer> upTo(int maxBytes, ChunkedBuffer whole) {
        return body.takeUntil(chunk -> {
                    whole.writeBytes(chunk);
                    return whole.size() > maxBytes;
                })
                .then(Mono.just(whole));
    }
}
