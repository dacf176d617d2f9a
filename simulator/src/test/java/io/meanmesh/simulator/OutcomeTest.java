package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutcomeTest {
    private static final Target TARGET = new Target.Distortion(1);

    /** A live run of stretches of 50 samples, with these distortions. */
    private static Outcome outcome(double... distortions) {
        TestRun run = TestRun.of(TestRun.Source.CONSTANT, 2, 2, 1);
        run.protocol = "live-tree";
        run.block = 1;
        Outcome real = run.run(TARGET);
        List<String> nodes = real.plan().names();
        List<Outcome.Block> stretches = IntStream.range(0, distortions.length)
                .mapToObj(i -> new Outcome.Block(
                        i,
                        50L * i,
                        50,
                        true,
                        TARGET,
                        nodes,
                        nodes,
                        1,
                        0,
                        Traffic.NONE,
                        distortions[i],
                        0,
                        0,
                        0,
                        0,
                        null))
                .toList();
        return new Outcome(real.plan(), real.quantity(), stretches, Traffic.NONE, "", real.warnings(), null, List.of());
    }

    @Test
    void missedRunNamesTheStretchesThatAreToBlame() {
        Outcome missed = outcome(0.5, 3, Double.NaN, 1.2);
        assertThat(missed.met()).isFalse();
        assertThat(missed.blocksMet()).containsExactly(true, false, true, false);
    }

    @Test
    void runThatIsMetHasNoMissedStretch() {
        Outcome met = outcome(0.1, 3, 0.1, 0.1);
        assertThat(met.met()).isTrue();
        assertThat(met.blocksMet()).containsOnly(true);
    }
}
