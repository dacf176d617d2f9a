package io.meanmesh.coordinator.http;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.view.Controls;
import io.meanmesh.coordinator.view.RunView;
import io.meanmesh.proto.tcp.Address;
import io.meanmesh.proto.tcp.TcpNetwork;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The web server, on a thread of its own, so that no browser can hold up the averaging. */
@SuppressWarnings("FutureReturnValueIgnored")
public final class WebServer implements AutoCloseable {
    private static final int MAX_CONNECTIONS = 128;
    private static final int MAX_BODY_BYTES = 4096;

    private final EventLoopGroup thread = TcpNetwork.threads(1, "http");
    private final EventStreams streams;
    private final Address address;
    private final boolean secure;

    /**
     * Who may connect, and how.
     *
     * @param token null to serve this machine alone
     * @param certificate with its key, PEM files for TLS; both null for plain HTTP
     */
    public record Access(
            Address address,
            @Nullable String token,
            @Nullable Path certificate,
            @Nullable Path key) {
        public Access {
            if (token == null && !address.loopback()) {
                throw new BadSettingException("--http " + address + " can be reached from other machines, so it needs a"
                        + " token. Put one in a file, and give --http-token-file FILE.");
            }
            if (token != null && !token.matches("[\\w.~+/=-]{12,200}")) {
                throw new BadSettingException("The HTTP token must be 12 to 200 letters, digits and ._~+/=- signs."
                        + " \"openssl rand -hex 16\" makes a good one.");
            }
            if ((certificate == null) != (key == null)) {
                throw new BadSettingException("--http-certificate and --http-key go together.");
            }
        }
    }

    /**
     * Starts serving. Throws IOException if the address is taken.
     *
     * @param store where past runs are; null if there is none
     */
    public WebServer(Access access, RunView view, Controls controls, @Nullable Path store) throws IOException {
        SslContext tls = tls(access);
        secure = tls != null;
        streams = new EventStreams(view);
        AccessControl accessControl = new AccessControl(access.address().host(), access.token(), secure);
        Routes routes = new Routes(view, controls, store);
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
                                        new HttpConnection(accessControl, routes, streams));
                    }
                })
                .bind(access.address().resolve())
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            thread.shutdownGracefully(0, 0, TimeUnit.SECONDS);
            throw new IOException(
                    "Cannot serve HTTP at " + access.address() + ": "
                            + Objects.requireNonNullElse(bound.cause().getMessage(), "no such address")
                            + ". Choose another with --http HOST:PORT; port 0 takes any free one.",
                    bound.cause());
        }
        address = new Address(
                access.address().host(), ((InetSocketAddress) bound.channel().localAddress()).getPort());
        thread.scheduleWithFixedDelay(() -> streams.push(false), 0, EventStreams.PUSH_MILLIS, TimeUnit.MILLISECONDS);
    }

    private static @Nullable SslContext tls(Access access) {
        if (access.certificate() == null || access.key() == null) {
            return null;
        }
        try {
            return SslContextBuilder.forServer(
                            access.certificate().toFile(), access.key().toFile())
                    .build();
        } catch (IOException | IllegalArgumentException e) {
            throw new BadSettingException("Cannot use " + access.certificate() + " and " + access.key()
                    + " for HTTPS. They must be a certificate and its PKCS#8 key, as PEM files.");
        }
    }

    /** Where the dashboard is. */
    public String url() {
        boolean everywhere = Set.of("", "0.0.0.0", "::").contains(address.host());
        return (secure ? "https://" : "http://") + (everywhere ? new Address("localhost", address.port()) : address)
                + "/";
    }

    /** Tells subscribers how the run ended, and closes. */
    @Override
    public void close() {
        thread.submit(() -> streams.push(true)).awaitUninterruptibly();
        thread.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
