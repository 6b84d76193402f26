package dev.bursar.edge.server;

import dev.bursar.edge.memory.Lease;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Map;
import reactor.netty.NettyPipeline;

/**
 * Charges for what the HTTP server holds before any key is known: headers, which take up to 3 MB once parsed, and
 * pipelined requests. A connection that finds no room is closed. The decoder never shrinks its buffer, so the
 * charge stays at its peak until the connection closes.
 */
final class ConnectionMemory {
    /** Ordinary requests stay below this, so that no flood can have them refused. */
    private static final long FREE_BYTES = 8 * 1024;

    /** The objects around one header or one piece of a body. */
    private static final long ENTRY_BYTES = 128;

    private static final long REQUEST_BYTES = 512;

    private final Lease lease;

    /** The size of each request that has no whole response yet, oldest first. */
    private final Deque<Long> unanswered = new ArrayDeque<>();

    private long unansweredBytes;
    private long peakBytes;

    /** Of the headers or trailers that the decoder is in the middle of. */
    private long unfinishedBytes;

    private int contentOfRead;

    private ConnectionMemory(Lease lease) {
        this.lease = lease;
    }

    static void install(Channel channel, Lease lease) {
        ConnectionMemory memory = new ConnectionMemory(lease);
        channel.pipeline().addBefore(NettyPipeline.HttpCodec, null, memory.new Reads());
        channel.pipeline().addAfter(NettyPipeline.HttpCodec, null, memory.new Messages());
        channel.closeFuture().addListener(closed -> lease.close());
    }

    private final class Reads extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            ByteBuf read = ((ByteBuf) message).retainedSlice();
            try {
                contentOfRead = 0;
                context.fireChannelRead(message);
                // The decoder does not say where a message ended. What follows it is at most all that was not content.
                unfinishedBytes += sizeOfHeaderLines(read, Math.max(0, read.readableBytes() - contentOfRead));
            } finally {
                read.release();
            }
            long more = Math.max(peakBytes, unfinishedBytes) - FREE_BYTES - lease.bytes();
            if (more > 0 && !lease.tryTake(more)) {
                context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
            }
        }
    }

    private final class Messages extends ChannelDuplexHandler {
        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            unfinishedBytes = 0;
            if (message instanceof HttpRequest request) {
                unanswered.add(0L);
                addToLatest(REQUEST_BYTES + request.uri().length() + sizeOf(request.headers()));
            }
            if (message instanceof HttpContent part) {
                contentOfRead += part.content().readableBytes();
                // The request whose turn it is charges for its own body.
                if (unanswered.size() > 1) {
                    addToLatest(ENTRY_BYTES + part.content().readableBytes());
                }
            }
            if (message instanceof LastHttpContent last && !unanswered.isEmpty()) {
                addToLatest(sizeOf(last.trailingHeaders()));
            }
            context.fireChannelRead(message);
        }

        @Override
        public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) throws Exception {
            boolean isInterim = message instanceof HttpResponse response
                    && response.status().codeClass() == HttpStatusClass.INFORMATIONAL;
            if (message instanceof LastHttpContent && !isInterim && !unanswered.isEmpty()) {
                unansweredBytes -= unanswered.remove();
            }
            super.write(context, message, promise);
        }
    }

    private void addToLatest(long bytes) {
        unanswered.add(unanswered.removeLast() + bytes);
        unansweredBytes += bytes;
        peakBytes = Math.max(peakBytes, unansweredBytes);
    }

    /** Each byte is held twice: in the decoder's buffer and in the header. */
    private static long sizeOfHeaderLines(ByteBuf read, int lastBytes) {
        long size = 2L * lastBytes;
        for (int index = read.writerIndex() - lastBytes; index < read.writerIndex(); index++) {
            size += read.getByte(index) == '\n' ? ENTRY_BYTES : 0;
        }
        return size;
    }

    private static long sizeOf(HttpHeaders headers) {
        long size = 0;
        for (Iterator<Map.Entry<CharSequence, CharSequence>> all = headers.iteratorCharSequence(); all.hasNext(); ) {
            Map.Entry<CharSequence, CharSequence> header = all.next();
            size += ENTRY_BYTES
                    + 2L * (header.getKey().length() + header.getValue().length());
        }
        return size;
    }
}
