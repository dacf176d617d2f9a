package io.meanmesh.averaging.view;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.belief.Steps;
import io.meanmesh.averaging.frame.Amendment;
import io.meanmesh.averaging.frame.AuditReport;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.signal.Logs;
import org.jspecify.annotations.Nullable;

/**
 * Under a target for the RMSE, the root widens the bands while the target allows, and narrows them when it does not.
 *
 * <p>The distortion is taken to grow as the square of the bands. The factor between them is learnt from the audits. The
 * constants come from a search on real, smooth, white and stepped signals.
 */
final class BandController implements BandSteering {
    /** The share of the target to aim at, once many audits have been averaged. */
    private static final double AIM = 0.95;

    /** The aim is lowered by this many standard deviations of all audits so far. */
    private static final double MARGIN = 1;

    /**
     * The weight of an audit that finds a higher factor than was thought, and of one that finds a lower. Quiet hours
     * must not widen the bands for the busy ones.
     */
    private static final double RISE = 0.4;

    private static final double FALL = 0.2;

    /** An excess over the aim, or a saving, is made up over so many samples. */
    private static final double REPAYMENT_SAMPLES = 2048;

    /** Savings lift the aim by at most this factor, which keeps every 1,024 samples under 1.5 times the target. */
    private static final double MAX_LIFT = 1.1;

    private static final double MIN_LIFT = 0.25;

    /**
     * Old savings do not help the present 1,024 samples. While the distortion of about so many recent ones is over a
     * limit, the aim falls by a multiple of the excess.
     */
    private static final double RECENT_SAMPLES = 384;

    private static final double RECENT_LIMIT = 1;
    private static final double RECENT_GAIN = 2;

    /** One amendment raises the bands' exponent by at most this. */
    private static final int MAX_RISE = 4;

    /** An amendment costs every node a message, so none is made for a smaller change of the exponent than these. */
    private static final double SLACK_DOWN = 0.8;

    private static final double SLACK_UP = 0.9;

    /** Bands narrow by at most four octaves. An error beyond that has another cause, such as late messages. */
    private static final int MIN_EXPONENT = -16;

    /**
     * With fewer corrections for each node and sample, upkeep costs more than they do, and wider bands would only add
     * risk.
     */
    private static final double MIN_CORRECTIONS = 0.02;

    /** An audit over this many times the target is believed at once, and not averaged with the earlier ones. */
    private static final double ALARM = 2.2;

    /**
     * What 1,024 samples may come to, as a share of the target, if all errors agree until the next audit. The rest of
     * the promised 1.5 is for the audits' own roughness.
     */
    private static final double WINDOW_LIMIT = 1.4;

    /** A protocol's widest bands use up that limit in an audit period of so many samples. */
    private static final double QUICK_PERIOD = 128;

    private static final double WINDOW = 1024;

    /**
     * Errors that all agree are so many times worse where corrections do not overshoot, as in blocks: what one node
     * leaves out, all do.
     */
    private static final double LAGGING_RISK = 1.8;

    /** In version 1 the widest bands are narrower already, by {@link ViewLayout}. */
    private static final double V1_RISK = 0.5;

    /** A surge narrows the bands to no less than this widening, at which errors that all agree are near the target. */
    private static final double SAFE_WIDENING = 2;

    private final ViewSettings settings;
    private final double target;
    private final int maxExponent;
    private final int safeExponent;
    private final SurgeDetector surges;

    /** What one period of errors that all agree would add to 1,024 samples, on the scale of the factor. */
    private final double risk;

    private int exponent;

    /** The distortion over the target, at exponent 0; NaN before the first audit. */
    private double factor = Double.NaN;

    /** Sums over the audits: of samples, of samples × distortion over target, and of the variance of that. */
    private double samples;

    private double error;
    private double variance;

    /** A moving average of the distortion over the target. */
    private double recent;

    /** The blocks since the last audit, and the sum over them of the square of the widening. */
    private int blocks;

    private double widening;

    /** The samples since the last audit that had counts, and whether those showed {@link #MIN_CORRECTIONS}. */
    private long uncounted;

    private boolean busy;

    /** Whether a surge has narrowed the bands since the last audit. The next one is then mostly of the time before. */
    private boolean surged;

    /**
     * Whether a radio has not kept up since the last audit. The errors then say nothing of the bands, and narrower ones
     * would keep the channel full for good.
     */
    private boolean spoilt;

    /** The same for the audit before. The trouble may have lasted into the next period. */
    private boolean wasSpoilt;

    /** @param target the mean square error */
    BandController(ViewSettings settings, double target, double maxWidening) {
        this.target = target;
        this.settings = settings;
        maxExponent = Steps.exponent(maxWidening);
        double period = Math.min(WINDOW, settings.timeline().periodSamples(settings.target()));
        double lag = settings.beliefs().hasHints() ? 1 : LAGGING_RISK;
        safeExponent = Steps.exponent(SAFE_WIDENING / Math.sqrt(lag));
        risk = WINDOW_LIMIT
                / (maxWidening * maxWidening)
                * Math.max(1, period / QUICK_PERIOD)
                * (settings.version() == LiveVersion.V1 ? V1_RISK : lag);
        surges = new SurgeDetector(settings.timeline().length());
    }

    @Override
    public @Nullable Amendment audited(AuditReport report, int length, boolean isInterim) {
        uncounted += length;
        if (!isInterim) {
            double counted = (double) uncounted / settings.timeline().length();
            busy = report.traffic().corrections() > MIN_CORRECTIONS * settings.nodes() * counted;
            uncounted = 0;
        }
        double distortion = report.worseDistortion(settings.nodes());
        boolean ignores = spoilt || (wasSpoilt && distortion > ALARM * target);
        wasSpoilt = spoilt;
        spoilt = false;
        if (ignores) {
            blocks = 0;
            widening = 0;
            return null;
        }
        if (Double.isNaN(distortion)) {
            return null;
        }
        int next = nextExponent(distortion / target, length);
        surged = false;
        if (next == exponent) {
            return null;
        }
        exponent = next;
        return new Amendment(exponent);
    }

    @Override
    public void checkDelay(AuditReport report) {
        double late = report.scatter() / settings.nodes();
        spoilt |= late > ALARM * target && late > report.distortion(settings.nodes()) / 2;
    }

    @Override
    public @Nullable Amendment overloaded() {
        spoilt = true;
        if (exponent >= maxExponent) {
            return null;
        }
        exponent = Math.min(maxExponent, exponent + MAX_RISE);
        return new Amendment(exponent);
    }

    @Override
    public @Nullable Amendment moved(double meanSquare) {
        // The first corrections are of the whole value.
        if (samples == 0) {
            return null;
        }
        double surge = surges.moved(meanSquare / target);
        if (surge == 1 || exponent <= safeExponent) {
            return null;
        }
        surged = true;
        exponent = Math.max(safeExponent, exponent - Steps.exponent(Math.sqrt(surge)));
        return new Amendment(exponent);
    }

    @Override
    public void blockEnded() {
        surges.blockEnded();
        blocks++;
        widening += Steps.step(2 * exponent);
    }

    private int nextExponent(double share, int length) {
        double found = share / (blocks > 0 ? widening / blocks : Steps.step(2 * exponent));
        blocks = 0;
        widening = 0;
        surges.audited(length);
        double weight = share > ALARM && found > factor ? 1 : found > factor ? RISE : FALL;
        factor = Double.isNaN(factor) ? found : factor + weight * (found - factor);
        double deviation =
                length * CountSketch.uncertainty(length, settings.timeline().buckets(length));
        samples += length;
        error += length * share;
        variance += deviation * deviation;
        double aim = AIM / (1 + MARGIN * Math.sqrt(variance) / samples);
        aim *= Math.max(MIN_LIFT, Math.min(MAX_LIFT, 1 + (aim * samples - error) / REPAYMENT_SAMPLES));
        recent += length / (length + RECENT_SAMPLES) * (share - recent);
        aim *= Math.max(MIN_LIFT, Math.min(1, 1 - RECENT_GAIN * (recent - RECENT_LIMIT)));
        double ideal =
                Steps.PER_OCTAVE * Logs.log2(Math.min(aim / factor, Math.max(1, WINDOW_LIMIT / (factor + risk)))) / 2;

        if (ideal > exponent - SLACK_DOWN && ideal < exponent + SLACK_UP) {
            return exponent;
        }
        int widest = busy && !surged ? Math.min(maxExponent, exponent + MAX_RISE) : exponent;
        return (int) Math.max(MIN_EXPONENT, Math.min(widest, Math.round(ideal)));
    }
}
