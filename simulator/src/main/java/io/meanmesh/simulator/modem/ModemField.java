package io.meanmesh.simulator.modem;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.datasets.Position;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.Datagrams;
import io.meanmesh.simulator.field.PowerSupply;
import io.meanmesh.simulator.field.RadioModel;
import io.meanmesh.simulator.field.SharedChannel;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.lora.Region;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** Modems of one dialect on one channel. They are off until they are reset. Use them on their clock's thread. */
public final class ModemField {
    /** In dB: over the first metre, and over the rest where there are no positions. */
    private static final double FIRST_METRE_LOSS = 32;

    private static final double USUAL_PATH_LOSS = 70;

    /** In dBm, over 125 kHz with a noise figure of 6 dB. */
    private static final double NOISE = -117;

    /** A LoRa chip reports no more, in dB. */
    private static final double MAX_SNR = 12;

    private final List<SimulatedModem> modems = new ArrayList<>();
    private final SharedChannel channel;
    private final boolean hasPositions;

    /**
     * Who hears whom.
     *
     * @param positions of the modems, in their order; empty if unknown
     * @param deliveries the chance that a packet crosses an edge in the given direction, where that is not 1
     * @param loss the chance that any packet is lost
     */
    public record Layout(
            List<String> names, Graph graph, List<Position> positions, Map<Edge, Double> deliveries, double loss) {
        public Layout {
            Conditions.checkLoss(loss);
        }
    }

    /**
     * Makes a modem for each node.
     *
     * @param bitRate of a plain TNC
     * @param log takes each transmission as it ends
     */
    public ModemField(Dialect dialect, int bitRate, Layout layout, long seed, Clock clock, Consumer<Transmission> log) {
        hasPositions = !layout.positions().isEmpty();
        double origin = clock.nanos() / 1e9;
        Conditions conditions = new Conditions(
                RadioModel.lora(Region.NONE.settings()),
                layout.loss(),
                layout.positions(),
                null,
                0,
                false,
                List.of(),
                OptionalInt.empty(),
                PowerSupply.DEFAULT,
                Conditions.Drawn.NONE,
                new Datagrams(layout.deliveries(), 0));
        channel = new SharedChannel(
                layout.names(),
                layout.graph(),
                seed,
                conditions,
                clock,
                new Propagation(),
                (seconds, from, bytes, airSeconds, purpose) -> {
                    String settings = String.valueOf(modems.get(from).modulation());
                    return heardBy ->
                            log.accept(new Transmission(seconds - origin, from, bytes, airSeconds, settings, heardBy));
                });
        for (int node = 0; node < layout.names().size(); node++) {
            modems.add(new SimulatedModem(
                    node, channel, clock, new SplitMix(SplitMix.derive(seed, 'm', node)), board -> switch (dialect) {
                        case KISS -> new TncFirmware(board, bitRate);
                        case RNODE -> new RNodeFirmware(board);
                        case MESHCORE -> new MeshCoreFirmware(board);
                    }));
        }
    }

    public SimulatedModem modem(int node) {
        return modems.get(node);
    }

    private final class Propagation implements SharedChannel.Faults {
        @Override
        public boolean reaches(int from, int to) {
            Modulation modulation = modems.get(to).modulation();
            return modulation != null && modulation.equals(modems.get(from).modulation());
        }

        @Override
        public void deliver(int from, int to, byte[] packet, Consumer<byte[]> receiver) {
            double rssi = modems.get(from).power()
                    - FIRST_METRE_LOSS
                    - (hasPositions ? channel.pathLossDb(from, to) : USUAL_PATH_LOSS);
            modems.get(to).receive(packet, (int) Math.round(rssi), Math.min(MAX_SNR, rssi - NOISE));
        }
    }
}
