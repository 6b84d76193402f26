package dev.bursar.edge.cache;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.provider.ProviderResponse;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/** A provider's answer as it came. The cache keeps this, and not the client's, so that a replay takes the same steps as a call. */
public final class Tape {
    private static final int MOST_BYTES = 2 * 1024 * 1024;

    private final AnswerCache.@Nullable Entry played;
    private volatile @Nullable ChunkedBuffer recorded;

    /** @param recorded null if it is not to record */
    Tape(AnswerCache.@Nullable Entry played, @Nullable ChunkedBuffer recorded) {
        this.played = played;
        this.recorded = recorded;
    }

    public boolean isReplay() {
        return played != null;
    }

    /** Whether it has a stream for a client that wants one piece, or the reverse. */
    public boolean needsRecasting(boolean streamed) {
        return played != null && played.streamed() != streamed;
    }

    public ProviderResponse play() {
        return new ProviderResponse(
                200,
                ProviderResponse.Headers.NONE,
                Flux.just(requireNonNull(played).answer()));
    }

    public ProviderResponse recording(ProviderResponse response) {
        return recorded == null
                ? response
                : new ProviderResponse(
                        response.status(), response.headers(), response.body().doOnNext(this::add));
    }

    /** Empty if it was not recording, or the answer was too long or found no room. */
    Optional<byte[]> recorded() {
        return Optional.ofNullable(recorded).map(ChunkedBuffer::drain);
    }

    private void add(byte[] chunk) {
        ChunkedBuffer bytes = recorded;
        if (bytes != null && (bytes.size() + chunk.length > MOST_BYTES || !bytes.tryWrite(chunk, chunk.length))) {
            recorded = null;
            bytes.clear();
        }
    }
}
