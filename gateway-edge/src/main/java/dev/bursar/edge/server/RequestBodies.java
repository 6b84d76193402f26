package dev.bursar.edge.server;

import static java.util.Objects.requireNonNullElse;

import com.github.luben.zstd.ZstdInputStream;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Mono;

/** Reads a request's body within the limits on size and time, and undoes its compression. */
public final class RequestBodies {
    static final int MAX_BYTES = 32 * 1024 * 1024;
    private static final Duration LONGEST_UPLOAD = Duration.ofMinutes(2);
    /** As a power of two. A small body could otherwise ask for a huge window. */
    private static final int MAX_ZSTD_WINDOW = 25;

    private RequestBodies() {}

    public static <T> Mono<T> decode(Exchange exchange, Function<byte[], T> decoder) {
        HttpHeaders headers = exchange.request().getHeaders();
        if (headers.getContentLength() > MAX_BYTES) {
            return Mono.error(tooLarge());
        }
        String encoding = requireNonNullElse(headers.getFirst("content-encoding"), "identity")
                .strip()
                .toLowerCase(Locale.ROOT);
        return read(exchange)
                .flatMap(bytes -> exchange.compute(
                        encoding.equals("identity") ? bytes.length : MAX_BYTES,
                        () -> decoder.apply(inflate(bytes, encoding, exchange))));
    }

    private static Mono<byte[]> read(Exchange exchange) {
        return exchange.request()
                .getBody()
                .map(RequestBodies::drain)
                .collect(ByteArrayOutputStream::new, (whole, chunk) -> {
                    if (whole.size() + chunk.length > MAX_BYTES) {
                        throw tooLarge();
                    }
                    exchange.takeMemory(chunk.length);
                    whole.writeBytes(chunk);
                })
                .map(ByteArrayOutputStream::toByteArray)
                .timeout(
                        LONGEST_UPLOAD,
                        Mono.error(() ->
                                new Refusal(ErrorCode.REQUEST_TIMEOUT, "The body did not arrive within 2 minutes.")),
                        exchange.loop());
    }

    private static byte[] drain(DataBuffer buffer) {
        byte[] bytes = new byte[buffer.readableByteCount()];
        DataBufferUtils.release(buffer.read(bytes));
        return bytes;
    }

    private static byte[] inflate(byte[] bytes, String encoding, Exchange exchange) {
        if (encoding.equals("identity")) {
            return bytes;
        }
        try (InputStream stream = decompressing(new ByteArrayInputStream(bytes), encoding)) {
            byte[] inflated = stream.readNBytes(MAX_BYTES + 1);
            if (inflated.length > MAX_BYTES) {
                throw tooLarge();
            }
            exchange.takeMemory(inflated.length);
            return inflated;
        } catch (IOException corrupt) {
            throw new Refusal(ErrorCode.INVALID_REQUEST, "The body is not valid " + encoding + ".");
        }
    }

    private static InputStream decompressing(InputStream compressed, String encoding) throws IOException {
        return switch (encoding) {
            case "gzip", "x-gzip" -> new GZIPInputStream(compressed);
            case "deflate" -> new InflaterInputStream(compressed);
            case "zstd" -> new ZstdInputStream(compressed).setLongMax(MAX_ZSTD_WINDOW);
            default ->
                throw new Refusal(
                        ErrorCode.UNSUPPORTED_ENCODING,
                        "Content-Encoding must be gzip, deflate or zstd, or be left out.");
        };
    }

    private static Refusal tooLarge() {
        return new Refusal(ErrorCode.REQUEST_TOO_LARGE, "The body is larger than 32 MB, counted after decompression.");
    }
}
