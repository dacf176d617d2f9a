package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.datasets.source.Building;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BlockLogTest {
    @Test
    void blocksComeBackAsTheyWent() {
        List<BlockOutcome> blocks = IntStream.range(0, 200)
                .mapToObj(i -> new BlockOutcome(
                        new BlockSlot(i, 7L * i, 7, 11L * i, 13),
                        i % 2 == 0,
                        i % 70 == 0 ? new Target.Budget(i) : new Target.Distortion(1),
                        new BlockOutcome.Nodes(
                                List.of("küche", "n" + i), i % 3 == 0 ? List.of() : List.of("n" + i), i + 1, "n" + i),
                        1 + i % 4,
                        new Traffic(i, i + 1, i + 2, i + 3, i + 4, i + 5, i + 6),
                        new BlockOutcome.Errors(
                                new Accuracy(i + 0.1, i + 0.2), new Accuracy(Double.NaN, i + 0.3), i + 0.4),
                        i % 5 == 0 ? "Too few bits." : null))
                .toList();
        BlockLog log = new BlockLog();
        log.addAll(blocks);
        assertThat(List.copyOf(log)).isEqualTo(blocks);
        assertThat(log.get(3)).isEqualTo(blocks.get(3));
    }

    @Test
    void runWithNoEndKeepsItsOldBlocksOffTheHeapAndStillReportsThem() {
        Building building = new Building(3, 1);
        RunSetup setup = new RunSetup(
                building.names(),
                Graph.complete(3),
                List.of(),
                Protocols.named("tree"),
                Method.standard(1),
                new Target.Distortion(0.01),
                4,
                4L * Integer.MAX_VALUE);
        World world = new VirtualWorld(false);
        List<WeakReference<Traffic>> figures = new ArrayList<>();
        Outcome outcome = Cluster.run(setup, building, world, new Observer() {
            @Override
            public void block(ScoredBlock block) {
                figures.add(new WeakReference<>(block.result().traffic()));
                if (figures.size() == 300) {
                    world.interrupt();
                }
            }
        });
        System.gc();

        assertThat(figures.stream().filter(each -> each.get() != null).count()).isLessThan(100);
        assertThat(outcome.blocks()).hasSize(300);
        assertThat(outcome.samples()).isEqualTo(4 * 300);
    }
}
