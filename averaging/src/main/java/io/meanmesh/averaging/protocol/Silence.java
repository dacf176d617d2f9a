package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.Spread;
import io.meanmesh.averaging.signal.Vectors;
import java.util.List;

/**
 * The zero-rate protocol: every node answers with its own readings times one gain. For independent zero-mean sources
 * the best gain is the paper's 1/m. For sensors that share a room it is nearly 1.
 *
 * @param distortion what silence would leave
 * @param independent whether the readings look like the paper's sources
 */
public record Silence(double gain, Measure distortion, boolean independent) {
    /**
     * Readings count as independent while the average's power is within this factor of what independence would give.
     */
    private static final double INDEPENDENCE_TOLERANCE = 1.2;

    /** Products between nodes' readings count as real beyond this many standard deviations of their error. */
    private static final double CORRELATION_THRESHOLD = 2.5;

    static Silence of(Survey survey) {
        List<Sketch> readings = survey.readings();
        int nodes = readings.size();
        Spread spread = Spread.of(readings);
        double averagePower = Vectors.dot(spread.centre(), spread.centre());
        double power = survey.power();
        double sketched = readings.stream()
                        .mapToDouble(s -> Vectors.dot(s.values(), s.values()))
                        .sum()
                / nodes;
        double independentPower = power / nodes;
        Measure sum = Measure.ofSum(
                independentPower,
                averagePower - sketched / nodes,
                independentPower,
                power == 0 ? 0 : spread.noise() / power,
                survey.length(),
                survey.buckets(),
                CORRELATION_THRESHOLD);
        if (sum.value() < INDEPENDENCE_TOLERANCE * independentPower
                && sum.value() > independentPower / INDEPENDENCE_TOLERANCE) {
            double weight = 1 - 2.0 / nodes;
            return new Silence(
                    1.0 / nodes,
                    new Measure(independentPower / nodes + weight * sum.value(), weight * sum.deviation()),
                    true);
        }
        double gain = spread.meanSquare() == 0 ? 1 : averagePower / (averagePower + spread.meanSquare());
        double distortion = gain * spread.meanSquare();
        double deviation = distortion * CountSketch.uncertainty(survey.length(), survey.buckets())
                + 2 * Math.sqrt(spread.noise() * (distortion + spread.noise()) / nodes / spread.centre().length);
        return new Silence(gain, new Measure(distortion, deviation), false);
    }

    /** An order for a node to send nothing in this block, and to answer with its readings times the gain. */
    public Order keep(int node) {
        return Order.of(node, Order.REST).withSpan(new Order.Span(0, gain));
    }

    /** Each node's own mean square error in silence, by the survey that this was made of. */
    double[] errors(Survey survey) {
        List<Sketch> readings = survey.readings();
        if (independent) {
            // A node knows its own term of the average, so a louder node knows more of it.
            double power = survey.power();
            return readings.stream()
                    .mapToDouble(own -> distortion.value() + gain * gain * (power - survey.power(own)))
                    .toArray();
        }
        Spread spread = Spread.of(readings);
        List<Sketch> estimates = readings.stream()
                .map(own -> new Sketch(Vectors.scaled(own.values(), gain), gain * gain * own.noise(), 0, 0))
                .toList();
        return Gateway.errors(estimates, spread.centre(), (1 - 2 * gain) * spread.noise() / readings.size());
    }
}
