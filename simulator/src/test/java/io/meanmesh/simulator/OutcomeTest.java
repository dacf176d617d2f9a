package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutcomeTest {
    private static final Target TARGET = new Target.Distortion(1);

    /** A live run of stretches of 50 samples, with these distortions. */
    private static QuantityOutcome outcome(double... distortions) {
        TestRun run = TestRun.of(TestRun.Source.CONSTANT, 2, 2, 1);
        run.protocol = "live-tree";
        run.block = 1;
        Outcome real = run.run(TARGET);
        List<String> nodes = real.setup().names();
        List<BlockOutcome> stretches = IntStream.range(0, distortions.length)
                .mapToObj(i -> new BlockOutcome(
                        new BlockSlot(i, 50L * i, 50, 0, 0),
                        true,
                        TARGET,
                        new BlockOutcome.Nodes(nodes, nodes, 0, ""),
                        1,
                        Traffic.NONE,
                        new BlockOutcome.Errors(new Accuracy(distortions[i], 0), new Accuracy(0, 0), 0),
                        null))
                .toList();
        return new QuantityOutcome(real.setup(), real.headline().quantity(), "", stretches, null);
    }

    @Test
    void missedRunNamesTheStretchesThatAreToBlame() {
        QuantityOutcome missed = outcome(0.5, 3, Double.NaN, 1.2);
        assertThat(missed.met()).isFalse();
        assertThat(missed.blocksMet()).containsExactly(true, false, true, false);
    }

    @Test
    void runThatIsMetHasNoMissedStretch() {
        QuantityOutcome met = outcome(0.1, 3, 0.1, 0.1);
        assertThat(met.met()).isTrue();
        assertThat(met.blocksMet()).containsOnly(true);
    }
}
