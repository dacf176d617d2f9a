package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.SketchChannel;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts orders on the wire, leaving out what each agent knows already, and reads the reports on them. */
final class OrderDispatcher {
    private final MemberRegistry roster;
    private final Graph graph;
    private final List<Member> crew;
    private final Told[] members;
    private long wave;

    /** What one agent has been told. */
    private static final class Told {
        final Set<Integer> introduced = new HashSet<>(2);
        long wave;
        double scale = 1;
        double nextScale = 1;
        List<Probe> probes = List.of();
        int length;

        @Nullable
        SketchChannel channel;
    }

    OrderDispatcher(MemberRegistry roster, Graph graph, List<Member> crew) {
        this.crew = crew;
        this.roster = roster;
        this.graph = graph;
        members = new Told[graph.size()];
        Arrays.setAll(members, node -> new Told());
    }

    void beginBlock(long seed, int length, double[] weights) {
        for (int node = 0; node < members.length; node++) {
            double scale = weights[node] * members.length;
            // m · (1/m) is not always 1.
            members[node].nextScale = Math.abs(scale - 1) < 1e-15 ? 1 : scale;
            members[node].length = length;
            members[node].channel = new SketchChannel(seed, node);
        }
    }

    /** The number of the last wave sent. */
    long wave() {
        return wave;
    }

    void send(List<Order> orders) {
        wave++;
        for (Order order : orders) {
            roster.send(crew.get(order.node()), Wire.ToAgent.newBuilder().setOrder(write(order)));
        }
    }

    private Wire.Order.Builder write(Order order) {
        Told member = members[order.node()];
        Wire.Order.Builder wire = Wire.Order.newBuilder()
                .setSkipped((int) (wave - member.wave - 1))
                .setAction(order.action())
                .setBudget(order.budget());
        member.wave = wave;
        for (int peer : order.peers()) {
            if (!graph.joins(order.node(), peer)) {
                throw new IllegalStateException(crew.get(order.node()).name + " has no edge to " + crew.get(peer).name);
            }
            wire.addPeers(peer);
            if (member.introduced.add(peer)) {
                wire.addAddresses(Wire.Address.newBuilder()
                        .setNode(peer)
                        .setAddress(crew.get(peer).address)
                        .setCertificate(crew.get(peer).credentials.fingerprint()));
            }
        }
        Arrays.stream(order.numbers()).forEach(wire::addNumbers);
        if (order.noise() > 0) {
            wire.setNoiseLevel(Frames.level(order.noise()));
        }
        if (order.gap() > 0) {
            wire.setGapLevel(Frames.level(order.gap()));
        }
        if (order.gain() != 1) {
            wire.setGainLevel(Frames.level(order.gain()));
        }
        if (member.scale != member.nextScale) {
            member.scale = member.nextScale;
            wire.setScale(member.scale);
        }
        Order.Span span = order.span();
        if (span != null) {
            wire.setSpan(Wire.Span.newBuilder().setLength(span.length()).setGain(span.gain()));
            member.length = span.length() > 0 ? span.length() : member.length;
        }
        if (!order.probes().isEmpty() && order.probes().equals(member.probes)) {
            wire.setSameProbes(true);
        } else if (!order.probes().isEmpty()) {
            member.probes = order.probes();
            order.probes().forEach(probe -> wire.addProbes(write(probe)));
        }
        return wire;
    }

    private static Wire.Probe.Builder write(Probe probe) {
        Wire.Probe.Builder wire = Wire.Probe.newBuilder()
                .setSubject(Wire.Probe.Subject.valueOf(probe.subject().name()))
                .setBuckets(probe.buckets())
                .setSalt(probe.salt());
        return probe.noise() > 0 ? wire.setNoiseLevel(Frames.level(probe.noise())) : wire;
    }

    /** @param messages receives each description that the node heard */
    Report read(Order order, Wire.Report report, Consumer<Telemetry.Message> messages) {
        long bits = 0;
        for (int i = 0; i + 1 < report.getHeardCount(); i += 2) {
            long sender = report.getHeard(i);
            if (sender < 0 || sender >= members.length || report.getHeard(i + 1) < 0) {
                throw new IllegalArgumentException("it heard a node that is not there");
            }
            messages.accept(new Telemetry.Message((int) sender, order.node(), report.getHeard(i + 1)));
            bits += report.getHeard(i + 1);
        }
        // Sketches of errors come first, as many as there are. Each other probe has one.
        Map<Boolean, List<Probe>> probes =
                order.probes().stream().collect(Collectors.partitioningBy(p -> p.subject() == Probe.Subject.ERRORS));
        List<Probe> single = Objects.requireNonNull(probes.get(false));
        int errors = report.getSketchesCount() - single.size();
        Told member = members[order.node()];
        List<Sketch> sketches = new ArrayList<>();
        for (int i = 0; i < report.getSketchesCount(); i++) {
            Wire.Sketch wire = report.getSketches(i);
            double power = wire.hasPowerLevel() ? Frames.value(wire.getPowerLevel()) : 0;
            Probe probe = i < errors ? Objects.requireNonNull(probes.get(true)).get(0) : single.get(i - errors);
            CodedSketch coded = new CodedSketch(wire.getCode().toByteArray(), power, wire.getSmoothness() / 60.0);
            sketches.add(Objects.requireNonNull(member.channel).read(probe, member.length, coded));
        }
        return new Report(order.node(), bits, sketches);
    }
}
