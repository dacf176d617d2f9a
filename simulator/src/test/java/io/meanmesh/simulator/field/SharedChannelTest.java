package io.meanmesh.simulator.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Position;
import io.meanmesh.simulator.packets.PacketLog;
import io.meanmesh.simulator.packets.StartupMeter;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.simulator.time.VirtualClock;
import io.meanmesh.transport.Radio;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SharedChannelTest {
    private static final RadioModel LORA = RadioModel.named("lora");
    private static final int BYTES = 16;
    private static final long PACKET = LORA.traits().airtime(BYTES);

    private final EventQueue events = new EventQueue();
    private final List<Radio> radios = new ArrayList<>();

    /** For each node, the senders of what it has received. */
    private final List<List<Integer>> heard = new ArrayList<>();

    private SharedChannel channel;
    private double loss;
    private double interference;
    private Map<Edge, Double> deliveries = Map.of();

    private static Graph line(int nodes) {
        return Graph.of(
                nodes,
                IntStream.range(1, nodes)
                        .mapToObj(node -> new Edge(node - 1, node))
                        .toList());
    }

    /** @param metres the nodes' places along a line; none if they have no positions */
    private void open(Graph graph, double... metres) {
        RunSetup setup = new RunSetup(
                IntStream.range(0, graph.size()).mapToObj(node -> "n" + node).toList(),
                graph,
                List.of(),
                new LiveTree(),
                Method.standard(1),
                new Target.Distortion(1),
                1,
                1);
        Conditions conditions = new Conditions(
                LORA,
                loss,
                Arrays.stream(metres).mapToObj(x -> new Position("", x, 0)).toList(),
                Duration.ofSeconds(30),
                0,
                false,
                List.of(),
                OptionalInt.empty(),
                PowerSupply.DEFAULT,
                Conditions.Drawn.NONE,
                new Datagrams(deliveries, interference));
        channel = new SharedChannel(
                setup,
                conditions,
                new VirtualClock(events, events::after),
                SharedChannel.Faults.NONE,
                new PacketLog(setup, new StartupMeter(setup), null));
        for (int node = 0; node < graph.size(); node++) {
            List<Integer> own = new ArrayList<>();
            heard.add(own);
            radios.add(channel.attach(node, () -> true));
            radios.get(node).listen(packet -> own.add((int) packet[0]));
        }
    }

    /** @param start in packets' airtimes */
    private void send(int node, double start) {
        byte[] packet = new byte[BYTES];
        packet[0] = (byte) node;
        events.at((long) (start * PACKET), () -> radios.get(node).send(packet, Radio.Purpose.FRAMES));
    }

    private void run() {
        while (events.nextTime() != Long.MAX_VALUE) {
            events.runMoment();
        }
    }

    /** Abramson (1970). Senders around one receiver start as a Poisson process, and never listen. */
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.25, 0.5, 1, 2})
    void pureAlohaCarriesWhatTheorySays(double load) {
        int senders = 20;
        int packets = 8000;
        open(Graph.of(
                senders + 1,
                IntStream.rangeClosed(1, senders)
                        .mapToObj(node -> new Edge(0, node))
                        .toList()));
        Random random = new Random(1);
        double time = 0;
        for (int packet = 0; packet < packets; packet++) {
            time -= Math.log(random.nextDouble()) / load;
            send(1 + packet % senders, time);
        }
        run();

        double success = Math.exp(-2 * load);
        // Three deviations. Packets are lost in pairs, which at most doubles the variance.
        double tolerance = 3 * load * Math.sqrt(2 * success * (1 - success) / packets);
        assertThat(heard.get(0).size() / (packets / load)).isCloseTo(load * success, within(tolerance));
        assertThat(channel.report().channel().collisions())
                .isEqualTo(packets - heard.get(0).size());
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0.99, false", "1, true"})
    void nodeHearsNothingThatOverlapsItsOwnPacket(double later, boolean hears) {
        open(line(2));
        send(0, 0);
        send(1, later);
        run();
        assertThat(heard).isEqualTo(hears ? List.of(List.of(1), List.of(0)) : List.of(List.of(), List.of()));
    }

    @Test
    void carrierIsSensedOnlyByNeighboursAndOnlyAfterAFewSymbols() {
        open(line(3));
        send(0, 0);
        List<List<Boolean>> busy = new ArrayList<>();
        // A symbol takes about a millisecond.
        for (long time : new long[] {1_000_000, PACKET / 2, PACKET + 1}) {
            events.at(
                    time,
                    () -> busy.add(List.of(radios.get(1).isBusy(), radios.get(2).isBusy())));
        }
        run();
        assertThat(busy).containsExactly(List.of(false, false), List.of(true, false), List.of(false, false));
    }

    @Test
    void hiddenTerminalsCollideOnlyWhereBothAreHeard() {
        open(line(4));
        send(0, 0);
        send(2, 0.9);
        run();
        assertThat(heard).containsExactly(List.of(), List.of(), List.of(), List.of(2));
    }

    /** The signal falls with the cube of the distance, so 6 dB are 1.585 times as far. */
    @ParameterizedTest
    @CsvSource({"15.7, 0.5, false", "16, 0.5, true", "16, 1.5, true"})
    void packetThatIsSixDecibelsStrongerIsCaptured(double far, double start, boolean captured) {
        open(line(3), -10, 0, far);
        send(0, start);
        send(2, 1);
        run();
        assertThat(heard.get(1)).isEqualTo(captured ? List.of(0) : List.of());
    }

    @Test
    void weakPacketsAddUp() {
        open(Graph.complete(4), 0, 10, 17, -17);
        List.of(1, 2, 3).forEach(node -> send(node, 0));
        run();
        assertThat(heard.get(0)).isEmpty();
    }

    /** Node 3 is 11 m from node 1, and no neighbour of it. */
    @ParameterizedTest
    @CsvSource({"0, true", "10.5, true", "11.5, false"})
    void packetDisturbsThoseWithinTheRangeOfInterferenceButNeverReachesThem(double range, boolean arrives) {
        interference = range;
        open(line(4), 0, 10, 15, 21);
        send(0, 0);
        send(3, 0.5);
        send(3, 5);
        events.at(11 * PACKET / 2, () -> assertThat(radios.get(1).isBusy()).isFalse());
        run();
        assertThat(heard.get(1)).isEqualTo(arrives ? List.of(0) : List.of());
    }

    @Test
    void eachDirectionHasItsOwnChanceOfDeliveryBesideTheCommonLoss() {
        loss = 0.2;
        deliveries = Map.of(new Edge(1, 0), 0.5, new Edge(1, 2), 0.0);
        open(line(3));
        IntStream.range(0, 4000).forEach(packet -> send(packet % 2, 2 * packet));
        run();
        assertThat(heard.get(1).size() / 2000.0).isCloseTo(0.8, within(0.03));
        assertThat(heard.get(0).size() / 2000.0).isCloseTo(0.4, within(0.035));
        assertThat(heard.get(2)).isEmpty();
    }
}
