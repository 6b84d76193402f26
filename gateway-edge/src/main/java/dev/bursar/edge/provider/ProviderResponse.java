package dev.bursar.edge.provider;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.io.ByteArrayOutputStream;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

public record ProviderResponse(int status, Headers headers, Flux<byte[]> body) {
    private static final int MAX_BODY_BYTES = 64 * 1024 * 1024;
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

    public Mono<byte[]> wholeBody() {
        return body.collect(ByteArrayOutputStream::new, (whole, chunk) -> {
                    if (whole.size() + chunk.length > MAX_BODY_BYTES) {
                        throw new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's answer is larger than 64 MB.");
                    }
                    whole.writeBytes(chunk);
                })
                .map(ByteArrayOutputStream::toByteArray);
    }
}
