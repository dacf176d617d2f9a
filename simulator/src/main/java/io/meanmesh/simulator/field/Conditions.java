package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.datasets.Position;
import io.meanmesh.simulator.time.EventQueue;
import java.time.Duration;
import java.util.List;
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
 */
public record Conditions(
        Radio radio,
        double loss,
        List<Position> positions,
        @Nullable Duration interval,
        long heartbeat,
        boolean recorded,
        List<Fault> faults,
        OptionalInt gateway,
        PowerSupply power,
        Drawn drawn) {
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
    Timing timing(RunSetup setup) {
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
    boolean linksMayFail() {
        return loss > HEAVY_LOSS || (!positions.isEmpty() && !radio.equals(Radio.PLAIN));
    }
}
