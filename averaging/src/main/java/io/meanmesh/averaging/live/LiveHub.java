package io.meanmesh.averaging.live;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The baseline with no averaging in the network. Each node keeps the root's belief of its own reading within a band,
 * and the nodes between them only relay. The root's average goes down as under {@link LiveTree}.
 *
 * <p>In one hop the two are the same, and so they share their constants. A search on indoor temperatures, air quality
 * and made-up signals found no better ones for a hub, and gave the power of the depth. The minimum is flat.
 */
public final class LiveHub implements LiveProtocol {
    /** A node's band grows as this power of its depth, as each of its corrections crosses that many edges. */
    private static final String DEPTH_POWER = "depth-power";

    /** A factor on the root's band. */
    private static final String ROOT_BAND = "root-band";

    /** A factor on how far the audit may widen the bands. */
    private static final String WIDENING = "widening";

    private static final Map<String, Double> DEFAULTS = Map.of(DEPTH_POWER, 0.25, ROOT_BAND, 1.0, WIDENING, 1.0);

    private static final double MAX_DEPTH_POWER = 2;
    private static final double MAX_FACTOR = 100;

    private final Map<String, Double> parameters;

    public LiveHub() {
        this(DEFAULTS);
    }

    private LiveHub(Map<String, Double> parameters) {
        this.parameters = Map.copyOf(parameters);
    }

    @Override
    public String name() {
        return "live-hub";
    }

    @Override
    public boolean boundsError() {
        return true;
    }

    /** A relayed belief goes on the channel of its writer's number. */
    @Override
    public int channels(int nodeLimit) {
        return nodeLimit;
    }

    @Override
    public Map<String, Double> parameters() {
        return parameters;
    }

    @Override
    public LiveProtocol with(String parameter, double value) {
        if (parameter.equals(DEPTH_POWER) && !(value >= 0 && value <= MAX_DEPTH_POWER)) {
            throw new BadSettingException("it must be from 0 to 2");
        }
        if (!parameter.equals(DEPTH_POWER) && !(value >= 1 / MAX_FACTOR && value <= MAX_FACTOR)) {
            throw new BadSettingException("it must be from 0.01 to 100");
        }
        Map<String, Double> changed = new HashMap<>(parameters);
        changed.put(parameter, value);
        return new LiveHub(changed);
    }

    @Override
    public LiveRole start(LiveNode node) {
        return new MeanNode(node);
    }

    /** The gain is a report's share of a link's budget: there are as many links up as reports, but more crossings. */
    @Override
    public Tuning tune(int[] parents, Target target) {
        int nodes = parents.length;
        int[] depths = Tuning.depths(parents);
        double crossings = Math.max(1, Arrays.stream(depths).asLongStream().sum());
        double share = Math.max(1, nodes - 1) / crossings;
        if (target instanceof Target.MaxError) {
            return new Tuning(boundedBands(nodes, crossings), 1, share);
        }
        double widening = LiveTree.maxWidening(nodes);
        return new Tuning(auditedBands(depths), Math.max(1, parameter(WIDENING) * widening), share);
    }

    private double[] auditedBands(int[] depths) {
        int nodes = depths.length;
        double[] bands = new double[nodes];
        Arrays.setAll(bands, node -> StrictMath.pow(depths[node], parameter(DEPTH_POWER)));
        bands[0] = parameter(ROOT_BAND) * LiveTree.ROOT_BAND / Math.sqrt(nodes);
        return Vectors.scaled(
                bands,
                LiveTree.WORST_CASE / (bands[0] + Arrays.stream(bands, 1, nodes).sum() / nodes));
    }

    /**
     * The root's band and any other sum to 1, so the bound holds whichever readings are missing. The split minimizes
     * the sum of activity / band.
     */
    private double[] boundedBands(int nodes, double crossings) {
        double root = parameter(ROOT_BAND) * Math.sqrt(nodes * StrictMath.pow(nodes, LiveTree.ACTIVITY_EXPONENT));
        double rootBand = root / (root + Math.sqrt(crossings));
        double[] bands = Vectors.filled(nodes, 1 - rootBand);
        bands[0] = rootBand;
        return bands;
    }

    private double parameter(String name) {
        return Objects.requireNonNull(parameters.get(name));
    }

    /** A report is a reading times its weight, so that the root need not know the weights. */
    private static final class MeanNode extends HubNode {
        private double[] signal = {};

        MeanNode(LiveNode node) {
            super(node);
        }

        @Override
        void correct() {
            double[] weights = node.weights();
            signal = new double[weights.length];
            Arrays.setAll(signal, i -> weights[i] * node.readings()[i]);
            if (node.parent() == null) {
                combineReports(signal, Double::sum);
                Arrays.setAll(signal, i -> signal[i] / node.totalWeights()[i]);
                written.follow(signal, node.band());
            } else {
                Arrays.setAll(signal, i -> node.hasReading(node.number(), i) ? signal[i] : Double.NaN);
                written.follow(
                        signal, node.band() * Arrays.stream(weights).max().orElseThrow());
            }
        }

        @Override
        public @Nullable Belief readingBelief() {
            return node.children().isEmpty() && node.parent() != null && node.weights()[0] == 1 ? written : null;
        }

        @Override
        public double[] errorShare() {
            double[] share = Vectors.minus(written.values(), signal);
            Arrays.setAll(share, i -> share[i] / (node.parent() == null ? 1 : node.totalWeights()[i]));
            return share;
        }

        @Override
        double reportInfluence() {
            double total = node.totalWeights()[node.totalWeights().length - 1];
            return total == 0 ? 0 : node.nodes() / (total * total);
        }
    }
}
