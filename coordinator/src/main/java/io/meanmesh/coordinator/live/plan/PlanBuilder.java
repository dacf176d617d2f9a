package io.meanmesh.coordinator.live.plan;

import com.google.protobuf.MessageLite;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.schedule.Matchings;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.view.ViewLayout;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Works out a live plan for a roster. The same settings and roster always give the same plan. */
public final class PlanBuilder {
    /** Nodes are told of all their neighbours, to heal over, unless the mean degree is above this. */
    private static final int MAX_DEGREE = 40;

    /** A denser network gets so many random matchings of its edges, beside those in use. */
    private static final int SPARE_MATCHINGS = 12;

    private final RunConfig config;
    private final List<Roster.Entry> entries;
    private final Map<String, Integer> numbers = new HashMap<>();

    /** For all members, and for those present. They differ where the topology is laid over whoever has come. */
    private final RunSetup all;

    private final RunSetup present;

    /** The nodes of the first view, by their indices in {@code present}. */
    private final Graph.Part first;

    /** On a radio the nodes find their own neighbours, and elect the first view. The topology plays no part. */
    private final boolean hasRadios;

    public PlanBuilder(RunConfig config, List<Roster.Entry> entries) {
        this.config = config;
        this.entries = new ArrayList<>(entries);
        hasRadios = entries.stream().anyMatch(Roster.Entry::isPresentByRadio);
        Map<String, String> zones = new HashMap<>();
        entries.stream()
                .filter(entry -> entry.standing() != Roster.Standing.REMOVED)
                .forEach(entry -> zones.put(entry.name(), entry.zone()));
        all = config.setup(names(standing -> standing != Roster.Standing.REMOVED))
                .inZones(zones);
        Set<String> here = Set.copyOf(names(standing -> standing == Roster.Standing.PRESENT));
        present =
                here.size() == all.nodes() ? all : config.setup(names(standing -> standing == Roster.Standing.PRESENT));
        first = present.graph()
                .largestPart(
                        IntStream.range(0, present.nodes())
                                .filter(node -> here.contains(present.names().get(node)))
                                .toArray(),
                        Set.of());
    }

    /**
     * Completes a draft, and signs it.
     *
     * @param draft has the plan's number, grid and first tick
     * @param renumber whether the nodes have no numbers yet. Along the tree, each subtree is then one range.
     * @param version of the first view
     */
    public IssuedPlan build(
            Wire.LivePlan draft, Timing timing, boolean renumber, LiveVersion version, UnaryOperator<byte[]> signer) {
        long samples = all.samples() == Timeline.ENDLESS ? 0 : all.samples() - draft.getFirstTick();
        List<ViewLayout> views = hasRadios
                ? List.of()
                : firstView(new Timeline(all.blockLength(), samples == 0 ? Timeline.ENDLESS : samples, version));
        if (renumber && !hasRadios) {
            Map<String, Integer> ranks = new HashMap<>();
            Arrays.stream(views.get(0).graphNodes()).forEach(node -> ranks.put(firstName(node), ranks.size()));
            entries.sort(Comparator.comparingInt(entry -> ranks.getOrDefault(entry.name(), ranks.size())));
        }
        Wire.LivePlan.Builder plan = SharedPlan.builder((LiveProtocol) all.protocol(), all.method(), all.quantities())
                .mergeFrom(draft)
                .setSamples(samples)
                .setReportsHeldAtOnce(all.checks().details() && !hasRadios)
                .setBlockLength(all.blockLength())
                .setHeartbeatMillis(millis(timing.liveHeartbeat(all.blockLength())))
                .setTimeoutMillis(millis(timing.timeout()))
                .setNodeLimit(entries.size());
        for (int node = 0; node < entries.size(); node++) {
            if (entries.get(node).standing() == Roster.Standing.REMOVED) {
                plan.addRemoved(node);
            } else {
                numbers.put(entries.get(node).name(), node);
            }
        }
        if (!all.weights().isEmpty()) {
            double total =
                    all.weights().stream().mapToDouble(Double::doubleValue).sum();
            plan.setWeights(Wire.Weights.newBuilder()
                    .setDigest(digest(0, (all.names() + " " + all.weights()).getBytes(StandardCharsets.UTF_8)))
                    .setTotal(all.weights().stream().allMatch(weight -> weight * total >= 0) ? total : 0));
        }
        SharedPlan shared = SharedPlan.sign(plan.build(), signer);
        Map<String, Wire.LiveStart> starts = starts(
                shared,
                hasRadios
                        ? List.of()
                        : ViewPart.toWire(
                                views,
                                all.quantities(),
                                0,
                                node -> Objects.requireNonNull(numbers.get(firstName(node)))));
        long digest = Stream.<MessageLite>concat(
                        Stream.of(shared.wire()), starts.values().stream().map(Wire.LiveStart::getNeighbourhood))
                .reduce(0L, (sum, part) -> digest(sum, part.toByteArray()), Long::sum);
        return new IssuedPlan(
                all,
                new Roster(
                        draft.getGrid().getRun(),
                        draft.getNumber(),
                        draft.getFirstTick(),
                        digest,
                        List.copyOf(entries)),
                shared,
                starts,
                all.quantities().shown().stream()
                        .map(quantity -> sources(quantity, starts))
                        .toList(),
                config.names().size());
    }

    private NodeSet sources(Quantity quantity, Map<String, Wire.LiveStart> starts) {
        return NodeSet.of(starts.entrySet().stream()
                .filter(start -> quantity.includes(all.zones().getOrDefault(start.getKey(), "")))
                .mapToInt(start -> start.getValue().getNeighbourhood().getNode()));
    }

    private List<ViewLayout> firstView(Timeline timeline) {
        double[] weights = present.weights(node -> Arrays.binarySearch(first.nodes(), node) >= 0);
        return ViewLayout.of(
                (LiveProtocol) all.protocol(),
                all.method(),
                all.quantities(),
                first.graph(),
                Arrays.stream(first.nodes()).mapToDouble(node -> weights[node]).toArray(),
                node -> all.zones().getOrDefault(firstName(node), ""),
                timeline,
                node -> true);
    }

    private Map<String, Wire.LiveStart> starts(SharedPlan shared, List<Wire.View> views) {
        List<Set<Integer>> neighbours = Stream.<Set<Integer>>generate(TreeSet::new)
                .limit(entries.size())
                .toList();
        Stream.of(all, present).distinct().filter(setup -> !hasRadios).forEach(setup -> addEdges(setup, neighbours));
        Map<Integer, Wire.View> parts = new HashMap<>();
        for (Wire.View view : views) {
            parts.put(view.getNode(), view);
            neighbours.get(view.getNode()).addAll(view.getNeighboursList());
        }
        Map<String, Wire.LiveStart> starts = new LinkedHashMap<>();
        for (int index = 0; index < all.nodes(); index++) {
            Integer node = numbers.get(all.names().get(index));
            if (node == null) {
                continue;
            }
            Wire.LiveStart.Builder start = Wire.LiveStart.newBuilder()
                    .setPlan(shared.signed())
                    .setNeighbourhood(Wire.Neighbourhood.newBuilder()
                            .setPlan(shared.number())
                            .setNode(node)
                            .setWeight(
                                    all.weights().isEmpty() ? 0 : all.weights().get(index))
                            .setWeightsDigest(shared.wire().getWeights().getDigest())
                            .addAllNeighbours(neighbours.get(node).stream()
                                    .map(this::address)
                                    .toList()));
            Wire.View part = parts.get(node);
            if (part != null) {
                start.setView(part)
                        .addAllAbsent(neighbours.get(node).stream()
                                .filter(other -> !parts.containsKey(other))
                                .toList());
            }
            starts.put(all.names().get(index), start.build());
        }
        return starts;
    }

    private void addEdges(RunSetup setup, List<Set<Integer>> neighbours) {
        boolean dense = 2 * setup.graph().edgeCount() > (long) MAX_DEGREE * setup.nodes();
        for (Edge edge : (dense
                        ? Matchings.overlay(
                                setup.graph(), SPARE_MATCHINGS, setup.method().seed())
                        : setup.graph())
                .edges()) {
            Integer from = numbers.get(setup.names().get(edge.from()));
            Integer to = numbers.get(setup.names().get(edge.to()));
            if (from != null && to != null) {
                neighbours.get(from).add(to);
                neighbours.get(to).add(from);
            }
        }
    }

    private Wire.PeerAddress address(int node) {
        return Wire.PeerAddress.newBuilder()
                .setNode(node)
                .setAddress(entries.get(node).address())
                .setCertificate(entries.get(node).fingerprint())
                .build();
    }

    private String firstName(int node) {
        return present.names().get(first.nodes()[node]);
    }

    private List<String> names(Predicate<Roster.Standing> wanted) {
        return entries.stream()
                .filter(entry -> wanted.test(entry.standing()))
                .map(Roster.Entry::name)
                .toList();
    }

    private static long millis(long nanos) {
        return Math.max(1, TimeUnit.NANOSECONDS.toMillis(nanos));
    }

    /** It notices changes, and is no defence against an attacker. */
    private static long digest(long before, byte[] bytes) {
        long digest = before;
        for (byte next : bytes) {
            digest = SplitMix.derive(digest, next);
        }
        return digest;
    }
}
