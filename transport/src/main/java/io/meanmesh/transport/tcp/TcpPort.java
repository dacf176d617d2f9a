package io.meanmesh.transport.tcp;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.host.SystemClock;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One endpoint's sockets. All of its links and timers share one event loop, so it needs no locks. */
@SuppressWarnings("FutureReturnValueIgnored") // What comes of a close shows as the channel's end.
public final class TcpPort implements Dialer {
    private static final int BACKLOG = 4096;
    private static final int CONNECT_MILLIS = 10_000;

    /**
     * A name server that does not answer holds a look-up for many seconds, which the links' own thread cannot spare.
     */
    private static final Executor RESOLVER = Executors.newCachedThreadPool(new DefaultThreadFactory("resolver", true));

    private final EventLoop loop;
    private final @Nullable Tls tls;
    private final int maxLinks;
    private final Consumer<String> onRefusal;
    private final FrameCounter counter;
    private final ChannelGroup channels;
    private @Nullable Endpoint endpoint;
    private volatile boolean closed;

    TcpPort(EventLoop loop, @Nullable Tls tls, int maxLinks, Consumer<String> onRefusal, FrameCounter counter) {
        this.counter = counter;
        this.loop = loop;
        this.tls = tls;
        this.maxLinks = maxLinks;
        this.onRefusal = onRefusal;
        channels = new DefaultChannelGroup(loop, true);
    }

    /** Hands the links that this port dials to an endpoint. */
    public void serve(Endpoint target) {
        endpoint = target;
    }

    /**
     * Hands all links, opened from either side, to an endpoint.
     *
     * @return the address, with the port that the system chose in place of 0
     */
    public Address listen(Address address, Endpoint target) throws IOException {
        serve(target);
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_BACKLOG, BACKLOG)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .handler(new ChannelInboundHandlerAdapter() {
                    @Override
                    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                        onRefusal.accept(TcpLink.describe(cause));
                    }
                })
                .childHandler(initializer(channel -> accept(channel, target)))
                .bind(address.resolve())
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "Cannot listen at " + address + ": " + TcpLink.describe(bound.cause()) + ".", bound.cause());
        }
        channels.add(bound.channel());
        return new Address(address.host(), ((InetSocketAddress) bound.channel().localAddress()).getPort());
    }

    /** Timers on the endpoint's thread, which end with the port. */
    public Clock clock(Consumer<Throwable> onCrash) {
        return new SystemClock(loop, onCrash, () -> !closed);
    }

    @Override
    public Link dial(String address, Predicate<Credentials> expected) {
        TcpLink link = new TcpLink(Objects.requireNonNull(endpoint, "listen before dialling"), tls, expected, counter);
        Address remote = Address.parse(address).orElse(null);
        // Failures come later, so that the caller has the link before it hears of its end.
        if (remote == null) {
            loop.execute(() -> link.end("\"" + address + "\" is not HOST:PORT"));
            return link;
        }
        if (remote.host().isEmpty()) {
            connect(link, address, new InetSocketAddress(InetAddress.getLoopbackAddress(), remote.port()));
        } else if (NetUtil.isValidIpV4Address(remote.host()) || NetUtil.isValidIpV6Address(remote.host())) {
            connect(link, address, remote.resolve());
        } else {
            CompletableFuture.supplyAsync(remote::resolve, RESOLVER)
                    .thenAcceptAsync(resolved -> connect(link, address, resolved), loop);
        }
        return link;
    }

    private void connect(TcpLink link, String address, InetSocketAddress remote) {
        if (remote.isUnresolved()) {
            loop.execute(() -> link.end(Address.UNRESOLVED));
            return;
        }
        new Bootstrap()
                .group(loop)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
                .handler(initializer(link::attach))
                .connect(remote)
                .addListener(connecting -> {
                    if (!connecting.isSuccess() && !loop.isShuttingDown()) {
                        loop.execute(() ->
                                link.end("cannot reach " + address + ": " + TcpLink.describe(connecting.cause())));
                    }
                });
    }

    /** The thread of its links and timers. */
    public EventLoop loop() {
        return loop;
    }

    public boolean isOpen() {
        return !closed;
    }

    /** Closes the listener and every link, for good. */
    public void close() {
        closed = true;
        channels.close();
    }

    private void accept(Channel channel, Endpoint target) {
        if (channels.size() > maxLinks) {
            onRefusal.accept("there are " + maxLinks + " already, which is the limit");
            channel.close();
        } else {
            new TcpLink(target, tls, null, counter).attach(channel);
        }
    }

    private ChannelInitializer<Channel> initializer(Consumer<Channel> setUp) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                setUp.accept(channel);
                channels.add(channel);
            }
        };
    }
}
