package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.signal.Vectors;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Wyner-Ziv coding, the receiver's side. It finds the indices plane by plane, from the lowest, near its own guess. */
final class CosetDecoder {
    /** By this attempt every plane has been sent whole, so a checksum that still fails means damage. */
    private static final int MAX_ATTEMPTS = 20;

    private final Shared shared;
    private final CosetHeader header;
    private final SyndromeLengths lengths;
    private final double[] dither;
    /** Where the guess puts each index. */
    private final double[] expected;

    private final int[] rawBits;
    /** For each coded plane, from the lowest, the bits of its syndrome that have arrived. */
    private final List<byte[]> syndromes = new ArrayList<>();

    private int attempt;
    /** The size of everything received for this description so far. */
    private long bits;

    private CosetDecoder(RangeDecoder in, Shared shared, double[] guess) {
        this.shared = shared;
        header = CosetHeader.placeholder(shared.length()).code(in);
        lengths = new SyndromeLengths(shared.length(), header.logDeviation());
        dither = Dither.samples(shared).clone();
        expected = Vectors.plus(dither, 1 / header.step().size(), Vectors.centred(guess));
        rawBits = new int[shared.length()];
        in.lowBits(rawBits, lengths.rawPlanes());
    }

    /** Decodes what follows the coding mode. */
    static Decoding decode(RangeDecoder in, int bytes, Shared shared, double @Nullable [] guess) {
        if (guess == null) {
            throw new MalformedCodeException("a coset description came where there is no side information");
        }
        return new CosetDecoder(in, shared, guess).attempt(in, bytes);
    }

    private Decoding attempt(RangeDecoder in, int bytes) {
        bits += 8L * bytes;
        int[] indices = rawBits.clone();
        int plane = lengths.rawPlanes();
        for (int slot = 0; plane < SyndromeLengths.PLANES && lengths.bitsSent(plane, attempt) > 0; plane++, slot++) {
            if (slot == syndromes.size()) {
                syndromes.add(new byte[indices.length]);
            }
            byte[] syndrome = syndromes.get(slot);
            int revealed = lengths.bitsSent(plane, attempt);
            for (int i = lengths.bitsSent(plane, attempt - 1); i < revealed; i++) {
                syndrome[i] = (byte) in.bits(0, 1);
            }
            byte[] found = lengths.code(plane).decode(likelihoodRatios(indices, plane), syndrome, revealed);
            for (int i = 0; i < indices.length; i++) {
                indices[i] |= found[i] << plane;
            }
        }
        double period = Math.scalb(1.0, plane);
        for (int i = 0; i < indices.length; i++) {
            int wraps = (int) Math.rint((expected[i] - indices[i]) / period);
            // With all planes in, the top one is the sign.
            indices[i] = plane == SyndromeLengths.PLANES ? (indices[i] << 1) >> 1 : indices[i] + (wraps << plane);
        }
        if (CosetHeader.checksum(indices) == header.checksum()) {
            return new Decoding.Done(header.value(indices, dither, shared), bits);
        }
        if (++attempt == MAX_ATTEMPTS) {
            throw new MalformedCodeException("a description's checksum fails with all of its bits in");
        }
        return new Decoding.NeedsMore(more -> attempt(new RangeDecoder(more), more.length));
    }

    /** The log-likelihood ratio of a plane's bit falls linearly from the nearest 0 to the nearest 1. */
    private int[] likelihoodRatios(int[] lowBits, int plane) {
        double perPeriod = Math.scalb(0.5, -plane);
        int[] likelihoodRatios = new int[lowBits.length];
        for (int i = 0; i < likelihoodRatios.length; i++) {
            double periods = (expected[i] - lowBits[i]) * perPeriod;
            likelihoodRatios[i] =
                    (int) (PolarCode.MAX_LIKELIHOOD_RATIO / 2.0 * (1 - 4 * Math.abs(periods - Math.rint(periods))));
        }
        return likelihoodRatios;
    }
}
