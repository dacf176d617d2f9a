package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.belief.Steps;
import io.meanmesh.averaging.entropy.BellCode;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;

/** One node's {@link AuditReport}s on their way up, one for each period in order. Both ends hold one of these. */
public final class AuditFeed {
    /**
     * Rounding the sketches adds this share of the expected distortion to that found, which errs on the safe side.
     */
    private static final double ROUNDING_NOISE = 0.05;

    /** With no RMSE to expect yet, and at most, a sketch is rounded to so many bits. */
    private static final int RELATIVE_BITS = 14;

    private static final int MAX_BITS = 26;

    // Indices among the exponents and levels.
    private static final int ERROR = 0;
    private static final int MEAN = 1;
    private static final int SCATTER = 2;

    private final ViewSize view;
    private final Timeline timeline;
    private final Target target;
    private final long seed;
    private final int node;
    private final TrafficFormat counts;

    /** The first block of the next report's period. */
    private long start;

    /** Of the last step for the error, for the mean and for the scatter. Each is sent as a change. */
    private final int[] exponents;

    /** The last that was complete. */
    private AuditReport last = AuditReport.INCOMPLETE;

    /** From version 2 on: of the last code for the error, and for the mean. */
    private final int[] levels = new int[2];

    public AuditFeed(ViewSize view, Timeline timeline, Target target, long seed, int node) {
        this.view = view;
        this.timeline = timeline;
        this.target = target;
        this.seed = seed;
        this.node = node;
        counts = new TrafficFormat(timeline.version());
        int exponent = target.accuracy() > 0 ? Steps.exponent(target.accuracy()) : 0;
        exponents = new int[] {exponent, exponent, exponent};
    }

    /** The first block of the period that the next report is on. */
    public long start() {
        return start;
    }

    /** The frame of the next report, rounded to suit the RMSE that is expected; that is 0 if unknown. */
    public byte[] write(AuditReport report, double rmse) {
        RangeEncoder out = new RangeEncoder();
        code(out, report, rmse);
        return FrameKind.AUDIT.frame(out);
    }

    /** Throws {@link MalformedCodeException}. */
    public AuditReport read(byte[] frame) {
        if (start >= timeline.blocks()) {
            throw new MalformedCodeException("an audit came after the plan's end");
        }
        return code(FrameKind.fields(frame), AuditReport.INCOMPLETE, 0);
    }

    private AuditReport code(RangeCoder coder, AuditReport given, double rmse) {
        long end = timeline.periodEnd(start, target);
        int samples = timeline.samplesIn(start, end);
        int size = CountSketch.size(samples, timeline.buckets(samples));
        SplitMix dither = new SplitMix(SplitMix.derive(seed, 'd', node, start));
        LinkTraffic traffic =
                timeline.isInterim(start, target) ? LinkTraffic.NONE : counts.code(coder, given.traffic());
        start = end;
        if (!flag(coder, given.complete(), true)) {
            return AuditReport.INCOMPLETE.with(traffic);
        }
        // A step of s leaves an error of s² / 12. The error's sum keeps every node's rounding, and a mean that of one
        // path.
        double step = rmse * Math.sqrt(12 * ROUNDING_NOISE / size);
        double[] error = flag(coder, given.error().length > 0, last.error().length > 0)
                ? vector(coder, Arrays.copyOf(given.error(), size), ERROR, step / Math.sqrt(view.nodes()), dither)
                : new double[0];
        int estimates = changes(coder, given.estimates() != last.estimates())
                ? coder.count(given.estimates(), 0)
                : last.estimates();
        double[] mean = estimates > 0
                ? vector(
                        coder,
                        Arrays.copyOf(given.mean(), size),
                        MEAN,
                        step / Math.sqrt(2.0 + 2 * view.height()),
                        dither)
                : new double[0];
        double scatter = flag(coder, given.scatter() > 0, last.scatter() > 0) ? fine(coder, given.scatter()) : 0;
        double published =
                estimates == view.nodes() && coder.flag(given.published() > 0) ? fine(coder, given.published()) : 0;
        last = new AuditReport(true, error, estimates, mean, scatter, traffic, published);
        return last;
    }

    /** From version 2 on, a flag that is as expected takes next to nothing. */
    private boolean flag(RangeCoder coder, boolean value, boolean expected) {
        return isV1() ? coder.flag(value) : coder.rare(value != expected) != expected;
    }

    /** Whether a field that seldom changes follows. In version 1 all do. */
    private boolean changes(RangeCoder coder, boolean changed) {
        return isV1() || coder.rare(changed);
    }

    private boolean isV1() {
        return timeline.version() == LiveVersion.V1;
    }

    /** A positive number, to within 0.8%: it is rounded again at every hop. */
    private double fine(RangeCoder coder, double value) {
        double step = Steps.step(exponent(coder, SCATTER, Steps.exponent(Math.sqrt(value)) - 1));
        int sixtyFourths =
                (int) coder.bits((long) Math.max(0, Math.min(63, Math.rint(64 * (value / step / step - 1)))), 6);
        return step * step * (1 + sixtyFourths / 64.0);
    }

    /** Subtractive dither keeps small shares that agree from all rounding to 0. */
    private double[] vector(RangeCoder coder, double[] values, int which, double wantedStep, SplitMix dither) {
        double norm = Math.sqrt(Vectors.dot(values, values));
        double step = Steps.step(exponent(
                coder,
                which,
                Steps.exponent(Math.max(wantedStep, Math.scalb(norm, wantedStep > 0 ? -MAX_BITS : -RELATIVE_BITS)))));
        double typical = Math.sqrt(Vectors.dot(values, values, 1, values.length) / values.length) / step;
        int order = isV1()
                ? Math.min(MAX_BITS, coder.count(Math.max(0, Math.getExponent(1.5 * typical)), 0))
                : level(coder, which, BellCode.level(Math.sqrt(norm * norm / step / step / values.length + 1.0 / 12)));
        double[] decoded = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            double offset = dither.nextDouble() - 0.5;
            int index = (int) Math.rint(values[i] / step + offset);
            decoded[i] =
                    ((isV1() ? coder.signedCount(index, order) : BellCode.code(coder, index, order)) - offset) * step;
        }
        return decoded;
    }

    /** A level that is nearly right stays, as a change would cost more than it saves. */
    private int level(RangeCoder coder, int which, int wanted) {
        if (changes(coder, Math.abs(wanted - levels[which]) > 1)) {
            int change = coder.signedCount(wanted - levels[which], 1);
            levels[which] = Math.max(0, Math.min(BellCode.MAX_LEVEL, levels[which] + change));
        }
        return levels[which];
    }

    private int exponent(RangeCoder coder, int which, int exponent) {
        if (which == SCATTER || changes(coder, exponent != exponents[which])) {
            exponents[which] += coder.signedCount(exponent - exponents[which], 0);
        }
        return exponents[which];
    }
}
