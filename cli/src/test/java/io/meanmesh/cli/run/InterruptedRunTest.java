package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.source.Building;
import io.meanmesh.simulator.Cluster;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.ScoredBlock;
import io.meanmesh.simulator.VirtualWorld;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.field.FieldReport;
import io.meanmesh.simulator.field.FieldReporter;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InterruptedRunTest {
    @ParameterizedTest
    @CsvSource({
        "tree, false, false", "tree, true, false", "live-tree, false, false", "live-tree, true, false",
        "tree, false, true", "tree, true, true", "live-tree, false, true", "live-tree, true, true"
    })
    void reportHasNoInfinityAndNoNaN(String protocol, boolean withRadio, boolean afterFirstAverage) {
        Building building = new Building(3, 1);
        RunSetup setup = new RunSetup(
                building.names(),
                Graph.complete(3),
                List.of(),
                Protocols.named(protocol),
                Method.standard(1),
                new Target.Distortion(0.01),
                4,
                400);
        RadioAndFaultOptions options = new RadioAndFaultOptions();
        options.radios.radio = "802.15.4";
        World world = withRadio
                ? options.world(setup, new Site(new NetworkOptions(), List.of(), false), LivePace.DEFAULT, false)
                : new VirtualWorld(false);
        if (!afterFirstAverage) {
            world.interrupt();
        }
        Outcome outcome = Cluster.run(setup, building, world, new Observer() {
            @Override
            public void current(BlockResult result) {
                world.interrupt();
            }

            @Override
            public void block(ScoredBlock block) {
                world.interrupt();
            }
        });
        FieldReport field = FieldReporter.reportOf(world).orElse(null);
        StringWriter text = new StringWriter();
        PlainReport.print(outcome, field, new PrintWriter(text));
        JsonReport.print(outcome, field, new PrintWriter(text));

        assertThat(outcome.samples()).isLessThan(400);
        assertThat(text.toString()).contains("3 nodes averaged").doesNotContain("Infinity", "NaN");
    }
}
