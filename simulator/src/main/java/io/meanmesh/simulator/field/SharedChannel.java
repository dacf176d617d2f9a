package io.meanmesh.simulator.field;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.packets.PacketLog;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One radio channel, on which a packet reaches and disturbs its sender's neighbours. A node cannot hear while it sends.
 * Packets that overlap at a node are all lost there, unless one is 6 dB stronger than the others together, which needs
 * positions. docs/reference/radio.md says what the model leaves out.
 */
public final class SharedChannel {
    /** 6 dB. */
    private static final double CAPTURE = StrictMath.pow(10, 0.6);

    private final List<String> names;
    private final Conditions conditions;
    private final RadioModel model;
    private final Clock clock;
    private final SplitMix random;
    private final Faults faults;
    private final Log log;
    private final List<Antenna> antennas = new ArrayList<>();
    private long packets;
    private long collisions;
    private long retries;
    private long retryBits;
    private long peerBits;
    private long relayBits;

    /** What a field's faults do to packets. */
    public interface Faults {
        Faults NONE = new Faults() {};

        /** Whether a node's signal gets to another at all. */
        default boolean reaches(int from, int to) {
            return true;
        }

        /** Hands over a packet that has been received: once, twice, late, damaged or not at all. */
        default void deliver(int from, int to, byte[] packet, Consumer<byte[]> receiver) {
            receiver.accept(packet);
        }
    }

    /** Takes each packet as it begins. What it returns is told who has heard that. */
    @FunctionalInterface
    public interface Log {
        Consumer<List<Integer>> transmission(
                double seconds, int from, int bytes, double airSeconds, Radio.Purpose purpose);
    }

    /**
     * How one node's packets arrive at another.
     *
     * @param delivery 0 where they only disturb
     * @param power relative to that at 1 m
     */
    private record Path(int to, double delivery, double power) {}

    private static final class Antenna {
        final List<Path> paths = new ArrayList<>();
        final List<Reception> arriving = new ArrayList<>(2);
        final Airtime airtime = new Airtime();
        long sendingUntil;
        BooleanSupplier isOn = () -> false;
        Consumer<byte[]> receiver = packet -> {};
    }

    /** One packet at one node. */
    private static final class Reception {
        final Path path;
        final long start;
        final long end;

        /** Whether it could be received, and so sensed, if it were alone. */
        final boolean audible;

        /** The power of all that overlap it; infinite if the node itself has sent. */
        double interference;

        Reception(Path path, long start, long end, boolean audible) {
            this.path = path;
            this.start = start;
            this.end = end;
            this.audible = audible;
        }
    }

    /** @param clock counts from the run's start */
    public SharedChannel(RunSetup setup, Conditions conditions, Clock clock, Faults faults, PacketLog log) {
        this(setup.names(), setup.graph(), setup.method().seed(), conditions, clock, faults, log::transmission);
    }

    /** For radios that are part of no run. */
    public SharedChannel(
            List<String> names, Graph graph, long seed, Conditions conditions, Clock clock, Faults faults, Log log) {
        this.conditions = conditions;
        this.clock = clock;
        this.faults = faults;
        this.log = log;
        this.names = names;
        model = conditions.radio();
        random = new SplitMix(SplitMix.derive(seed, 'c'));
        double interference = Objects.requireNonNull(conditions.datagrams()).interference();
        for (int from = 0; from < names.size(); from++) {
            Antenna antenna = new Antenna();
            for (int to = 0; to < names.size(); to++) {
                double metres = conditions.metres(from, to);
                boolean reaches = graph.joins(from, to);
                if (reaches || (to != from && interference > 0 && metres <= interference)) {
                    antenna.paths.add(new Path(
                            to,
                            reaches ? conditions.delivery(from, to) : 0,
                            StrictMath.pow(10, -RadioModel.pathLossDb(metres) / 10)));
                }
            }
            antennas.add(antenna);
        }
    }

    /** A node's radio, for one run of its process. It is deaf and mute once the test fails. */
    public Radio attach(int node, BooleanSupplier isOn) {
        Antenna antenna = antennas.get(node);
        Radio.Traits traits = model.traits();
        return new Radio() {
            @Override
            public Traits traits() {
                return traits;
            }

            @Override
            public void listen(Consumer<byte[]> receiver) {
                antenna.isOn = isOn;
                antenna.receiver = receiver;
            }

            @Override
            public boolean isBusy() {
                return model.collides() && (clock.nanos() < antenna.sendingUntil || sensesAny(antenna));
            }

            @Override
            public void send(byte[] packet, Purpose purpose) {
                if (packet.length > traits.maxBytes()) {
                    throw new IllegalStateException("a packet of " + packet.length + " bytes is too long");
                }
                if (isOn.getAsBoolean()) {
                    transmit(node, packet, purpose, traits.airtime(packet.length));
                }
            }
        };
    }

    private boolean sensesAny(Antenna antenna) {
        long noticed = clock.nanos() - EventQueue.nanos(model.senseSeconds());
        return antenna.arriving.stream().anyMatch(other -> other.audible && other.start <= noticed);
    }

    /** By how many dB a signal is weaker than at 1 m; 0 if there are no positions. */
    public double pathLossDb(int from, int to) {
        return RadioModel.pathLossDb(conditions.metres(from, to));
    }

    /** Starts a packet whose airtime, in nanoseconds, may differ from the model's, as a modem's does. */
    public void transmit(int from, byte[] packet, Radio.Purpose purpose, long airtime) {
        Antenna sender = antennas.get(from);
        long start = clock.nanos();
        sender.sendingUntil = start + airtime;
        sender.airtime.sent(start, start + airtime);
        sender.arriving.forEach(other -> other.interference += other.end > start ? Double.POSITIVE_INFINITY : 0);
        List<Reception> receptions = new ArrayList<>(sender.paths.size());
        for (Path path : sender.paths) {
            if (faults.reaches(from, path.to())) {
                receptions.add(begin(path, start, start + airtime));
            }
        }
        int bytes = packet.length + model.datagramHeaderBytes();
        count(bytes, purpose);
        Consumer<List<Integer>> logged = log.transmission(start / 1e9, from, bytes, airtime / 1e9, purpose);
        clock.after(airtime, () -> logged.accept(end(from, packet, receptions)));
    }

    private Reception begin(Path path, long start, long end) {
        Antenna at = antennas.get(path.to());
        Reception reception = new Reception(path, start, end, random.nextDouble() < path.delivery());
        reception.interference = start < at.sendingUntil ? Double.POSITIVE_INFINITY : 0;
        for (Reception other : at.arriving) {
            if (other.end > start) {
                other.interference += path.power();
                reception.interference += other.path.power();
            }
        }
        at.arriving.add(reception);
        if (reception.audible && at.isOn.getAsBoolean()) {
            at.airtime.received(Math.max(start, at.sendingUntil), end);
        }
        return reception;
    }

    /** Returns the nodes that have received the packet. */
    private List<Integer> end(int from, byte[] packet, List<Reception> receptions) {
        List<Integer> heardBy = new ArrayList<>(receptions.size());
        boolean collided = false;
        for (Reception reception : receptions) {
            int to = reception.path.to();
            Antenna at = antennas.get(to);
            at.arriving.remove(reception);
            if (!reception.audible || !at.isOn.getAsBoolean()) {
                continue;
            }
            // Without positions all powers are equal, so none is captured.
            if (model.collides() && reception.path.power() < CAPTURE * reception.interference) {
                collided = true;
            } else if (random.nextDouble() >= conditions.loss()) {
                heardBy.add(to);
                clock.after(
                        model.drawLatency(random),
                        () -> faults.deliver(from, to, packet, bytes -> {
                            if (at.isOn.getAsBoolean()) {
                                at.receiver.accept(bytes);
                            }
                        }));
            }
        }
        collisions += collided ? 1 : 0;
        return heardBy;
    }

    private void count(int bytes, Radio.Purpose purpose) {
        long bits = (long) Byte.SIZE * bytes;
        packets++;
        retries += purpose == Radio.Purpose.RETRY ? 1 : 0;
        retryBits += purpose == Radio.Purpose.RETRY ? bits : 0;
        relayBits += purpose == Radio.Purpose.RELAY ? bits : 0;
        peerBits += purpose == Radio.Purpose.RELAY ? 0 : bits;
    }

    /** A run's traffic, with the bits that have been on the air in place of those that the nodes have counted. */
    public Traffic onAir(Traffic counted) {
        return new Traffic(
                counted.rounds(),
                counted.messages(),
                counted.descriptionBits(),
                peerBits,
                relayBits,
                counted.largestMessageBits(),
                packets);
    }

    /** For a run with no faults and no referee. */
    public FieldReport report() {
        return report(node -> clock.nanos() / 1e9, List.of(), null);
    }

    /** @param powered for each node, the seconds for which it has had power */
    FieldReport report(
            IntToDoubleFunction powered,
            List<FieldReport.Incident> incidents,
            FieldReport.@Nullable LiveChecks checks) {
        List<FieldReport.Node> nodes = new ArrayList<>();
        for (Antenna antenna : antennas) {
            Airtime air = antenna.airtime;
            nodes.add(conditions
                    .power()
                    .node(
                            names.get(nodes.size()),
                            model,
                            air.sendSeconds(),
                            air.receiveSeconds(),
                            powered.applyAsDouble(nodes.size())));
        }
        return new FieldReport(
                model,
                conditions.power().listeningShare(),
                clock.nanos() / 1e9,
                Double.NaN,
                Double.NaN,
                nodes.stream().mapToDouble(FieldReport.Node::sendSeconds).sum(),
                packets,
                retries,
                retryBits,
                nodes,
                incidents,
                checks,
                new FieldReport.Channel(
                        collisions,
                        antennas.stream().map(each -> each.airtime.dutyCycle()).toList()));
    }
}
