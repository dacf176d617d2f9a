package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Blocking;
import io.meanmesh.coordinator.run.Checks;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.Fault;
import io.meanmesh.simulator.field.FieldWorld;
import io.meanmesh.simulator.field.PowerSupply;
import io.meanmesh.simulator.field.RadioModel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the coordinator has found out about a sensor outlasts its restart. */
class StandingWarningsTest {
    private static final int NODES = 4;

    /** After the levels of sample 128, the next are due at 512. */
    private static final int CRASH = 200;

    private static final int SAMPLES = 480;

    @ParameterizedTest
    @CsvSource({"live-tree, 1, WARN", "live-tree, 1, EXCLUDE", "tree, 16, WARN", "tree, 16, EXCLUDE"})
    void stuckSensorIsNamedAgainBeforeAnyAverageAfterARestart(String protocol, int block, Checks.Outliers outliers) {
        TestRun run = TestRun.rooms(new Random(1), NODES, SAMPLES, 20);
        Arrays.fill(run.readings[2], 185);
        RunSetup setup = new RunSetup(
                run.names(),
                Topology.COMPLETE.build(NODES, 1),
                List.of(),
                Protocols.named(protocol),
                Method.standard(1),
                Quantities.unnamed(new Target.Distortion(0.0025)),
                new Blocking(block, SAMPLES, List.of()),
                new Checks(outliers, false, Map.of()));
        Fault crash = new Fault(
                Fault.Kind.CRASH,
                new Fault.Trigger.At(Duration.ofSeconds(CRASH)),
                List.of(NODES),
                Duration.ofSeconds(20),
                0);
        Conditions conditions = new Conditions(
                RadioModel.PLAIN,
                0,
                List.of(),
                Duration.ofSeconds(1),
                0,
                false,
                List.of(crash),
                OptionalInt.empty(),
                PowerSupply.DEFAULT,
                Conditions.Drawn.NONE,
                null);
        List<Warning> raised = new ArrayList<>();
        Cluster.run(setup, run, new FieldWorld(conditions), run, new Telemetry() {
            private boolean restarted;

            @Override
            public void warning(Warning warning, boolean active) {
                if (active && !restarted) {
                    raised.add(warning);
                }
            }

            @Override
            public void current(BlockResult result) {
                restarted |= result.slot().endTick() > CRASH + 20;
            }

            @Override
            public void block(BlockResult result) {
                current(result);
            }
        });

        assertThat(raised).hasSize(4).allMatch(warning -> warning.node().equals("n2"));
        assertThat(raised.subList(2, 4))
                .extracting(Warning::kind)
                .containsExactly(Event.Kind.OUTLIER, Event.Kind.STUCK);
        assertThat(Arrays.stream(run.stored, CRASH, SAMPLES))
                .allMatch(average -> outliers == Checks.Outliers.EXCLUDE ? average < 30 : average > 50);
    }
}
