package io.meanmesh.simulator;

import com.sun.management.UnixOperatingSystemMXBean;
import io.meanmesh.agent.Agent;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.Framing;
import io.meanmesh.simulator.packets.Dialect;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.FrameCounter;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Sockets on this machine's loopback interface, for one run. Any failure of them ends it. */
public final class Loopback implements AutoCloseable {
    /** Open files that the JVM and the run's own outputs may need. */
    private static final int SPARE_FILES = 64;

    private final TcpNetwork network;
    private final RunContext context;
    private volatile boolean countsStartup = true;

    public Loopback(RunContext context, int threads) {
        network = new TcpNetwork(threads);
        this.context = context;
    }

    /** The only link is a wire to a border node, which costs nothing beside its radio. */
    public void countNothing() {
        countsStartup = false;
    }

    public TcpPort port() {
        return network.port(
                null, Integer.MAX_VALUE, problem -> crash(new RunFailedException("A connection failed: " + problem)));
    }

    public FrameCounter frames() {
        return network.counter();
    }

    public Clock clock(TcpPort port) {
        return port.clock(this::crash);
    }

    public void crash(Throwable cause) {
        context.completion().completeExceptionally(cause);
    }

    /** Returns the HOST:PORT. */
    public String listen(TcpPort port, Endpoint endpoint) {
        try {
            return port.listen(new Address(InetAddress.getLoopbackAddress().getHostAddress(), 0), guarded(endpoint))
                    .toString();
        } catch (IOException e) {
            throw new RunFailedException(String.valueOf(e.getMessage()), e);
        }
    }

    public void await() {
        context.completion().exceptionally(failure -> Traffic.NONE).join();
    }

    @Override
    public void close() {
        network.close();
        context.setFrames(frames().sentFrames());
    }

    /**
     * Counts the start-up's frames as they arrive. Ends the run if a state machine runs out of memory, or an agent
     * cannot reach the coordinator to say so.
     */
    private Endpoint guarded(Endpoint endpoint) {
        return new Endpoint() {
            /** An agent's first link is the one to the coordinator. */
            private @Nullable Link first;

            private final Map<Link, Framing> framings = new WeakHashMap<>();

            @Override
            public void received(Link link, byte[] frame) {
                first = first == null ? link : first;
                Dialect dialect = endpoint instanceof Agent
                        ? link.equals(first) ? Dialect.TO_AGENT : Dialect.TO_PEER
                        : Dialect.TO_COORDINATOR;
                if (countsStartup && context.startup().includes(dialect, frame)) {
                    context.startup()
                            .add(framings.computeIfAbsent(link, key -> new Framing())
                                    .count(frame));
                }
                try {
                    endpoint.received(link, frame);
                } catch (VirtualMachineError e) {
                    crash(e);
                }
            }

            @Override
            public void closed(Link link, @Nullable String problem) {
                if (problem != null && first == null && endpoint instanceof Agent) {
                    crash(new RunFailedException("A connection failed: " + problem));
                }
                endpoint.closed(link, problem);
            }
        };
    }

    /**
     * Shares the limit on open files among the agents. Each has a listener and two ends of a control connection, and
     * two ends for each link that it opens. One link more is allowed for, as it takes a moment to close one.
     */
    public static int maxLinks(int nodes) {
        if (!(ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system)) {
            return Environment.DEFAULT_MAX_LINKS;
        }
        long used = system.getOpenFileDescriptorCount() + SPARE_FILES;
        long links = ((system.getMaxFileDescriptorCount() - used) / nodes - 3) / 2 - 1;
        if (links < 1) {
            throw new RunFailedException(nodes + " agents in one process need about " + (7L * nodes + used)
                    + " open files, but the limit is " + system.getMaxFileDescriptorCount()
                    + ". Raise it with \"ulimit -n " + Long.highestOneBit(14L * nodes + 2 * used)
                    + "\", or use simulate.");
        }
        return (int) Math.min(Environment.DEFAULT_MAX_LINKS, links);
    }
}
