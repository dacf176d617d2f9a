package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.signal.Logs;

/**
 * One belief's part of a budget, and the band that spends it evenly. Some of an audit period's bits come at its start
 * and the rest block by block. They lapse at its end, so that the budget holds over every period.
 */
public final class Allowance {
    /** The band is steered to spend this share, which leaves the rest for bursts. */
    private static final double SPENT_SHARE = 0.8;

    /** So many bytes over or under that share double or halve the band. */
    private static final double BYTES_PER_OCTAVE = 12;

    /** The first band, and the narrowest, as shares of the signal's RMS. */
    private static final double FIRST_BAND = 0x1p-8;

    private static final double MIN_BAND = 0x1p-44;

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

    /** The share of this period's bits that came at its start; 0 before the first. */
    private double advance;

    /** Octaves by which the band changes at the next block. */
    private double trend;

    private double band;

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
        band *= Logs.exp2(Math.max(-1, Math.min(1, trend)));
        trend = -SPENT_SHARE * bitsPerSample * samples / Byte.SIZE / BYTES_PER_OCTAVE;
        if (period > 0) {
            advance = advance == 0 ? FIRST_ADVANCE : ADVANCE;
            credit = advance * bitsPerSample * period;
            reserve = Math.max(1, ADVANCE * bitsPerSample * period);
        }
        credit += (1 - advance) * bitsPerSample * samples;
    }

    double band(double rms) {
        band = Math.max(band == 0 ? FIRST_BAND * rms : band, MIN_BAND * rms);
        return band * Logs.exp2(SHORTAGE_OCTAVES * Math.max(0, 1 - credit / reserve));
    }

    long bits() {
        return (long) credit - (long) Byte.SIZE * tagBytes;
    }

    void spend(int bytes) {
        credit -= (double) Byte.SIZE * (bytes + tagBytes);
        trend += bytes / BYTES_PER_OCTAVE;
    }
}
