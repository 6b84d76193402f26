package dev.bursar.edge.server;

import dev.bursar.edge.memory.Lease;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import java.time.Duration;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.netty.Connection;
import reactor.netty.FutureMono;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Writes a response one slice at a time, each once the socket has taken the one before. The server's own writer would
 * queue over a hundred frames of any size for a client that does not read, and copy each outside the heap.
 */
final class ResponseWriter {
    private static final int SLICE_BYTES = 64 * 1024;

    /** While a client is behind, its provider's connection can have read this much ahead. */
    private static final int READ_AHEAD_BYTES = 512 * 1024;

    private final ServerHttpResponse response;
    private final HttpServerResponse nativeResponse;
    private final Channel channel;
    private final Lease lease;
    private final Scheduler loop;

    ResponseWriter(ServerHttpResponse response, Lease lease, Scheduler loop) {
        this.loop = loop;
        this.response = response;
        this.nativeResponse = ServerHttpResponseDecorator.getNativeResponse(response);
        this.channel = ((Connection) nativeResponse).channel();
        this.lease = lease;
    }

    Mono<Void> writeWhole(byte[] body) {
        if (body.length <= SLICE_BYTES) {
            return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
        }
        // The socket's copy of a slice is never refused: it is smaller than the body, which may be paid for.
        lease.adopt(SLICE_BYTES);
        return sendHeaders().then(write(body, 0));
    }

    Mono<Void> writeStream(Flux<byte[]> frames) {
        return frames.concatMap(
                        frame -> response.isCommitted()
                                ? writeFrame(frame)
                                : sendHeaders().then(writeFrame(frame)),
                        0)
                .then();
    }

    private Mono<Void> sendHeaders() {
        return Mono.defer(response::setComplete)
                .then(Mono.defer(() -> nativeResponse.sendHeaders().then()))
                .onErrorResume(failure -> hangUp());
    }

    /** The frame's maker charges for it only until it makes the next. */
    private Mono<Void> writeFrame(byte[] frame) {
        lease.releaseAllBut(0);
        lease.adopt(frame.length);
        return write(frame, READ_AHEAD_BYTES).doOnSuccess(done -> lease.releaseAllBut(0));
    }

    private Mono<Void> write(byte[] bytes, int whileWaiting) {
        return bytes.length <= SLICE_BYTES
                ? writeSlice(bytes, 0, whileWaiting)
                : Flux.range(0, (bytes.length - 1) / SLICE_BYTES + 1)
                        .concatMap(index -> yieldLoop().then(writeSlice(bytes, index * SLICE_BYTES, whileWaiting)), 0)
                        .then();
    }

    /** A pause, so that the loop's other connections get their turns between the slices of a fast reader. */
    private Mono<Long> yieldLoop() {
        return Mono.delay(Duration.ZERO, loop);
    }

    private Mono<Void> writeSlice(byte[] bytes, int start, int whileWaiting) {
        return Mono.defer(() -> {
            if (!channel.eventLoop().inEventLoop()) {
                // A write from another thread is only queued, which would look like a client that is behind.
                return yieldLoop().then(writeSlice(bytes, start, whileWaiting));
            }
            ChannelFuture written = channel.writeAndFlush(
                    Unpooled.wrappedBuffer(bytes, start, Math.min(SLICE_BYTES, bytes.length - start)));
            if (written.isSuccess()) {
                return Mono.empty();
            }
            if (whileWaiting > 0 && !lease.tryTake(whileWaiting)) {
                // A client that is behind cannot be sent an error either.
                return hangUp();
            }
            return FutureMono.from(written)
                    .onErrorResume(failure -> hangUp())
                    .doOnSuccess(done -> lease.release(whileWaiting));
        });
    }

    /** Closing the connection cancels the request, which is how a client's leaving is booked. */
    private Mono<Void> hangUp() {
        channel.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        return Mono.never();
    }
}
