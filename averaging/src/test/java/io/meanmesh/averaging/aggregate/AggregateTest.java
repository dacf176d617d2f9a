package io.meanmesh.averaging.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.view.GroupLayout;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.averaging.view.MeshNode;
import io.meanmesh.averaging.view.ViewLayout;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AggregateTest {
    /** The textbook's example: a mean of 5, and a standard deviation of 2. */
    private static final double[] READINGS = {2, 4, 4, 4, 5, 5, 7, 9};

    private static final double[] WEIGHTS =
            Arrays.stream(READINGS).map(any -> 1.0 / READINGS.length).toArray();
    private static final Target.MaxError TARGET = new Target.MaxError(0.01);

    /** One that the product knows nothing of: how far below the maximum the readings are on average, in tenths. */
    private record Deficit() implements Aggregate {
        @Override
        public String suffix() {
            return ".deficit";
        }

        @Override
        public double exact(double[] readings, double[] weights) {
            return 10 * (Extreme.MAX.exact(readings, weights) - new Mean().exact(readings, weights));
        }

        @Override
        public List<Aggregate> needs() {
            return List.of(Extreme.MAX);
        }

        @Override
        public double[] prepare(double[] readings, List<double[]> needed) {
            return IntStream.range(0, readings.length)
                    .mapToDouble(i -> needed.get(0)[i] - readings[i])
                    .toArray();
        }

        @Override
        public double finish(double result) {
            return 10 * result;
        }

        @Override
        public Target ownTarget(Target wanted) {
            return new Target.MaxError(wanted.accuracy() / 20);
        }

        @Override
        public Target neededTarget(Target wanted) {
            return ownTarget(wanted);
        }
    }

    @ParameterizedTest
    @CsvSource({"t, 5", "t.min, 2", "t.max, 9", "t.spread, 2"})
    void definitionAndNodesGiveTheKnownValue(String name, double expected) {
        Quantity quantity = Quantity.parse(name, TARGET);

        assertThat(quantity.aggregate().exact(READINGS, WEIGHTS)).isEqualTo(expected);
        assertThat(estimates(quantity)).allSatisfy(own -> assertThat(own).isCloseTo(expected, within(TARGET.bound())));
    }

    @Test
    void newAggregateIsOneClass() {
        assertThat(estimates(new Quantity("t", new Deficit(), "", TARGET)))
                .allSatisfy(own -> assertThat(own).isCloseTo(40, within(TARGET.bound())));
    }

    @Test
    void sharedNeedIsComputedOnceForTheFinestTarget() {
        Quantities quantities = new Quantities(List.of(
                Quantity.parse("t.max", TARGET), new Quantity("t", new Deficit(), "", new Target.MaxError(0.1))));

        assertThat(quantities.count()).isEqualTo(2);
        assertThat(quantities.needs(1)).containsExactly(0);
        assertThat(quantities.workingTarget(0)).isEqualTo(new Target.MaxError(0.005));
    }

    /** Every node's estimate, once a view of one sample has come to rest. */
    private static List<Double> estimates(Quantity quantity) {
        Quantities quantities = new Quantities(List.of(quantity));
        List<ViewLayout> layouts = ViewLayout.of(
                new LiveTree(),
                Method.standard(1),
                quantities,
                Topology.RING.build(READINGS.length, 1),
                WEIGHTS,
                any -> "",
                new Timeline(1, Timeline.ENDLESS, LiveVersion.LATEST),
                any -> true);
        Network network = new Network(layouts.get(0), new ArrayList<>(), new ArrayDeque<>());
        for (int node = 0; node < READINGS.length; node++) {
            int own = node;
            List<GroupLayout.Part> parts = layouts.stream()
                    .map(layout -> new GroupLayout.Part(
                            layout.quantity(), layout.settings(), layout.nodes().get(own), layout.maxWidening()))
                    .toList();
            network.groups()
                    .add(new MeshGroup(quantities, new GroupLayout(parts, List.of()), new Links(network, node)));
            network.groups().get(node).begin(0);
            network.groups().get(node).read(new double[][] {{READINGS[node]}});
        }
        while (!network.deliveries().isEmpty()) {
            network.deliveries().remove().run();
        }
        return network.groups().stream()
                .map(group -> group.node(0).estimate()[0])
                .toList();
    }

    private record Network(ViewLayout layout, List<MeshGroup> groups, Deque<Runnable> deliveries) {}

    private record Links(Network network, int node) implements MeshNode.Outbound {
        @Override
        public void send(int link, List<byte[]> frames) {
            if (link == MeshNode.COORDINATOR) {
                return;
            }
            int peer = network.layout().nodes().get(node).neighbours().get(link);
            int back = network.layout().nodes().get(peer).neighbours().indexOf(node);
            frames.forEach(frame -> network.deliveries().add(() -> {
                network.groups().get(peer).received(back, frame);
                network.groups().get(peer).update();
            }));
        }

        @Override
        public String name() {
            return "node" + node;
        }

        @Override
        public LinkTraffic takeTraffic() {
            return LinkTraffic.NONE;
        }

        @Override
        public void reported(LinkTraffic traffic) {}
    }
}
