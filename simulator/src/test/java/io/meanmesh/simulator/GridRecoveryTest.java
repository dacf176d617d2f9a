package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.Fault;
import io.meanmesh.simulator.field.FieldWorld;
import io.meanmesh.simulator.field.PowerSupply;
import io.meanmesh.simulator.field.RadioModel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A coordinator that restarts again and again must find the sampling grid where it left it. */
class GridRecoveryTest {
    private static final int NODES = 3;
    private static final int RESTARTS = 10;

    /** When the last block says that tick 0 was due, in seconds by the coordinator's wall clock. */
    private static double origin(String protocol, Duration latency, List<Fault> faults) {
        Duration interval = latency.multipliedBy(10);
        TestRun run = TestRun.of(TestRun.Source.CONSTANT, NODES, 1280, 1);
        run.protocol = protocol;
        run.block = protocol.equals("tree") ? 64 : 1;
        run.run(
                new Target.Distortion(0.01),
                new FieldWorld(new Conditions(
                        RadioModel.PLAIN.withLatency(latency),
                        0,
                        List.of(),
                        interval,
                        0,
                        false,
                        faults,
                        OptionalInt.empty(),
                        PowerSupply.DEFAULT,
                        Conditions.Drawn.NONE,
                        null)));
        BlockSlot last = run.lastSlot;
        return (last.startMillis() - interval.toMillis() * last.firstTick()) / 1e3;
    }

    private static Fault atCoordinator(Fault.Kind kind, Duration at, Duration duration, double amount) {
        return new Fault(kind, new Fault.Trigger.At(at), List.of(NODES), duration, amount);
    }

    /** The bound is that of docs/reference/sampling.md: half a round trip. */
    @ParameterizedTest
    @CsvSource({"live-tree, 1000, 0", "live-tree, 1000, -3600", "live-tree, 100, 0", "tree, 1000, 0", "tree, 1000, 3600"
    })
    void restartsDoNotMoveTheGrid(String protocol, int latencyMillis, int wallClockJump) {
        Duration latency = Duration.ofMillis(latencyMillis);
        List<Fault> faults = new ArrayList<>();
        for (int restart = 1; restart <= RESTARTS; restart++) {
            Duration at = latency.multipliedBy(1000 * restart);
            faults.add(atCoordinator(Fault.Kind.CRASH, at, latency.multipliedBy(20), 0));
            faults.add(atCoordinator(Fault.Kind.CLOCK_JUMP, at.plus(latency), null, wallClockJump));
        }

        assertThat(origin(protocol, latency, faults) - RESTARTS * wallClockJump)
                .isCloseTo(origin(protocol, latency, List.of()), within(latencyMillis / 1e3));
    }
}
