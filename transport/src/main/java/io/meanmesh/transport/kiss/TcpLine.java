package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.tcp.Address;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A modem at a TCP port. */
@SuppressWarnings("FutureReturnValueIgnored") // What comes of a write or a close shows as the channel's end.
public final class TcpLine implements ModemLine {
    private static final int CONNECT_MILLIS = 10_000;

    private final Address address;
    private final EventLoop loop;
    private final Clock clock;

    /** The clock's timers must run on the loop. */
    public TcpLine(Address address, EventLoop loop, Clock clock) {
        this.address = address;
        this.loop = loop;
        this.clock = clock;
    }

    @Override
    public Connection open(Listener listener) {
        Socket socket = new Socket(listener);
        // A name server that does not answer holds a look-up for many seconds.
        Thread resolver = new Thread(
                () -> {
                    InetSocketAddress remote = address.resolve();
                    clock.after(0, () -> socket.connect(remote));
                },
                "modem-resolver");
        resolver.setDaemon(true);
        resolver.start();
        return socket;
    }

    @Override
    public String toString() {
        return address.toString();
    }

    /** Without the address that Netty appends. */
    private static String describe(Throwable failure) {
        return Objects.requireNonNullElse(failure.getMessage(), "the connection has failed")
                .replaceFirst(": .*", "")
                .toLowerCase(Locale.ROOT);
    }

    private final class Socket extends SimpleChannelInboundHandler<ByteBuf> implements Connection {
        private final Listener listener;
        private @Nullable Channel channel;
        private boolean isClosed;

        Socket(Listener listener) {
            this.listener = listener;
        }

        void connect(InetSocketAddress remote) {
            if (remote.isUnresolved()) {
                end(Address.UNRESOLVED);
            }
            if (isClosed) {
                return;
            }
            ChannelFuture connecting = new Bootstrap()
                    .group(loop)
                    .channel(NioSocketChannel.class)
                    .option(ChannelOption.TCP_NODELAY, true)
                    .option(ChannelOption.SO_KEEPALIVE, true)
                    .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
                    .handler(this)
                    .connect(remote);
            channel = connecting.channel();
            connecting.addListener(done -> {
                if (!done.isSuccess()) {
                    end(describe(done.cause()));
                }
            });
        }

        @Override
        public void channelActive(ChannelHandlerContext context) {
            clock.after(0, listener::opened);
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, ByteBuf buffer) {
            byte[] bytes = ByteBufUtil.getBytes(buffer);
            // Through the clock, so that what the listener throws is not taken for the line's failure.
            clock.after(0, () -> listener.received(bytes));
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            end("it has closed the connection");
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            end(describe(cause));
        }

        @Override
        public void write(byte[] bytes) {
            if (channel != null && channel.isWritable()) {
                channel.writeAndFlush(Unpooled.wrappedBuffer(bytes));
            } else if (channel != null && channel.isActive()) {
                end("it takes no more bytes");
            }
        }

        @Override
        public void close() {
            isClosed = true;
            if (channel != null && channel.isOpen()) {
                // Or the system would go on trying to deliver a packet, which is stale by then.
                channel.config().setOption(ChannelOption.SO_LINGER, 0);
                channel.close();
            }
        }

        private void end(String problem) {
            if (!isClosed && !loop.isShuttingDown()) {
                close();
                clock.after(0, () -> listener.closed(problem));
            }
        }
    }
}
