package io.meanmesh.console.http;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.OptionValues;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An HTTP server on a thread of its own, so that no client can hold up the averaging. */
@SuppressWarnings("FutureReturnValueIgnored")
public final class HttpServer implements AutoCloseable {
    private static final int MAX_CONNECTIONS = 128;
    private static final int MAX_BODY_BYTES = 4096;

    private final EventLoopGroup thread = TcpNetwork.threads(1, "http");
    private final Address address;

    /**
     * Starts serving. Throws IOException if the address is taken.
     *
     * @param token null to serve this machine alone
     * @param tls null for plain HTTP
     */
    public HttpServer(Address wanted, @Nullable String token, @Nullable SslContext tls, Router router)
            throws IOException {
        AccessControl access = new AccessControl(wanted.host(), token, tls != null);
        ChannelGroup open = new DefaultChannelGroup(thread.next());
        ChannelFuture bound = new ServerBootstrap()
                .group(thread)
                .channel(NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        if (open.size() >= MAX_CONNECTIONS) {
                            channel.close();
                            return;
                        }
                        open.add(channel);
                        if (tls != null) {
                            channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                        }
                        channel.pipeline()
                                .addLast(
                                        new HttpServerCodec(),
                                        new HttpObjectAggregator(MAX_BODY_BYTES),
                                        new HttpConnection(access, router));
                    }
                })
                .bind(wanted.resolve())
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            thread.shutdownGracefully(0, 0, TimeUnit.SECONDS);
            throw new IOException(
                    "Cannot serve HTTP at " + wanted + ": "
                            + Objects.requireNonNullElse(bound.cause().getMessage(), "no such address")
                            + ". Choose another with --http HOST:PORT; port 0 takes any free one.",
                    bound.cause());
        }
        address =
                new Address(wanted.host(), ((InetSocketAddress) bound.channel().localAddress()).getPort());
    }

    /** The value of an {@code --http} option: HOST:PORT, or a port on loopback. Empty for "off". */
    public static Optional<Address> parseOption(String value, Address example) {
        if (OptionValues.onOrOff(value).equals(Optional.of(OptionValues.Switch.OFF))) {
            return Optional.empty();
        }
        return Optional.of(Address.parse(value.matches("\\d+") ? "127.0.0.1:" + value : value)
                .orElseThrow(() -> new BadSettingException("--http is HOST:PORT, such as " + example + ".")));
    }

    /** Writes to a stream that a {@link Router} has begun. */
    public static void write(Channel stream, byte[] events) {
        stream.writeAndFlush(new DefaultHttpContent(Unpooled.wrappedBuffer(events)));
    }

    /** With the port that the system chose in place of 0. */
    public Address address() {
        return address;
    }

    /** The one thread on which requests are answered. */
    public EventLoopGroup thread() {
        return thread;
    }

    @Override
    public void close() {
        thread.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
