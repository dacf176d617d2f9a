package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.codec.Description;
import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The writing end of a belief: it decides when to correct it, and how finely. */
public final class BeliefWriter implements Belief {
    /**
     * The step over the band, for one sample. Coarser steps set the slope swinging; finer ones only lengthen messages.
     */
    private static final double STEP_RATIO = 1.2;

    /**
     * The same for an error that is added to many others, where hints keep the slope from swinging. A fine step leaves
     * each belief lagging behind its signal, and the lags add up when the nodes move together. A coarse one overshoots
     * nearly as far.
     */
    private static final double SUMMED_STEP_RATIO = 1.5;

    /** A few errors cannot add up to much, and on noisy readings finer steps take fewer corrections. */
    private static final double FEW_SUMMED_STEP_RATIO = 1.3;

    /** Coefficients but the first are rounded up only from this fraction of a step, as a 0 is cheaper than a 1. */
    private static final double ROUNDING = 0.7;

    /** The last indices are left out unless each of their bits takes this many squared steps off the error. */
    private static final double BIT_WORTH = 0.13;

    /** An error inside the band is corrected too, once its squares add up to this many bands squared. */
    private static final double MAX_LINGERING = 100;

    /** From this block length on, the run's codec may beat the plain quantizer, and both are tried. */
    private static final int MIN_CODEC_LENGTH = 16;

    /** The run's codec aims at this share of the band's square. */
    private static final double CODEC_NOISE = 0.6;

    private static final int MAX_PART = 512;

    /** No one sample of a block is left more than so many bands off. */
    private static final double MAX_PEAK = 3;

    /**
     * If the link dies, a slope carries the belief at most so many bands, as docs/reference/healing.md promises. Longer
     * blocks have coarser steps and a wider bound: this one would cost blocks of 16 a fifth more bytes on indoor
     * temperatures.
     */
    private static final double MAX_RUN_OFF = 11;

    /** Each attempt halves that share, until the error is within the band. */
    private static final int MAX_CODEC_ATTEMPTS = 8;

    /** Indices have at most so many bits. A larger error is corrected in several rounds. */
    private static final int INDEX_BITS = 24;

    /** Enough rounds to reach a double's precision under the lowest cap. */
    private static final int MAX_ROUNDS = 16;

    /** The bits of a capped message that are not its position or its one index. */
    private static final int HEADER_BITS = 12;

    /** The longest gap in one message, which fits the lowest cap. */
    private static final int MAX_GAP = 1023;

    /** Far beyond any reading, and within reach of the largest step. Only a neighbour's false belief leads past it. */
    private static final double MAX_ERROR = 0x1p380;

    private final Replica replica;
    private final Method method;
    private final int length;
    private final boolean bounded;
    private final boolean overshoots;
    private final double stepRatio;
    private final @Nullable Allowance allowance;

    /** Null unless corrections carry hints. */
    private final @Nullable SlopeEstimator slopes;

    /** The squared errors since the last correction, in bands squared, and the last block that is in that sum. */
    private double lingering;

    private long lingeringBlock = -1;

    /** The last band that was given, and what was made of it. It seldom changes. */
    private double givenBand;

    private double fittedBand;

    /**
     * Writes to a replica, whose frames the caller sends.
     *
     * @param allowance null unless there is a budget
     */
    public BeliefWriter(Replica replica, BandUse use, @Nullable Allowance allowance) {
        this.replica = replica;
        bounded = use == BandUse.BOUND;
        overshoots = !bounded && use != BandUse.RMS && replica.settings().hasHints();
        stepRatio = !overshoots ? STEP_RATIO : use == BandUse.SUMMED_RMS ? SUMMED_STEP_RATIO : FEW_SUMMED_STEP_RATIO;
        slopes = replica.settings().hasHints() ? new SlopeEstimator() : null;
        this.allowance = allowance;
        method = replica.settings().method();
        length = replica.settings().length();
    }

    public Replica replica() {
        return replica;
    }

    @Override
    public double[] values() {
        return replica.values();
    }

    @Override
    public boolean known() {
        return replica.known();
    }

    @Override
    public boolean follow(double[] signal, double given) {
        double[] error = error(signal);
        if (error == null) {
            return false;
        }
        double band = allowance == null
                ? fitted(given)
                : allowance.band(
                        signal, Math.sqrt(Vectors.meanSquare(Vectors.plus(error, 1, values()))), given, known());
        if (slopes != null) {
            slopes.add(replica.block(), signal[0], band);
        }
        // Under a budget only the first value may take several rounds, as its offset may need more than one index.
        boolean repeats = allowance == null || !known();
        double size = size(error);
        if (lingeringBlock != replica.block() && size > 0) {
            lingeringBlock = replica.block();
            lingering += length * (size / band) * (size / band);
        }
        boolean due = isDue(size, band, lingering);
        if (!due) {
            return false;
        }
        int sent = replica.unsent().size();
        for (int round = 0; due && round < MAX_ROUNDS; round++) {
            boolean corrected = correct(error, band, round == 0);
            error = Objects.requireNonNull(error(signal));
            due = corrected && repeats && size(error) > band;
        }
        if (replica.unsent().size() == sent) {
            return false;
        }
        lingering = 0;
        if (slopes != null) {
            slopes.corrected();
        }
        return true;
    }

    /** For how many of the next blocks, which have these values, {@link #follow} would send nothing; 0 if unknown. */
    public int quietSamples(double[] signal, double given) {
        double band = fitted(given);
        double sum = lingering;
        int count = 0;
        for (; length == 1 && allowance == null && count < signal.length; count++) {
            double size = Math.abs(signal[count] - replica.valueAfter(count + 1));
            sum += (size / band) * (size / band);
            if (isDue(size, band, sum)) {
                break;
            }
        }
        return count;
    }

    private boolean isDue(double size, double band, double lingered) {
        return size > band
                || (!bounded
                        && allowance == null
                        && length == 1
                        && lingered > MAX_LINGERING
                        && size > band * stepRatio / 2)
                || !known();
    }

    /** Where the ratio of step and band matters, the band is rounded with the step. */
    private double fitted(double band) {
        if (band != givenBand) {
            givenBand = band;
            fittedBand = overshoots && band > 0 ? Steps.step(Steps.exponent(stepRatio * band)) / stepRatio : band;
        }
        return fittedBand;
    }

    /** What the belief lacks, with the nearest earlier value where any will do; null if that is everywhere. */
    private double @Nullable [] error(double[] signal) {
        double[] error = Vectors.minus(signal, values());
        int first = 0;
        while (first < length && !isCorrectable(error[first])) {
            first++;
        }
        for (int i = 0; i < length && first < length; i++) {
            error[i] = isCorrectable(error[i]) ? error[i] : error[Math.max(first, i - 1)];
        }
        return first < length ? error : null;
    }

    private static boolean isCorrectable(double error) {
        return Math.abs(error) <= MAX_ERROR;
    }

    private double size(double[] error) {
        if (bounded || length == 1) {
            return largest(error);
        }
        // A target must hold over every 1,024 samples, so a long block is judged by its worst part.
        int parts = (length + MAX_PART - 1) / MAX_PART;
        double worst = 0;
        for (int part = 0; part < parts; part++) {
            int from = (int) ((long) length * part / parts);
            int to = (int) ((long) length * (part + 1) / parts);
            worst = Math.max(worst, Vectors.dot(error, error, from, to) / (to - from));
        }
        return Math.max(Math.sqrt(worst), largest(error) / MAX_PEAK);
    }

    private static double largest(double[] values) {
        double largest = 0;
        for (double value : values) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }

    /** Sends the shorter of a quantized correction and a description. Returns whether any was sent. */
    private boolean correct(double[] error, double band, boolean mayDescribe) {
        boolean ownCodec =
                !method.codec().equals(Codecs.TRELLIS) && !method.codec().equals(Codecs.SCALAR);
        byte[] code =
                mayDescribe && (ownCodec || length >= MIN_CODEC_LENGTH) ? describe(error, band, ownCodec) : new byte[0];
        Correction.Quantized quantized = code.length > 0 && ownCodec ? null : quantize(error, band);
        if (code.length > 0 && (quantized == null || code.length + 1 < replica.encode(quantized).length)) {
            return shortenGap(CorrectionFormat.MAX_DESCRIBED_GAP)
                    && send(new Correction.Described((int) replica.gap(), code));
        }
        if (quantized == null && !known() && size(error) <= band) {
            return shortenGap(0) && send(Correction.Quantized.empty(0, 0));
        }
        return quantized != null && shortenGap(MAX_GAP) && sendInParts(quantized.exponentChange(), quantized.indices());
    }

    /**
     * The error in the run's codec; no bytes if that does not reach the band, unless the user's choice must be used.
     */
    private byte[] describe(double[] error, double band, boolean required) {
        long bits = Math.min(method.ceiling(length), allowance == null ? Long.MAX_VALUE : allowance.bits()) - Byte.SIZE;
        double noise = CODEC_NOISE * band * band;
        for (int attempt = 0; attempt < MAX_CODEC_ATTEMPTS && bits >= Byte.SIZE; attempt++, noise /= 2) {
            Description description = method.codec()
                    .encode(
                            error,
                            new Request(noise, bits, false, 0),
                            replica.settings().shared(replica.block()));
            if (description.bits() > bits) {
                throw new IllegalStateException("codec " + method.codec().name() + " overran its cap");
            }
            if (required || size(Vectors.minus(error, description.value())) <= band) {
                return description.code();
            }
        }
        return new byte[0];
    }

    /**
     * The coarsest correction that reaches the band, or else that the allowance can pay for; null if it is all zeros.
     */
    private Correction.@Nullable Quantized quantize(double[] error, double band) {
        double[] coefficients = replica.basis(replica.gap()).coefficients(error);
        int indexBits = (int) Math.min(
                INDEX_BITS, (method.messageBits() / Byte.SIZE * Byte.SIZE - HEADER_BITS - replica.positionBits()) / 2);
        int finest = Steps.exponent(Math.scalb(largest(coefficients), -indexBits)) + 1;
        int exponent = Steps.exponent(stepRatio * band * replica.settings().stepFactor());
        // A change of step lengthens the message, so a step that is nearly right stays.
        int slack = allowance == null ? 1 : Steps.PER_OCTAVE - 1;
        exponent = Math.max(
                finest,
                !overshoots && replica.exponent() <= exponent + 1 && replica.exponent() >= exponent - slack
                        ? replica.exponent()
                        : exponent);
        int[] indices = indices(coefficients, exponent);
        while (exponent > finest && isTooCoarse(error, band, indices, Steps.step(exponent))) {
            indices = indices(coefficients, --exponent);
        }
        while (allowance != null && indices.length > 0 && !affordable(exponent, indices, allowance)) {
            exponent += Steps.PER_OCTAVE;
            indices = indices(coefficients, exponent);
        }
        if (slopes != null && indices.length > 0) {
            double step = Steps.step(exponent);
            int lean = replica.lean(new double[] {indices[0] * step}, step, slopes.slope());
            indices[0] = new SlopeHint(indices[0], lean).toIndex();
        }
        return indices.length == 0 ? null : quantized(exponent, indices);
    }

    /** A slope's reach goes by the step too. Under a budget the range of the readings bounds it instead. */
    private boolean isTooCoarse(double[] error, double band, int[] indices, double step) {
        double[] change = replica.basis(replica.gap()).samples(0, indices, step);
        return size(Vectors.minus(error, change)) > band
                || (allowance == null && length == 1 && replica.runOff(change, step) > MAX_RUN_OFF * band);
    }

    private boolean affordable(int exponent, int[] indices, Allowance limit) {
        return (long) Byte.SIZE * replica.encode(quantized(exponent, indices)).length <= limit.bits();
    }

    private Correction.Quantized quantized(int exponent, int[] indices) {
        return new Correction.Quantized(
                (int) Math.min(MAX_GAP, replica.gap()), exponent - replica.exponent(), 0, indices);
    }

    /** Without the zeros at the end. */
    private static int[] indices(double[] coefficients, int exponent) {
        double step = Steps.step(exponent);
        int[] indices = new int[coefficients.length];
        int count = 0;
        double saving = 0;
        for (int k = 0; k < indices.length; k++) {
            double steps = Math.abs(coefficients[k]) / step;
            double size = k > 0 && steps < ROUNDING ? 0 : Math.rint(steps);
            indices[k] = (int) Math.copySign(size, coefficients[k]);
            saving += size * (2 * steps - size) - (k > 0 ? BIT_WORTH : 0) * (size == 0 ? 1 : 3);
            if (size > 0 && saving > 0) {
                count = k + 1;
                saving = 0;
            }
        }
        return Arrays.copyOf(indices, count);
    }

    /** Sends empty corrections until the gap is no longer than this. */
    private boolean shortenGap(int maxGap) {
        while (replica.gap() > maxGap) {
            if (!send(Correction.Quantized.empty((int) Math.min(MAX_GAP, replica.gap()), 0))) {
                return false;
            }
        }
        return true;
    }

    /** Sends a correction whole, or else its header and then as many indices at a time as the cap allows. */
    private boolean sendInParts(int exponentChange, int[] indices) {
        Correction whole = new Correction.Quantized((int) replica.gap(), exponentChange, 0, indices);
        if (fits(whole)) {
            return send(whole);
        }
        if (!shortenGap(0) || (exponentChange != 0 && !send(Correction.Quantized.empty(0, exponentChange)))) {
            return false;
        }
        for (int first = 0, end = 1; first < indices.length; first = end++) {
            while (indices[first] != 0 && end < indices.length && fits(part(indices, first, end + 1))) {
                end++;
            }
            if (indices[first] != 0 && !send(part(indices, first, end))) {
                return false;
            }
        }
        return true;
    }

    private static Correction part(int[] indices, int first, int end) {
        return new Correction.Quantized(0, 0, first, Arrays.copyOfRange(indices, first, end));
    }

    private boolean fits(Correction correction) {
        return (long) Byte.SIZE * replica.encode(correction).length <= method.messageBits();
    }

    /** Returns false if the allowance cannot pay for it. */
    private boolean send(Correction correction) {
        byte[] frame = replica.encode(correction);
        if (allowance != null) {
            if ((long) Byte.SIZE * frame.length > allowance.bits()) {
                return false;
            }
            allowance.spend(frame.length);
        }
        replica.receive(frame);
        return true;
    }
}
