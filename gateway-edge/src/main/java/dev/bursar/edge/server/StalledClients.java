package dev.bursar.edge.server;

import dev.bursar.kernel.ledger.LedgerCommand;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.util.concurrent.TimeUnit;

/** Closes a connection whose client has taken nothing of a waiting answer for as long as a dead node's hold would last. */
final class StalledClients extends IdleStateHandler {
    StalledClients() {
        super(true, 0, LedgerCommand.HOLD_LIFETIME.toMillis() / 2, 0, TimeUnit.MILLISECONDS);
    }

    /** Netty's first notice comes whether or not a large write is making progress. */
    @Override
    protected void channelIdle(ChannelHandlerContext context, IdleStateEvent event) {
        Channel channel = context.channel();
        if (!event.isFirst()
                && channel.bytesBeforeUnwritable() < channel.config().getWriteBufferHighWaterMark()) {
            channel.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        }
    }
}
