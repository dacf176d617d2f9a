package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.signal.Logs;

/**
 * How far a budget will take gossip, whose descriptions' errors stay in the mean. A lower aim needs more rounds and
 * finer descriptions, and a coarse early round cannot be undone, so the rest of the block is priced before each wave.
 */
final class BudgetPlanner {
    /** What real codes add to the two descriptions of a round, in bits a sample. */
    private static final double LOSS = 0.5;
    /** A first guess at what a transform leaves of a smooth signal's bits. */
    private static final double SMOOTH_SHARE = 0.2;

    private static final int STAGES = 8;
    private static final double MOST_OCTAVES = 100;

    private final Block block;
    private final Exchange exchange;
    private final boolean sideInformation;
    private final int nodes;
    private final double driftShare;
    /** Real bits over those of the model. */
    private double calibration;

    /**
     * The rest of a block.
     *
     * @param distortion what it will add to the drift so far
     * @param noise the error of each description
     */
    record Course(double distortion, double rounds, double noise) {}

    BudgetPlanner(Block block, Method method, Exchange exchange, double driftShare) {
        this.block = block;
        this.exchange = exchange;
        this.driftShare = driftShare;
        sideInformation = method.sideInformation();
        nodes = block.survey().readings().size();
        calibration = method.transform() && block.survey().smooth() ? SMOOTH_SHARE : 1;
    }

    /** The course to the least distortion that these bits should pay for. */
    Course within(EstimateSketches seen, long bits) {
        double affordable = 0;
        double dear = MOST_OCTAVES;
        while (dear - affordable > 0.02) {
            double middle = (affordable + dear) / 2;
            if (cost(seen, course(seen, middle)) <= bits) {
                affordable = middle;
            } else {
                dear = middle;
            }
        }
        return course(seen, affordable);
    }

    /** The bits that the next round of a course should take. */
    double nextRound(EstimateSketches seen, Course course) {
        return round(seen, 1, course.noise());
    }

    /** Corrects the model by a wave that took so many times the bits expected. */
    void learn(double ratio, double weight) {
        calibration *= 1 + weight * (Math.max(ratio, 0.1) - 1);
    }

    /** The course that takes the spread down by so many octaves, at the present pace. */
    private Course course(EstimateSketches seen, double octaves) {
        double pace = Math.min(1, seen.typicalGap() / (2 * nodes * seen.spread()));
        // One round can take most of the spread of a few nodes, but leaves its own noise.
        double perRound = -Logs.log2(1 - exchange.efficiency() * pace);
        double rounds = Math.max(1, octaves / perRound);
        double distortion = Math.max(1e-200, seen.spread() * Logs.exp2(-octaves) / (1 - driftShare));
        return new Course(distortion, rounds, 2 * driftShare * distortion * nodes * nodes / rounds);
    }

    private double cost(EstimateSketches seen, Course course) {
        double fall = Math.min(1, (1 - driftShare) * course.distortion() / seen.spread());
        double sum = 0;
        for (int stage = 0; stage < STAGES; stage++) {
            sum += round(seen, StrictMath.pow(fall, (stage + 0.5) / STAGES), course.noise());
        }
        return sum / STAGES * course.rounds();
    }

    /** The bits of a round, once the spread has fallen to this share of the present one. */
    private double round(EstimateSketches seen, double fall, double driftNoise) {
        double gap = fall * seen.typicalGap();
        double shared = block.survey().variance() / (block.silence().independent() ? nodes : 1);
        double power = fall * seen.spread() + shared;
        double unknown = sideInformation ? Math.min(gap, power) : power;
        double noise = Math.max(Double.MIN_NORMAL, Math.min(driftNoise, Gossip.NOISE * gap));
        return calibration * block.length() * (Logs.log2(1 + unknown / noise) + LOSS);
    }
}
