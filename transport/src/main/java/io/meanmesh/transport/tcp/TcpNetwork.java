package io.meanmesh.transport.tcp;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The threads behind a process's {@link TcpPort}s. Closing it closes their sockets. */
public final class TcpNetwork implements AutoCloseable {
    private final EventLoopGroup group;
    private final FrameCounter counter = new FrameCounter();

    public TcpNetwork(int threads) {
        group = threads(threads, "meanmesh");
    }

    /** Event loops that do not keep the process alive. */
    public static EventLoopGroup threads(int count, String name) {
        // Netty only names channels by this, but warns if it finds no network card to take it from.
        System.getProperties().putIfAbsent("io.netty.machineId", "02:00:00:00:00:00");
        return new MultiThreadIoEventLoopGroup(count, new DefaultThreadFactory(name, true), NioIoHandler.newFactory());
    }

    /**
     * A new port.
     *
     * @param tls null for plain TCP
     * @param maxLinks beyond so many, it accepts no more
     * @param onRefusal is told why a connection could not be accepted, as with too many open files
     */
    public TcpPort port(@Nullable Tls tls, int maxLinks, Consumer<String> onRefusal) {
        return new TcpPort(group.next(), tls, maxLinks, onRefusal, counter);
    }

    public FrameCounter counter() {
        return counter;
    }

    @Override
    public void close() {
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
