package io.meanmesh.datasets.source;

import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Sensor;
import java.util.List;
import java.util.Objects;

/**
 * The paper's sources: white in time, mean 0, and the same correlation coefficient between every two nodes.
 *
 * <p>A correlated reading is a weighted sum of independent draws. Its power and correlation are exact for every
 * distribution, but only the Gaussian keeps its shape.
 */
public final class WhiteSources implements Signals {
    /** An amplitude of 1e95, which keeps readings within the ±1e100 that files of readings may hold. */
    private static final double MAX_POWER = 1e190;

    private final Distribution distribution;
    private final List<String> names;
    private final double correlation;
    private final List<Double> powers;
    private final long key;

    /** Makes the sources. {@code powers} has one value for each node, or is empty for power 1 everywhere. */
    public WhiteSources(Distribution distribution, int nodes, double correlation, List<Double> powers, long seed) {
        this.names = Signals.numbered(nodes);
        checkCorrelation(correlation, nodes);
        checkPowers(powers, nodes);
        this.distribution = distribution;
        this.correlation = correlation;
        this.powers = List.copyOf(powers);
        this.key = SplitMix.at(seed, 0);
    }

    private static void checkCorrelation(double correlation, int nodes) {
        int others = Math.max(1, nodes - 1);
        if (!(correlation >= -1.0 / others && correlation <= 1)) {
            throw new BadInputException("--correlation is " + correlation + ", but with " + nodes
                    + " nodes it must lie between " + (others == 1 ? "-1" : "-1/" + others) + " and 1.");
        }
    }

    private static void checkPowers(List<Double> powers, int nodes) {
        if (!powers.isEmpty() && powers.size() != nodes) {
            throw new BadInputException(
                    "--powers has " + powers.size() + " values for " + nodes + " nodes. Give one for each node.");
        }
        for (double power : powers) {
            if (!(power >= 0 && power <= MAX_POWER)) {
                throw new BadInputException("--powers holds " + power + ", but a power must lie between 0 and 1e190.");
            }
        }
    }

    @Override
    public Sensor sensor(int node) {
        Objects.checkIndex(node, names.size());
        double amplitude = powers.isEmpty() ? 1 : Math.sqrt(powers.get(node));
        if (correlation < 0) {
            return tick -> amplitude * shareOfSum(node, tick);
        }
        long ownKey = SplitMix.at(key, node + 1L);
        if (correlation == 0) {
            return tick -> amplitude * draw(ownKey, tick);
        }
        long commonKey = SplitMix.at(key, 0);
        double own = amplitude * Math.sqrt(1 - correlation);
        double common = amplitude * Math.sqrt(correlation);
        return tick -> own * draw(ownKey, tick) + common * draw(commonKey, tick);
    }

    /**
     * A node's reading under negative correlation, which a term common to all nodes cannot produce. This draws the sum
     * of all m nodes, whose variance is m(1 + (m − 1)ρ), and splits it in halves down to this node, as a Brownian
     * bridge does. That takes log m draws, not m.
     */
    private double shareOfSum(int node, long tick) {
        int from = 0;
        int to = names.size();
        double sum = Math.sqrt(Math.max(0, to * (1 + (to - 1) * correlation))) * draw(SplitMix.at(key, 0), tick);
        while (to - from > 1) {
            int middle = (from + to) >>> 1; // differs for each split, so it selects the random stream
            double share = (double) (middle - from) / (to - from);
            double spread = Math.sqrt((1 - correlation) * share * (to - middle));
            double left = share * sum + spread * draw(SplitMix.at(key, middle), tick);
            if (node < middle) {
                to = middle;
                sum = left;
            } else {
                from = middle;
                sum -= left;
            }
        }
        return sum;
    }

    private double draw(long stream, long tick) {
        return distribution.sample(SplitMix.at(stream, tick));
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public String unit() {
        return "";
    }
}
