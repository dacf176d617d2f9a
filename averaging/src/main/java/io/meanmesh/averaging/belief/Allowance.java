package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.signal.Logs;
import org.jspecify.annotations.Nullable;

/**
 * One belief's part of a budget, and the band that spends it evenly. Some of an audit period's bits come at its start
 * and the rest block by block. They lapse at its end, so that the budget holds over every period.
 */
public final class Allowance {
    /** The band is steered to spend this share, which leaves the rest for bursts. */
    private static final double SPENT_SHARE = 0.8;

    /** So many bytes over or under that share double or halve the band. */
    private static final double BYTES_PER_OCTAVE = 12;

    /** The narrowest band leaves the signal so many binary digits, which stays clear of a double's rounding. */
    private static final int MAX_DIGITS = 44;

    /** The first value has at least so many, which gives air pressure to a pascal in six bytes. */
    private static final int MIN_FIRST_DIGITS = 16;

    /** Beyond that it gets a digit for so many bits in hand. A digit costs two, so this takes a fifth of them. */
    private static final double BITS_PER_FIRST_DIGIT = 10;

    /** The share of a period's bits that comes at its start. The first period must also pay for the first values. */
    private static final double ADVANCE = 0.4;

    private static final double FIRST_ADVANCE = 0.5;

    /**
     * As the bits in hand fall from the advance to none, the band widens at once by so many octaves. That keeps the
     * last for large errors.
     */
    private static final double SHORTAGE_OCTAVES = 6;

    private final double bitsPerSample;
    private final int tagBytes;
    private double credit;
    private double reserve;

    /** The bits that the rest of this period will add to the credit. */
    private double coming;

    /** The share of this period's bits that came at its start; 0 before the first. */
    private double advance;

    /** Octaves by which the band changes at the next block, and by which it has been steered so far. */
    private double trend;

    private double steered;

    /** 0 until the signal has moved, or the protocol has given a band. */
    private double band;

    /** Null if the protocol has given the first band. */
    private @Nullable Movement movement = new Movement();

    /** Whether the belief is getting its first value. That may draw on the coming bits, and does not steer the band. */
    private boolean first;

    /** @param tagBytes what sharing a link may add to each correction */
    public Allowance(double bitsPerSample, int tagBytes) {
        this.tagBytes = tagBytes;
        this.bitsPerSample = bitsPerSample;
    }

    /**
     * Begins a block.
     *
     * @param period the samples in the audit period that starts with this block; 0 if none does
     */
    public void advance(int samples, int period) {
        double octaves = Math.max(-1, Math.min(1, trend));
        band *= Logs.exp2(octaves);
        steered += octaves;
        trend = -SPENT_SHARE * bitsPerSample * samples / Byte.SIZE / BYTES_PER_OCTAVE;
        if (period > 0) {
            advance = advance == 0 ? FIRST_ADVANCE : ADVANCE;
            credit = advance * bitsPerSample * period;
            coming = (1 - advance) * bitsPerSample * period;
            reserve = Math.max(1, ADVANCE * bitsPerSample * period);
        }
        credit += (1 - advance) * bitsPerSample * samples;
        coming -= (1 - advance) * bitsPerSample * samples;
    }

    /**
     * The band for a signal's present block. It starts from how far the signal moves and not from its size, so that an
     * offset only lengthens the first value.
     *
     * @param size the signal's RMS
     * @param given the protocol's band; 0 if it has nothing to go by yet
     * @param known whether the belief has had its first value
     */
    double band(double[] signal, double size, double given, boolean known) {
        first = !known;
        if (band == 0 && given > 0) {
            // One sample's index takes two bits for each digit.
            band = given / Logs.exp2(Math.min(MAX_DIGITS, bitsPerSample / 2));
            movement = null;
        } else if (movement != null && movement.add(signal)) {
            band = bandFor(movement.typical());
        }
        if (band == 0) {
            return size / Logs.exp2(Math.max(MIN_FIRST_DIGITS, Math.min(MAX_DIGITS, credit / BITS_PER_FIRST_DIGIT)));
        }
        band = Math.max(band, Math.scalb(size, -MAX_DIGITS));
        return band * Logs.exp2(SHORTAGE_OCTAVES * Math.max(0, 1 - credit / reserve));
    }

    /**
     * A random walk strays by the root of the samples that one byte must last, and each bit for a sample halves the
     * error. A long rest narrows the band only as far as a shortage can widen it again.
     */
    private double bandFor(double move) {
        double samplesForAByte = Byte.SIZE / Math.max(bitsPerSample, 1.0 / Integer.MAX_VALUE);
        return move
                * Math.sqrt(1 + samplesForAByte)
                * Logs.exp2(Math.max(-SHORTAGE_OCTAVES, steered) - Math.min(MAX_DIGITS, bitsPerSample));
    }

    long bits() {
        return (long) (credit + (first ? coming : 0)) - (long) Byte.SIZE * tagBytes;
    }

    void spend(int bytes) {
        credit -= (double) Byte.SIZE * (bytes + tagBytes);
        trend += first ? 0 : bytes / BYTES_PER_OCTAVE;
    }
}
