package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.live.LiveNode;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.averaging.live.Tuning;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A live plug-in that fails ends a simulation. The time limit only keeps a hang from holding up the other tests. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FailingPluginTest {
    private record Failing(String step) implements LiveProtocol {
        @Override
        public String name() {
            return "live-broken";
        }

        @Override
        public Tuning tune(int[] parents, Target target) {
            failAt("tune");
            return LiveProtocol.super.tune(parents, target);
        }

        @Override
        public LiveRole start(LiveNode node) {
            failAt("start");
            return new LiveRole() {
                private int updates;

                @Override
                public void update() {
                    failAt("update " + ++updates);
                }

                @Override
                public double[] estimate() {
                    return step.equals("null") ? null : node.readings().clone();
                }
            };
        }

        private void failAt(String present) {
            if (step.equals(present)) {
                throw new IllegalStateException("out of cheese");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "tune, out of cheese",
        "start, out of cheese",
        "update 1, out of cheese",
        "update 20, out of cheese",
        "null, null"
    })
    void runEndsWithThePluginsNameAndMessage(String step, String message) {
        Simulation simulation = new Simulation(
                Topology.GRID.build(4, 1), new Failing(step), Method.standard(1), new Target.Distortion(0.01), 1);
        assertThatThrownBy(() -> simulation.run(new double[4][100]))
                .isInstanceOf(RunFailedException.class)
                .hasMessageContainingAll("protocol \"live-broken\"", message);
    }
}
