package io.meanmesh.averaging.live;

import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.function.ToIntFunction;

/**
 * The largest reading, from reports that reach a {@link LiveHub} unmerged. A node that is well below the maximum says
 * nothing, however it moves.
 *
 * @param bound the error that no estimate exceeds
 */
public record HubMax(LiveHub hub, double bound) implements LiveProtocol {
    @Override
    public String name() {
        return hub.name();
    }

    @Override
    public boolean boundsError() {
        return true;
    }

    @Override
    public int channels(int nodeLimit) {
        return hub.channels(nodeLimit);
    }

    @Override
    public Tuning tune(int[] parents, Target target) {
        return hub.tune(parents, target);
    }

    @Override
    public LiveRole start(LiveNode node) {
        return new MaxNode(node, bound);
    }

    private static final class MaxNode extends HubNode implements ExtremeRole {
        private final double bound;

        MaxNode(LiveNode node, double bound) {
            super(node);
            this.bound = bound;
        }

        @Override
        void correct() {
            double[] signal = new double[node.readings().length];
            Arrays.setAll(signal, i -> node.weights()[i] > 0 ? node.readings()[i] : Double.NEGATIVE_INFINITY);
            if (node.parent() == null) {
                combineReports(signal, Math::max);
            } else if (result.known() && written.known()) {
                for (int i = 0; i < signal.length; i++) {
                    double believed = written.values()[i];
                    signal[i] =
                            LiveMax.isHarmless(signal[i], believed, result.values()[i], bound) ? believed : signal[i];
                }
            }
            Arrays.setAll(signal, i -> Double.isFinite(signal[i]) ? signal[i] : Double.NaN);
            written.follow(signal, node.band());
        }

        @Override
        public void candidates(int sample, ToIntFunction<Neighbour> named, Candidates candidates) {
            if (node.weights()[sample] > 0) {
                candidates.offer(node.number(), node.readings()[sample]);
            }
            reports().forEach((writer, report) -> {
                if (report.known() && node.hasReading(writer, sample)) {
                    candidates.offer(writer, report.values()[sample]);
                }
            });
        }

        /** The root has every report, so no other node need name anyone. */
        @Override
        public double least(int sample) {
            return node.parent() == null ? written.values()[sample] - node.band() : Double.NEGATIVE_INFINITY;
        }

        /** A maximum's error is no sum over nodes, so it is not audited. Its bands hold the bound. */
        @Override
        public double[] errorShare() {
            return new double[node.readings().length];
        }

        @Override
        double reportInfluence() {
            return 0;
        }
    }
}
