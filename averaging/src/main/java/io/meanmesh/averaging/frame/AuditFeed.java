package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.belief.Steps;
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
     * A sketch has a bucket for so many samples, within the limits below. 16 buckets are good to 35%, and the audit
     * averages many.
     */
    private static final int SAMPLES_PER_BUCKET = 16;

    private static final int MIN_BUCKETS = 16;
    private static final int MAX_BUCKETS = 128;

    /**
     * Rounding the sketches adds this share of the expected distortion to that found, which errs on the safe side.
     */
    private static final double ROUNDING_NOISE = 0.05;

    /** With no RMSE to expect yet, and at most, a sketch is rounded to so many bits. */
    private static final int RELATIVE_BITS = 14;

    private static final int MAX_BITS = 26;

    private final ViewSize view;
    private final Timeline timeline;
    private final Target target;
    private final long seed;
    private final int node;

    /** The first block of the next report's period. */
    private long start;

    /** Of the last step for the error, for the mean and for the scatter. Each is sent as a change. */
    private final int[] exponents;

    public AuditFeed(ViewSize view, Timeline timeline, Target target, long seed, int node) {
        this.view = view;
        this.timeline = timeline;
        this.target = target;
        this.seed = seed;
        this.node = node;
        int exponent = target.accuracy() > 0 ? Steps.exponent(target.accuracy()) : 0;
        exponents = new int[] {exponent, exponent, exponent};
    }

    public static int buckets(int samples) {
        return Math.max(MIN_BUCKETS, Math.min(MAX_BUCKETS, samples / SAMPLES_PER_BUCKET));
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
        int size = CountSketch.size(samples, buckets(samples));
        SplitMix dither = new SplitMix(SplitMix.derive(seed, 'd', node, start));
        start = end;
        LinkTraffic traffic = given.traffic().code(coder);
        if (!coder.flag(given.complete())) {
            return AuditReport.INCOMPLETE.with(traffic);
        }
        // A step of s leaves an error of s² / 12. The error's sum keeps every node's rounding, and a mean that of one
        // path.
        double step = rmse * Math.sqrt(12 * ROUNDING_NOISE / size);
        double[] error = coder.flag(given.error().length > 0)
                ? vector(coder, Arrays.copyOf(given.error(), size), 0, step / Math.sqrt(view.nodes()), dither)
                : new double[0];
        int estimates = coder.count(given.estimates(), 0);
        double[] mean = estimates > 0
                ? vector(coder, Arrays.copyOf(given.mean(), size), 1, step / Math.sqrt(2.0 + 2 * view.height()), dither)
                : new double[0];
        double scatter = coder.flag(given.scatter() > 0) ? fine(coder, given.scatter()) : 0;
        double published =
                estimates == view.nodes() && coder.flag(given.published() > 0) ? fine(coder, given.published()) : 0;
        return new AuditReport(true, error, estimates, mean, scatter, traffic, published);
    }

    /** A positive number, to within 0.8%: it is rounded again at every hop. */
    private double fine(RangeCoder coder, double value) {
        double step = Steps.step(exponent(coder, 2, Steps.exponent(Math.sqrt(value)) - 1));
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
        int order = Math.min(MAX_BITS, coder.count(Math.max(0, Math.getExponent(1.5 * typical)), 0));
        double[] decoded = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            double offset = dither.nextDouble() - 0.5;
            decoded[i] = (coder.signedCount((int) Math.rint(values[i] / step + offset), order) - offset) * step;
        }
        return decoded;
    }

    private int exponent(RangeCoder coder, int which, int exponent) {
        exponents[which] += coder.signedCount(exponent - exponents[which], 0);
        return exponents[which];
    }
}
