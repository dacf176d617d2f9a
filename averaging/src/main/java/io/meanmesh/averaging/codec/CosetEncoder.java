package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Vectors;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Wyner-Ziv coding, the sender's side. It quantizes with dither, sends the low bit planes of the indices as they are,
 * and of each higher plane only as much of a {@link PolarCode}'s syndrome as the receiver's guess should leave open.
 */
final class CosetEncoder {
    /** In a shorter block the header and the polar code's loss outweigh the gain. */
    private static final int MIN_LENGTH = 128;

    /** The attempt, counted from 0, whose size is taken as the expected cost of a coset description. */
    private static final int TYPICAL_ATTEMPT = 1;

    /** The cap must have room for this attempt, because a description that runs into its cap is lost. */
    private static final int RESERVED_ATTEMPT = 4;

    private final SyndromeLengths lengths;
    private final int[] indices;
    private final Map<Integer, byte[]> syndromes = new HashMap<>();
    private long bitsLeft;
    private int attempt;

    private CosetEncoder(SyndromeLengths lengths, int[] indices, long maxBits) {
        this.lengths = lengths;
        this.indices = indices;
        bitsLeft = maxBits;
    }

    /**
     * A coset description, if one should beat a direct description by a safe margin; otherwise null.
     *
     * @param directBits the fewest bits that a direct one could take; a real one takes 0.1 bit a sample more
     */
    static @Nullable Description encode(double[] signal, Request request, Shared shared, double directBits) {
        int length = signal.length;
        if (length < MIN_LENGTH || request.gap() == 0 || request.noise() == 0) {
            return null;
        }
        StepSize step = StepSize.nearest(Math.sqrt(request.noise() / ScalarQuantizer.NOISE), length);
        double size = step.size();
        double deviation = Math.sqrt(request.gap() / (size * size) + ScalarQuantizer.NOISE);
        SyndromeLengths lengths = new SyndromeLengths(
                length, (int) Math.round(SyndromeLengths.UNITS_PER_OCTAVE * Math.min(32, Logs.log2(deviation))));
        double mean = Vectors.mean(signal);
        double[] centred = Vectors.shifted(signal, -mean);
        // The last two tests keep the indices within an int, and the mean within the digits of a double.
        if (lengths.totalBits(TYPICAL_ATTEMPT) + CosetHeader.TYPICAL_BITS > directBits
                || lengths.totalBits(RESERVED_ATTEMPT) + 2 * CosetHeader.TYPICAL_BITS > request.maxBits()
                || Math.sqrt(Vectors.dot(centred, centred)) > size * 0x1p29
                || Math.abs(mean) > size * 0x1p48) {
            return null;
        }
        double[] dither = Dither.samples(shared);

        int[] indices = new int[length];
        ScalarQuantizer.nearest(centred, dither, size, indices);
        long meanIndex = Math.round(mean * Math.sqrt(length) / size + Dither.mean(shared));
        CosetHeader header = new CosetHeader(step, meanIndex, lengths.logDeviation(), CosetHeader.checksum(indices));
        RangeEncoder out = new RangeEncoder();
        CodingMode.COSET.code(out);
        header.code(out);
        out.lowBits(indices, lengths.rawPlanes());
        CosetEncoder encoder = new CosetEncoder(lengths, indices, request.maxBits());
        byte[] code = encoder.writeNextAttempt(out);
        return new Description(
                code,
                header.value(indices, dither, shared),
                8L * code.length,
                () -> encoder.writeNextAttempt(new RangeEncoder()));
    }

    /** Writes the syndrome bits that the next attempt adds. Returns no bytes if they would pass the cap. */
    private byte[] writeNextAttempt(RangeEncoder out) {
        for (int plane = lengths.rawPlanes(); plane < SyndromeLengths.PLANES; plane++) {
            int to = lengths.bitsSent(plane, attempt);
            if (to == 0) {
                break;
            }
            byte[] syndrome =
                    syndromes.computeIfAbsent(plane, p -> lengths.code(p).syndrome(indices, p));
            for (int i = lengths.bitsSent(plane, attempt - 1); i < to; i++) {
                out.flag(syndrome[i] == 1);
            }
        }
        attempt++;
        byte[] code = out.finish();
        bitsLeft -= 8L * code.length;
        return bitsLeft < 0 ? new byte[0] : code;
    }
}
