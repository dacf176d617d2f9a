package io.meanmesh.transport.tcp;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;

/** Counts bytes next to the socket, under TLS, so that handshakes and record headers are counted too. */
final class ByteCounter extends ChannelDuplexHandler {
    long written;
    long read;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        read += ((ByteBuf) message).readableBytes();
        context.fireChannelRead(message);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // It is the promise.
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        written += ((ByteBuf) message).readableBytes();
        context.write(message, promise);
    }
}
