package io.meanmesh.averaging.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.signal.Vectors;
import java.util.List;
import org.junit.jupiter.api.Test;

class LiveGossipTest {
    private static final double STEP = 0.8;

    /** The gap's first sample changes its sign at each correction, while its larger second sample stays. */
    @Test
    void correctionsThatUndoEachOtherComeToAnEnd() {
        CoarseBelief own = new CoarseBelief();
        LiveRole role = new LiveGossip().start(new EndOfOneEdge(new double[] {STEP, 1.4}, 1, own, new CoarseBelief()));

        int updates = 0;
        do {
            role.update();
        } while (role.isUnfinished() && ++updates < 1000);

        assertThat(own.corrections).isBetween(3, 20);
    }

    @Test
    void smallGapWaitsAsLongHoweverSlowTheUpdatesAre() {
        int usual = updatesBeforeCorrection(1);

        assertThat(usual).isGreaterThan(32);
        assertThat(updatesBeforeCorrection(16)).isEqualTo((usual + 15) / 16);
    }

    private static int updatesBeforeCorrection(int slowdown) {
        CoarseBelief own = new CoarseBelief();
        LiveRole role =
                new LiveGossip().start(new EndOfOneEdge(new double[] {STEP, 1.4}, slowdown, own, new CoarseBelief()));
        int updates = 0;
        for (role.update(); own.corrections == 0 && updates < 1000; updates++) {
            role.update();
        }
        return updates;
    }

    /** It can correct only its first sample, by one step. */
    private static final class CoarseBelief implements Belief {
        private double first;
        private int corrections;

        @Override
        public double[] values() {
            return new double[] {first, 0};
        }

        @Override
        public boolean known() {
            return true;
        }

        @Override
        public boolean follow(double[] signal, double band) {
            double[] error = Vectors.minus(signal, values());
            if (Vectors.meanSquare(error) <= band * band) {
                return false;
            }
            first += Math.copySign(STEP, error[0]);
            corrections++;
            return true;
        }
    }

    /** It also stands for its silent neighbour. */
    private record EndOfOneEdge(double[] readings, int slowdown, Belief newBelief, Belief heard)
            implements LiveNode, Neighbour {
        @Override
        public double[] weights() {
            return new double[] {1, 1};
        }

        @Override
        public double[] totalWeights() {
            return new double[] {2, 2};
        }

        @Override
        public long block() {
            return 0;
        }

        @Override
        public int number() {
            return 0;
        }

        @Override
        public int nodes() {
            return 2;
        }

        @Override
        public double band() {
            return 1;
        }

        @Override
        public double gain() {
            return 1;
        }

        @Override
        public Neighbour parent() {
            return null;
        }

        @Override
        public List<Neighbour> children() {
            return List.of(this);
        }

        @Override
        public List<Neighbour> neighbours() {
            return List.of(this);
        }

        @Override
        public void share(Belief belief) {}
    }
}
