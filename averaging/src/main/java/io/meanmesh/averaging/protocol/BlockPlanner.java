package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.theory.TimeSharing;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes any protocol's steering through a block. It surveys the readings now and then, says nothing where that meets
 * the target, and runs the protocol on only a part of the block where that is cheaper (time-sharing).
 */
public final class BlockPlanner {
    private static final int SURVEY_EVERY = 16;
    private static final int CLOSE_BUCKETS = 256;
    /** Silence this little over the target is within the audit's noise. */
    private static final double ROOM = 1.03;
    /** In a shorter block, the silent part's distortion is too much a matter of chance. */
    private static final int SHARED_FROM = 1024;

    private static final int LEAST_SPAN = 32;
    /** With fewer bits a node than this, not even an offset gets through, and a node's own readings are better. */
    private static final int LEAST_BITS = 80;

    private final Steering steering;
    private final Codec codec;
    private final int nodes;
    private final Target target;
    private final double knee;
    private @Nullable Survey survey;
    private int age;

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

    /** The first move of a block. */
    public Move begin(long seed, int length) {
        if (nodes == 1) {
            return Move.Wave.toAll(1, node -> spanned(node, 0, 1), reports -> new Move.Done(0, null));
        }
        if (survey != null && ++age < SURVEY_EVERY) {
            return choose(seed, length, survey);
        }
        age = 0;
        int buckets = Math.max(32, Math.min(Math.min(512, length / 4), 2048 / nodes));
        return survey(length, new Probe(Probe.Subject.READINGS, buckets, 1, 0), fresh -> {
            survey = fresh;
            return choose(seed, length, fresh);
        });
    }

    private Move choose(long seed, int length, Survey known) {
        Block block = new Block(seed, length, target, known, Silence.of(known));
        if (target instanceof Target.Budget budget) {
            return withBudget(block, budget.bits(nodes, length));
        }
        // The audit cannot see what a node's own additions round off: a fraction of a last digit each.
        double rounding = Math.scalb(known.power(), -106) * (1 + nodes / 4.0);
        if (target instanceof Target.Distortion wanted && wanted.meanSquare() < rounding) {
            return steering.begin(block)
                    .andThen(done -> new Move.Done(Math.max(done.distortion(), rounding), tooFine(rounding)));
        }
        Measure quiet = block.silence().distortion();
        double reach = block.silence().independent() && length >= SHARED_FROM ? knee : 1;
        if (target instanceof Target.Distortion wanted
                && (quiet.value() - 2 * quiet.deviation()) * reach < 1.2 * wanted.meanSquare()) {
            double noise = wanted.meanSquare() * Math.min(0.1, 1e-4 * nodes * length);
            return survey(length, new Probe(Probe.Subject.READINGS, CLOSE_BUCKETS, 2, noise), close -> {
                survey = close;
                return nearSilence(new Block(seed, length, target, close, Silence.of(close)), wanted.meanSquare());
            });
        }
        return steering.begin(block);
    }

    private Move nearSilence(Block block, double wanted) {
        Silence silence = block.silence();
        double quiet = silence.distortion().value();
        if ((silence.independent() ? quiet : silence.distortion().likelyAtMost()) <= ROOM * wanted) {
            return silent(silence);
        }
        int length = block.length();
        double share = (1 - wanted / quiet) / (1 - knee);
        int span = (int) Math.max(LEAST_SPAN, Math.ceil(share * length));
        if (!silence.independent() || block.survey().smooth() || length < SHARED_FROM || span >= length) {
            return steering.begin(block);
        }
        // The silent part's share of the distortion goes by its power, which need not be even through the block.
        Probe probe = new Probe(Probe.Subject.READINGS, 1, 3, 0);
        return Move.Wave.toAll(
                nodes, node -> spanned(node, span, silence.gain()).probing(probe), reports -> {
                    double head = new Survey(span, 1, sketches(reports)).power()
                            / block.survey().power()
                            * span
                            / length;
                    double unspoken = quiet * Math.max(0, 1 - head);
                    double left = (wanted - unspoken) * length / span;
                    return left > knee * quiet / 4
                            ? share(block, span, new Target.Distortion(left), unspoken)
                            : Move.Wave.toAll(nodes, node -> spanned(node, length, 1), again -> steering.begin(block));
                });
    }

    private Move withBudget(Block block, long bits) {
        Silence silence = block.silence();
        long least = (silence.independent() ? Short.SIZE : LEAST_BITS) * (long) nodes;
        if (bits < (codec.adjustable() ? least : 2L * (nodes - 1) * codec.leastBits(block.length()))) {
            return silent(silence);
        }
        double span = Math.ceil(bits / (nodes * steering.rateFor(knee)));
        if (!silence.independent()
                || block.survey().smooth()
                || knee == 1
                || span < LEAST_SPAN / 4
                || span >= block.length()) {
            return steering.begin(block).andThen(done -> orSilence(block, done));
        }
        Target part = new Target.Budget((bits + 0.5) / nodes / span);
        double unspoken = silence.distortion().value() * (1 - span / block.length());
        return Move.Wave.toAll(
                nodes,
                node -> spanned(node, (int) span, silence.gain()),
                reports -> share(block, (int) span, part, unspoken));
    }

    /** Too few bits can leave nodes further from the average than their own readings are. Then they keep those. */
    private Move orSilence(Block block, Move.Done done) {
        Measure quiet = block.silence().distortion();
        if (!(quiet.value() - 3 * quiet.deviation() < done.distortion()) || done.distortion() == 0) {
            return done;
        }
        Probe probe = new Probe(Probe.Subject.READINGS, CLOSE_BUCKETS, 2, done.distortion() / 50);
        return survey(block.length(), probe, close -> {
            Silence silence = Silence.of(close);
            return silence.distortion().value() < done.distortion() ? silent(silence) : done;
        });
    }

    private static String tooFine(double rounding) {
        return String.format(
                Locale.ROOT,
                "The target is finer than the precision of doubles of this size. Ask for an RMSE of %.0e or more.",
                2 * Math.sqrt(rounding));
    }

    private Move share(Block block, int span, Target part, double unspoken) {
        return steering.begin(new Block(block.seed(), span, part, block.survey(), block.silence()))
                .andThen(done -> new Move.Done(unspoken + done.distortion() * span / block.length(), done.shortfall()));
    }

    private Move silent(Silence silence) {
        return Move.Wave.toAll(
                nodes,
                silence::keep,
                reports -> new Move.Done(silence.distortion().value(), null));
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

    private static Order spanned(int node, int span, double gain) {
        return Order.of(node, Order.REST).withSpan(new Order.Span(span, gain));
    }
}
