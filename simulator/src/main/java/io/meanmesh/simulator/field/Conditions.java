package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.datasets.Position;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.datagram.Pacing;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The radio and the faults of a simulation.
 *
 * @param loss the chance that any packet is lost, beyond what distance does
 * @param positions of the nodes, in their order; empty if unknown, for no loss by distance
 * @param interval between samples; null to read blocks on demand, which serves only where there are no faults
 * @param heartbeat how many nanoseconds a link may be silent; 0 for the default
 * @param recorded whether the signals are a file's, whose past an agent can read after a restart, as on a board
 * @param faults a script
 * @param gateway the node that the coordinator is wired to, and reaches the others through; empty for one hop to each
 * @param drawn what more to draw from the setup's seed
 * @param datagrams null if links are connections. With it, the gateway is the border node.
 */
public record Conditions(
        RadioModel radio,
        double loss,
        List<Position> positions,
        @Nullable Duration interval,
        long heartbeat,
        boolean recorded,
        List<Fault> faults,
        OptionalInt gateway,
        PowerSupply power,
        Drawn drawn,
        @Nullable Datagrams datagrams) {
    /** Faults that no script lists. */
    public enum Drawn {
        NONE,
        RANDOM,
        /** The random ones, and one wild reading. */
        WILD,
        /** The random ones, and an operator's. */
        OPERATOR
    }

    static final double HEAVY_LOSS = 0.3;

    public Conditions {
        checkLoss(loss);
        if (interval == null && (drawn != Drawn.NONE || !faults.isEmpty())) {
            throw new IllegalArgumentException("faults need a sampling interval");
        }
    }

    public static void checkLoss(double loss) {
        if (!(loss >= 0 && loss < 1)) {
            throw new BadSettingException("--loss is a chance, from 0 to under 1. For three in ten, give 0.3.");
        }
    }

    /**
     * A timeout that no healthy exchange reaches: the time for one radio to send a large description to every node,
     * retries included, several times over.
     */
    public Timing timing(RunSetup setup) {
        if (datagrams != null) {
            return new Timing(
                    Pacing.timeout(radio.traits(), setup.nodes()),
                    Objects.requireNonNull(interval).toNanos(),
                    heartbeat,
                    false);
        }
        double packets = Math.ceil((4.0 * setup.blockLength() + 256) / radio.payloadBytes());
        double tries = 1 / ((1 - loss) * (1 - loss));
        double packet = radio.seconds(radio.payloadBytes() + radio.headerBytes()) + radio.seconds(radio.ackBytes());
        double frame = packets * tries * (packet / radio.dutyCycle() + (tries - 1) * 2 * radio.latencySeconds());
        double seconds = Math.min(
                1e7, 4 * (setup.nodes() + 2) * frame * (gateway.isPresent() ? 2 : 1) + 100 * radio.latencySeconds());
        return new Timing(
                Math.max(Timing.DEFAULT_TIMEOUT, EventQueue.nanos(seconds)),
                interval == null ? 0 : interval.toNanos(),
                heartbeat,
                false);
    }

    /** Whether packets are lost by distance or by heavy chance, so that links may fail with no fault to blame. */
    boolean linksMayFail(Graph graph) {
        if (datagrams == null) {
            return loss > HEAVY_LOSS || (!positions.isEmpty() && !radio.equals(RadioModel.PLAIN));
        }
        // A link that works one way only never comes up, and so never fails.
        return loss > HEAVY_LOSS
                || graph.edges().stream()
                        .mapToDouble(
                                edge -> Math.min(delivery(edge.from(), edge.to()), delivery(edge.to(), edge.from())))
                        .anyMatch(delivery -> delivery > 0 && delivery * (1 - loss) < 1 - HEAVY_LOSS - 1e-3);
    }

    /** The chance that a lone packet crosses an edge, but for {@link #loss}. */
    double delivery(int from, int to) {
        double given = datagrams == null ? 1 : datagrams.deliveries().getOrDefault(new Edge(from, to), 1.0);
        return given * (1 - radio.loss(metres(from, to)));
    }

    /** 0 if there are no positions. */
    double metres(int from, int to) {
        if (positions.isEmpty()) {
            return 0;
        }
        Position a = positions.get(from);
        Position b = positions.get(to);
        return StrictMath.hypot(a.x() - b.x(), a.y() - b.y());
    }
}
