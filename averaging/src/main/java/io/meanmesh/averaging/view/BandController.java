package io.meanmesh.averaging.view;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.belief.Steps;
import io.meanmesh.averaging.frame.Amendment;
import io.meanmesh.averaging.frame.AuditFeed;
import io.meanmesh.averaging.frame.AuditReport;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Logs;
import org.jspecify.annotations.Nullable;

/**
 * The root's side of the audit: it widens the bands while the target allows, and narrows them when it does not.
 *
 * <p>The distortion is taken to grow as the square of the bands. The factor between them is learnt from the audits. The
 * constants come from a search on real, smooth, white and stepped signals.
 */
final class BandController {
    /** The share of the target to aim at, once many audits have been averaged. */
    private static final double AIM = 0.88;

    /** The aim is lowered by this many standard deviations of all audits so far. */
    private static final double MARGIN = 1;

    /**
     * The weight of an audit that finds a higher factor than was thought, and of one that finds a lower. Quiet hours
     * must not widen the bands for the busy ones.
     */
    private static final double RISE = 0.5;

    private static final double FALL = 0.1;

    /** An excess over the aim, or a saving, is made up over so many samples. */
    private static final double REPAYMENT_SAMPLES = 2048;

    /** Savings lift the aim by at most this factor, which keeps every 1,024 samples under 1.5 times the target. */
    private static final double MAX_LIFT = 1.1;

    private static final double MIN_LIFT = 0.25;

    /** One amendment raises the bands' exponent by at most this. */
    private static final int MAX_RISE = 3;

    /** An amendment costs every node a message, so none is made for a smaller change of the exponent than these. */
    private static final double SLACK_DOWN = 0.6;

    private static final double SLACK_UP = 0.9;

    /** Bands narrow by at most four octaves. An error beyond that has another cause, such as late messages. */
    private static final int MIN_EXPONENT = -16;

    /**
     * With fewer corrections for each node and sample, upkeep costs more than they do, and wider bands would only add
     * risk.
     */
    private static final double MIN_CORRECTIONS = 0.02;

    /** Bands may widen fully in blocks up to this long. */
    private static final double TRUSTED_BLOCK = 128;

    private final ViewSettings settings;
    private final int maxExponent;
    private int exponent;

    /** The distortion over the target, at exponent 0; NaN before the first audit. */
    private double factor = Double.NaN;

    /** Sums over the audits: of samples, of samples × distortion over target, and of the variance of that. */
    private double samples;

    private double error;
    private double variance;

    BandController(ViewSettings settings, double maxWidening) {
        this.settings = settings;
        // The longer a block, the later an audit can react, and the nearer the bands must stay to those that are safe.
        double trust = Math.min(1, Math.sqrt(TRUSTED_BLOCK / settings.timeline().length()));
        maxExponent = (int) (trust * Steps.exponent(maxWidening));
    }

    /** Takes a report on so many samples. Returns the amendment to send; null if the bands stay. */
    @Nullable
    Amendment audited(AuditReport report, int length) {
        // The stored average must meet the target too.
        double distortion = Math.max(report.distortion(settings.nodes()), report.averageDistortion(settings.nodes()));
        if (Double.isNaN(distortion)) {
            return null;
        }
        int next = exponent;
        if (settings.target() instanceof Target.Distortion wanted) {
            int blocks = (length + settings.timeline().length() - 1)
                    / settings.timeline().length();
            next = nextExponent(
                    distortion / wanted.meanSquare(),
                    length,
                    report.traffic().corrections() > MIN_CORRECTIONS * settings.nodes() * blocks);
        } else if (settings.target() instanceof Target.Budget && distortion > 0) {
            int found = Steps.exponent(Math.sqrt(distortion));
            if (samples == 0 || Math.abs(found - exponent) > Steps.PER_OCTAVE) {
                samples += length;
                exponent = found;
                return new Amendment(exponent);
            }
        }
        if (next == exponent) {
            return null;
        }
        exponent = next;
        return new Amendment(exponent);
    }

    private int nextExponent(double share, int length, boolean busy) {
        double found = share / Steps.step(2 * exponent);
        factor = Double.isNaN(factor) ? found : factor + (found > factor ? RISE : FALL) * (found - factor);
        double deviation = length * CountSketch.uncertainty(length, AuditFeed.buckets(length));
        samples += length;
        error += length * share;
        variance += deviation * deviation;
        double aim = AIM / (1 + MARGIN * Math.sqrt(variance) / samples);
        aim *= Math.max(MIN_LIFT, Math.min(MAX_LIFT, 1 + (aim * samples - error) / REPAYMENT_SAMPLES));
        double ideal = Steps.PER_OCTAVE * Logs.log2(aim / factor) / 2;

        if (ideal > exponent - SLACK_DOWN && ideal < exponent + SLACK_UP) {
            return exponent;
        }
        int widest = busy ? Math.min(maxExponent, exponent + MAX_RISE) : exponent;
        return (int) Math.max(MIN_EXPONENT, Math.min(widest, Math.round(ideal)));
    }
}
