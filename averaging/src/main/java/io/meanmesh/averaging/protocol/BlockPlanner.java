package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.theory.TimeSharing;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Decides how each block is averaged, before any protocol's steering sees it. It surveys the readings now and then,
 * sends nothing where silence meets the target, and runs the protocol on only the first part of the block where that is
 * cheaper (time-sharing).
 *
 * <p>The constants are heuristics. Most trade the bytes spent on sketches against the risk of a poor decision.
 */
public final class BlockPlanner {
    /** Blocks from one survey to the next. A longer interval saves bytes, and notices a change in the signals later. */
    private static final int SURVEY_INTERVAL = 16;

    /** The buckets of a survey, shared among all nodes: a large network needs fewer from each. */
    private static final int SURVEY_TOTAL_BUCKETS = 2048;

    /** The smallest sketch in a survey, with a relative error of √(2/32) = 25%. */
    private static final int MIN_SURVEY_BUCKETS = 32;

    /** The largest sketch in a survey, with a relative error of 6%. */
    private static final int MAX_SURVEY_BUCKETS = 512;

    /** Keeps a survey's sketches much smaller than the block, unless the block is very short. */
    private static final int MIN_SAMPLES_PER_BUCKET = 4;

    /** The sketch size (9%) of the precise survey, which is made before a block is left to silence. */
    private static final int PRECISE_BUCKETS = 256;

    /**
     * The precise survey's rounding noise as a share of the target, for each sample of each node. Few samples cannot
     * average out rounding, so they are sketched more finely.
     */
    private static final double PRECISE_NOISE_PER_SAMPLE = 1e-4;

    /** The cap on that share. */
    private static final double MAX_PRECISE_NOISE = 0.1;

    /** After a budget is spent, the precise survey's rounding noise is the distortion reached over this. */
    private static final double FALLBACK_NOISE_DIVISOR = 50;

    /** A precise survey is made if silence, or time-sharing with it, may come within this factor of the target. */
    private static final double NEAR_TARGET_RATIO = 1.2;

    /** For that test, silence is taken to be this many of the survey's standard deviations better than it seems. */
    private static final double NEAR_TARGET_DEVIATIONS = 2;

    /** The same, for the test of whether silence may beat what a budget reached. */
    private static final double FALLBACK_DEVIATIONS = 3;

    /** Silence is accepted up to this many times the target, which is within the audit's noise. */
    private static final double SILENCE_TOLERANCE = 1.03;

    /**
     * Time-sharing under a target needs a block this long. In a shorter one the silent part's distortion varies by more
     * than √(2/1024) = 4% by chance.
     */
    private static final int MIN_TIME_SHARING_LENGTH = 1024;

    /** The fewest samples that the protocol runs on when time-sharing under a target. Headers would outweigh fewer. */
    private static final int MIN_TARGET_SPAN = 32;

    /** The same under a budget, where there is no target to miss. */
    private static final int MIN_BUDGET_SPAN = 8;

    /** Time-sharing is given up if the active part would have to get under the knee's distortion over this. */
    private static final double MAX_KNEE_UNDERSHOOT = 4;

    /** With fewer bits a node, not even an offset gets through, and a node's own readings are a better answer. */
    private static final int MIN_BITS_PER_NODE = 80;

    /** The same for independent zero-mean sources, which have no offset to send: a byte each way. */
    private static final int MIN_BITS_PER_INDEPENDENT_NODE = 16;

    /**
     * Time-sharing needs every node's error in silence to be within this factor of the mean, as any may become the
     * gateway.
     */
    private static final double MAX_SILENT_ERROR_RATIO = 1.05;

    private final Steering steering;
    private final Codec codec;
    private final int nodes;
    private Target target;

    /** Time-sharing pays for targets above this share of silence's distortion; 1 if it never does. */
    private final double knee;

    /** The latest survey; null before the first block. */
    private @Nullable Survey survey;

    /** Blocks begun since the last periodic survey. */
    private int surveyAge;

    /** The block's gateway; null until it is known. */
    private @Nullable Gateway gateway;

    /** Whether any block's readings were too large for the target. What the steering learnt from it is of no use. */
    private boolean beyondPrecision;

    public BlockPlanner(Protocol protocol, Graph graph, Method method, Target target) {
        this.steering = protocol.steer(graph, method, target);
        this.nodes = graph.size();
        this.target = target;
        codec = method.codec();
        knee = nodes > 2 && method.codec().adjustable() ? TimeSharing.knee(steering.overhead()) : 1;
    }

    public Steering steering() {
        return steering;
    }

    /** Takes another target of the same kind, from the next block. */
    public void setTarget(Target next) {
        target = next;
    }

    /** Of the block that is done. */
    public Gateway gateway() {
        return Objects.requireNonNull(gateway);
    }

    public boolean wasBeyondPrecision() {
        return beyondPrecision;
    }

    /** Has the next block begin with a survey, as some node's readings have changed greatly in size. */
    public void expireSurvey() {
        survey = null;
    }

    /** The first move of a block. */
    public Move begin(long seed, int length) {
        gateway = null;
        return firstMove(seed, length).andThen(done -> gateway == null ? findGateway(done, found -> found) : done);
    }

    private Move firstMove(long seed, int length) {
        if (nodes == 1) {
            gateway = new Gateway(0, 0);
            return Move.Wave.toAll(1, node -> spanOrder(node, 0, 1), reports -> new Move.Done(0, null));
        }
        if (survey != null && ++surveyAge < SURVEY_INTERVAL) {
            return choose(seed, length, survey);
        }
        surveyAge = 0;
        int maxBuckets = Math.min(MAX_SURVEY_BUCKETS, length / MIN_SAMPLES_PER_BUCKET);
        int buckets = Math.max(MIN_SURVEY_BUCKETS, Math.min(maxBuckets, SURVEY_TOTAL_BUCKETS / nodes));
        return survey(length, new Probe(Probe.Subject.READINGS, buckets, SketchSalts.SURVEY, 0), fresh -> {
            survey = fresh;
            return choose(seed, length, fresh);
        });
    }

    private Move choose(long seed, int length, Survey latest) {
        Block block = new Block(seed, length, target, latest, Silence.of(latest));
        if (target instanceof Target.Budget budget) {
            return withBudget(block, budget.bits(nodes, length));
        }
        if (target instanceof Target.Distortion distortion) {
            return withTarget(block, distortion.meanSquare());
        }
        return steering.begin(block);
    }

    private Move withTarget(Block block, double wanted) {
        double rounding = Precision.rounding(block.survey().power(), nodes);
        if (wanted < rounding) {
            beyondPrecision = true;
            return steering.begin(block)
                    .andThen(done ->
                            new Move.Done(Math.max(done.distortion(), rounding), Precision.shortfall(rounding)));
        }
        int length = block.length();
        Measure silent = block.silence().distortion();
        double usefulFrom = block.silence().independent() && length >= MIN_TIME_SHARING_LENGTH ? knee : 1;
        if ((silent.value() - NEAR_TARGET_DEVIATIONS * silent.deviation()) * usefulFrom < NEAR_TARGET_RATIO * wanted) {
            double noise = wanted * Math.min(MAX_PRECISE_NOISE, PRECISE_NOISE_PER_SAMPLE * nodes * length);
            return preciseSurvey(length, noise, precise -> {
                survey = precise;
                return nearSilence(new Block(block.seed(), length, target, precise, Silence.of(precise)), wanted);
            });
        }
        return steering.begin(block);
    }

    /** Chooses between silence, time-sharing and the whole protocol, for a block that has a precise survey. */
    private Move nearSilence(Block block, double wanted) {
        Silence silence = block.silence();
        double silent = silence.distortion().value();
        if ((silence.independent() ? silent : silence.distortion().likelyAtMost()) <= SILENCE_TOLERANCE * wanted) {
            return staySilent(silence, block.survey());
        }
        int length = block.length();
        double share = (1 - wanted / silent) / (1 - knee);
        int span = (int) Math.max(MIN_TARGET_SPAN, Math.ceil(share * length));
        if (!silence.independent()
                || block.survey().smooth()
                || length < MIN_TIME_SHARING_LENGTH
                || span >= length
                || Arrays.stream(silence.errors(block.survey()))
                        .anyMatch(error -> error > MAX_SILENT_ERROR_RATIO * silent)) {
            return steering.begin(block);
        }
        // The silent part's share of the distortion goes by its power, which need not be even through the block.
        Probe probe = new Probe(Probe.Subject.READINGS, 1, SketchSalts.SPAN_POWER, 0);
        return Move.Wave.toAll(
                nodes, node -> spanOrder(node, span, silence.gain()).probing(probe), reports -> {
                    double spanEnergyShare = new Survey(span, 1, sketches(reports)).power()
                            / block.survey().power()
                            * span
                            / length;
                    double silentPart = silent * Math.max(0, 1 - spanEnergyShare);
                    double spanTarget = (wanted - silentPart) * length / span;
                    return spanTarget > knee * silent / MAX_KNEE_UNDERSHOOT
                            ? runOnSpan(block, span, new Target.Distortion(spanTarget), silentPart)
                            : Move.Wave.toAll(
                                    nodes, node -> spanOrder(node, length, 1), restarted -> steering.begin(block));
                });
    }

    private Move withBudget(Block block, long bits) {
        Silence silence = block.silence();
        long minBits = (silence.independent() ? MIN_BITS_PER_INDEPENDENT_NODE : MIN_BITS_PER_NODE) * (long) nodes;
        if (bits < (codec.adjustable() ? minBits : 2L * (nodes - 1) * codec.leastBits(block.length()))) {
            return staySilent(silence, block.survey());
        }
        double span = Math.ceil(bits / (nodes * steering.rateFor(knee)));
        if (!silence.independent()
                || block.survey().smooth()
                || knee == 1
                || span < MIN_BUDGET_SPAN
                || span >= block.length()) {
            return steering.begin(block).andThen(done -> fallBackOnSilence(block, done));
        }
        // The half bit keeps rounding from losing a whole one when the rate is turned back into bits.
        Target spanTarget = new Target.Budget((bits + 0.5) / nodes / span);
        double silentPart = silence.distortion().value() * (1 - span / block.length());
        return Move.Wave.toAll(
                nodes,
                node -> spanOrder(node, (int) span, silence.gain()),
                reports -> runOnSpan(block, (int) span, spanTarget, silentPart));
    }

    /** Too few bits can leave nodes further from the average than silence would. They then answer as in silence. */
    private Move fallBackOnSilence(Block block, Move.Done done) {
        Measure silent = block.silence().distortion();
        if (!(silent.value() - FALLBACK_DEVIATIONS * silent.deviation() < done.distortion())
                || done.distortion() == 0) {
            return done;
        }
        return preciseSurvey(block.length(), done.distortion() / FALLBACK_NOISE_DIVISOR, precise -> {
            Silence silence = Silence.of(precise);
            return silence.distortion().value() < done.distortion() ? staySilent(silence, precise) : done;
        });
    }

    /** Ends the block with the steering's gateway, whose error is measured if the steering does not know it. */
    private Move findGateway(Move.Done done, UnaryOperator<Gateway> overBlock) {
        Function<Gateway, Move> finish = found -> {
            gateway = overBlock.apply(found);
            return done;
        };
        return Double.isNaN(steering.gatewayDistortion())
                ? GatewayAudit.run(nodes, steering.gateway(), done.distortion(), finish)
                : finish.apply(new Gateway(steering.gateway(), steering.gatewayDistortion()));
    }

    /** Runs the protocol on the first {@code span} samples. The others add {@code silentPart} to the distortion. */
    private Move runOnSpan(Block block, int span, Target spanTarget, double silentPart) {
        double share = (double) span / block.length();
        return steering.begin(new Block(block.seed(), span, spanTarget, block.survey(), block.silence()))
                .andThen(done ->
                        findGateway(done, found -> new Gateway(found.node(), silentPart + found.distortion() * share)))
                .andThen(done ->
                        new Move.Done(silentPart + done.distortion() * span / block.length(), done.shortfall()));
    }

    private Move staySilent(Silence silence, Survey of) {
        gateway = Gateway.best(silence.errors(of));
        return Move.Wave.toAll(
                nodes,
                silence::keep,
                reports -> new Move.Done(silence.distortion().value(), null));
    }

    private Move preciseSurvey(int length, double noise, Function<Survey, Move> then) {
        return survey(
                length, new Probe(Probe.Subject.READINGS, PRECISE_BUCKETS, SketchSalts.PRECISE_SURVEY, noise), then);
    }

    private Move survey(int length, Probe probe, Function<Survey, Move> then) {
        return Move.Wave.toAll(
                nodes,
                node -> Order.of(node, Order.REST).probing(probe),
                reports -> then.apply(new Survey(length, probe.buckets(), sketches(reports))));
    }

    private static List<Sketch> sketches(List<Report> reports) {
        return reports.stream().map(report -> report.sketches().get(0)).toList();
    }

    private static Order spanOrder(int node, int span, double gain) {
        return Order.of(node, Order.REST).withSpan(new Order.Span(span, gain));
    }
}
