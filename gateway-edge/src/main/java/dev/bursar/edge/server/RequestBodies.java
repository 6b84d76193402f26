package dev.bursar.edge.server;

import static java.util.Objects.requireNonNullElse;

import com.github.luben.zstd.ZstdInputStream;
import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.Memory;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.io.ByteArrayInputStream;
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
    private static final int INFLATE_BYTES = 16 * 1024;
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
        Lease lease = exchange.memory().body();
        return read(exchange, lease)
                .flatMap(sent -> exchange.compute(encoding.equals("identity") ? sent.size() : MAX_BYTES, () -> {
                    byte[] body = lease.call(
                            () -> encoding.equals("identity") ? sent.drain() : inflate(sent.drain(), encoding));
                    lease.releaseAllBut(Memory.sizeOfArray(body.length));
                    exchange.noteContent(body.length);
                    return decoder.apply(body);
                }));
    }

    private static Mono<ChunkedBuffer> read(Exchange exchange, Lease lease) {
        ChunkedBuffer whole = new ChunkedBuffer(lease);
        return Mono.fromRunnable(
                        () -> whole.expect(exchange.request().getHeaders().getContentLength()))
                .thenMany(exchange.request().getBody())
                .map(RequestBodies::drain)
                .doOnNext(chunk -> append(whole, chunk, chunk.length))
                .then(Mono.just(whole))
                .timeout(
                        LONGEST_UPLOAD,
                        Mono.error(() ->
                                new Refusal(ErrorCode.REQUEST_TIMEOUT, "The body did not arrive within 2 minutes.")),
                        exchange.loop());
    }

    private static void append(ChunkedBuffer whole, byte[] chunk, int length) {
        if (whole.size() + length > MAX_BYTES) {
            throw tooLarge();
        }
        whole.write(chunk, 0, length);
    }

    private static byte[] drain(DataBuffer buffer) {
        byte[] bytes = new byte[buffer.readableByteCount()];
        DataBufferUtils.release(buffer.read(bytes));
        return bytes;
    }

    private static byte[] inflate(byte[] bytes, String encoding) {
        ChunkedBuffer inflated = new ChunkedBuffer(Memory.CURRENT);
        byte[] chunk = new byte[INFLATE_BYTES];
        try (InputStream stream = decompressing(new ByteArrayInputStream(bytes), encoding)) {
            for (int length = stream.read(chunk); length >= 0; length = stream.read(chunk)) {
                append(inflated, chunk, length);
            }
            return inflated.drain();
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
