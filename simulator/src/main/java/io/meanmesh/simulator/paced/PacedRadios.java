package io.meanmesh.simulator.paced;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.Loopback;
import io.meanmesh.simulator.RunContext;
import io.meanmesh.simulator.RunFailedException;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.Datagrams;
import io.meanmesh.simulator.field.SharedChannel;
import io.meanmesh.simulator.packets.StartupMeter;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.datagram.RadioSetup;
import io.meanmesh.transport.tcp.TcpPort;
import io.meanmesh.transport.udp.UdpRadio;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The radios of a cluster that runs on this machine: a simulated channel, or else UDP on loopback, where each packet
 * goes to its sender's neighbours in the topology.
 */
final class PacedRadios {
    private final Conditions conditions;
    private final long seed;
    private final Graph graph;

    /** Draws which datagrams are lost. */
    private final SplitMix random;

    /** Null for UDP. */
    private final @Nullable SharedChannel channel;

    /** A node's socket outlasts its agent, so that every packet that is sent arrives. */
    private final List<UdpRadio> sockets = new ArrayList<>();

    private final AtomicLong starts = new AtomicLong();
    private final AtomicLong udpBytes = new AtomicLong();
    private final StartupMeter startup;

    /** @param clock runs on the port's thread */
    PacedRadios(RunContext context, Conditions conditions, Loopback loopback, TcpPort port, Clock clock) {
        this.conditions = conditions;
        RunSetup setup = context.setup();
        seed = setup.method().seed();
        graph = setup.graph();
        random = new SplitMix(SplitMix.derive(seed, 'u'));
        startup = context.startup();
        channel = conditions.radio().collides()
                ? new SharedChannel(setup, conditions, clock, SharedChannel.Faults.NONE, context.packets())
                : null;
        if (channel != null) {
            loopback.countNothing();
        }
        try {
            while (channel == null && sockets.size() < setup.nodes()) {
                sockets.add(UdpRadio.loopback(
                        port.loop(),
                        loopback.frames(),
                        problem -> loopback.crash(new RunFailedException("A datagram failed: " + problem))));
            }
        } catch (IOException e) {
            throw new RunFailedException("Cannot open a UDP socket: " + e.getMessage(), e);
        }
    }

    /** For a node's new agent, which is deaf and mute once the test fails. */
    RadioSetup setup(int node, BooleanSupplier isOn) {
        return Datagrams.setup(
                channel == null ? udp(node, isOn) : channel.attach(node, isOn),
                node,
                SplitMix.derive(seed, node, starts.incrementAndGet()),
                null,
                conditions.gateway().orElseThrow() == node);
    }

    /** Empty for UDP. */
    Optional<SharedChannel> channel() {
        return Optional.ofNullable(channel);
    }

    /** A run's traffic, with what the radios have sent. The coordinator's connection counts only beside UDP. */
    Traffic counted(Traffic reported) {
        return channel != null
                ? channel.onAir(reported)
                : new Traffic(
                        reported.rounds(),
                        reported.messages(),
                        reported.descriptionBits(),
                        Byte.SIZE * udpBytes.get(),
                        reported.controlBits(),
                        reported.largestMessageBits(),
                        reported.frames());
    }

    /** The neighbours that a node's next datagram gets to, as a file of edges may give their chances. */
    private List<InetSocketAddress> drawTargets(int from) {
        Map<Edge, Double> deliveries =
                Objects.requireNonNull(conditions.datagrams()).deliveries();
        return IntStream.range(0, graph.degree(from))
                .map(index -> graph.neighbour(from, index))
                .filter(to -> random.nextDouble() < deliveries.getOrDefault(new Edge(from, to), 1.0))
                .mapToObj(to -> sockets.get(to).address())
                .toList();
    }

    private Radio udp(int node, BooleanSupplier isOn) {
        UdpRadio socket = sockets.get(node);
        return new Radio() {
            @Override
            public Traits traits() {
                return socket.traits();
            }

            @Override
            public void listen(Consumer<byte[]> receiver) {
                socket.listen(packet -> {
                    if (isOn.getAsBoolean()) {
                        receiver.accept(packet);
                    }
                });
            }

            @Override
            public void send(byte[] packet, Purpose purpose) {
                udpBytes.addAndGet(packet.length);
                startup.addPacket(packet.length);
                socket.setTargets(drawTargets(node));
                socket.send(packet, purpose);
            }
        };
    }
}
