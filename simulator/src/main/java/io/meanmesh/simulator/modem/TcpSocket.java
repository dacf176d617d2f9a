package io.meanmesh.simulator.modem;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A port on loopback. A new host replaces the last, as at many a serial server. */
@SuppressWarnings("FutureReturnValueIgnored") // Bytes that cannot be written are lost, as on a serial line.
final class TcpSocket implements Socket {
    private static final String LOOPBACK = "127.0.0.1";

    private final SimulatedModem modem;
    private final EventLoop loop;
    private int port;
    private @Nullable Channel server;
    private volatile @Nullable Channel host;

    /** @param port 0 for any */
    TcpSocket(SimulatedModem modem, EventLoop loop, int port) {
        this.modem = modem;
        this.loop = loop;
        this.port = port;
    }

    @Override
    public String address() {
        return LOOPBACK + ":" + port;
    }

    @Override
    public void open() throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childHandler(new ChannelInitializer<Channel>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        accept(channel);
                    }
                })
                .bind(LOOPBACK, port)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "Cannot listen at " + address() + ": " + bound.cause().getMessage() + ". Choose another --port.",
                    bound.cause());
        }
        server = bound.channel();
        port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }

    @Override
    public void close() {
        if (server != null) {
            server.close().awaitUninterruptibly();
            // Java frees the port only when the loop next selects.
            loop.schedule(() -> {}, 5, TimeUnit.MILLISECONDS).awaitUninterruptibly();
        }
        dropHost();
    }

    private void dropHost() {
        Channel last = host;
        if (last != null) {
            last.close();
        }
    }

    private void accept(Channel channel) {
        dropHost();
        host = channel;
        modem.setHost(bytes -> {
            if (channel.isWritable()) {
                channel.writeAndFlush(Unpooled.wrappedBuffer(bytes));
            }
        });
        channel.pipeline().addLast(new SimpleChannelInboundHandler<ByteBuf>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
                modem.fromHost(ByteBufUtil.getBytes(bytes));
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                context.close();
            }
        });
    }
}
