package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.signal.Logs;

/**
 * Plans how low a budget can take the distortion of gossip, whose descriptions' errors stay in the mean. A lower aim
 * needs more rounds and finer descriptions, and a coarse early round cannot be undone, so the cost of the rest of the
 * block is estimated before each wave.
 */
final class BudgetPlanner {
    /** What real codes add to the two descriptions of a round, in bits a sample: about 0.25 each. */
    private static final double CODEC_LOSS = 0.5;
    /** A first guess at the share of the model's bits that a smooth signal needs. The first waves correct it. */
    private static final double INITIAL_SMOOTH_CALIBRATION = 0.2;

    /** A forecast's cost is integrated over this many points, as rounds get cheaper while the spread falls. */
    private static final int COST_STAGES = 8;
    /** The search's upper end, in halvings of the spread: about all that a double can resolve. */
    private static final double MAX_OCTAVES = 100;

    /** The smallest target that can be asked for. Aims are kept above it, so that they never underflow to 0. */
    static final double MIN_DISTORTION = 1e-200;

    /** The search for the best forecast stops within this many octaves, or 1.4%, of the distortion. */
    private static final double OCTAVE_TOLERANCE = 0.02;

    /** A wave counts as at least this share of its expected bits, so that the calibration stays above 0. */
    private static final double MIN_COST_RATIO = 0.1;

    private final Block block;
    private final Exchange exchange;
    private final boolean sideInformation;
    private final int nodes;
    private final double driftShare;
    /** Real bits over those of the model. */
    private double calibration;

    /**
     * A forecast for the rest of a block.
     *
     * @param distortion what it will add to the drift so far
     * @param noise the error of each description
     */
    record Forecast(double distortion, double rounds, double noise) {}

    BudgetPlanner(Block block, Method method, Exchange exchange, double driftShare) {
        this.block = block;
        this.exchange = exchange;
        this.driftShare = driftShare;
        sideInformation = method.sideInformation();
        nodes = block.survey().readings().size();
        calibration = method.transform() && block.survey().smooth() ? INITIAL_SMOOTH_CALIBRATION : 1;
    }

    /** The forecast with the lowest distortion that these bits should pay for. */
    Forecast bestForecast(EstimateSketches sketches, long bits) {
        double affordable = 0;
        double unaffordable = MAX_OCTAVES;
        while (unaffordable - affordable > OCTAVE_TOLERANCE) {
            double middle = (affordable + unaffordable) / 2;
            if (totalBits(sketches, forecastFor(sketches, middle)) <= bits) {
                affordable = middle;
            } else {
                unaffordable = middle;
            }
        }
        return forecastFor(sketches, affordable);
    }

    /** The bits that the next round of a forecast should take. */
    double nextRoundBits(EstimateSketches sketches, Forecast forecast) {
        return roundBits(sketches, 1, forecast.noise());
    }

    /** Corrects the model by a wave that took so many times the bits expected. */
    void calibrate(double ratio, double weight) {
        calibration *= 1 + weight * (Math.max(ratio, MIN_COST_RATIO) - 1);
    }

    /** The forecast that halves the spread so many times, at the present rate of convergence. */
    private Forecast forecastFor(EstimateSketches sketches, double octaves) {
        double decay = Math.min(1, sketches.typicalGap() / (2 * nodes * sketches.spread()));
        // One round can take most of the spread of a few nodes, but leaves its own noise.
        double perRound = -Logs.log2(1 - exchange.efficiency() * decay);
        double rounds = Math.max(1, octaves / perRound);
        double distortion = Math.max(MIN_DISTORTION, sketches.spread() * Logs.exp2(-octaves) / (1 - driftShare));
        return new Forecast(distortion, rounds, 2 * driftShare * distortion * nodes * nodes / rounds);
    }

    private double totalBits(EstimateSketches sketches, Forecast forecast) {
        double spreadRatio = Math.min(1, (1 - driftShare) * forecast.distortion() / sketches.spread());
        double sum = 0;
        for (int stage = 0; stage < COST_STAGES; stage++) {
            sum += roundBits(sketches, StrictMath.pow(spreadRatio, (stage + 0.5) / COST_STAGES), forecast.noise());
        }
        return sum / COST_STAGES * forecast.rounds();
    }

    /** The bits of a round, once the spread has fallen to this share of the present one. */
    private double roundBits(EstimateSketches sketches, double spreadRatio, double driftNoise) {
        double gap = spreadRatio * sketches.typicalGap();
        double commonPower = block.survey().variance() / (block.silence().independent() ? nodes : 1);
        double power = spreadRatio * sketches.spread() + commonPower;
        double unknown = sideInformation ? Math.min(gap, power) : power;
        double noise = Math.max(Double.MIN_NORMAL, Math.min(driftNoise, GossipTuning.NOISE_RATIO * gap));
        return calibration * block.length() * (Logs.log2(1 + unknown / noise) + CODEC_LOSS);
    }
}
