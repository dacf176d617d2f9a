package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.ContextModel;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.entropy.TableModel;
import io.meanmesh.averaging.entropy.TrellisStates;
import io.meanmesh.averaging.signal.Scratch;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A description as numbers: the format of every {@link CodingMode} but cosets, and the value that it stands for.
 *
 *
 * @param mean in units of step / √n, counted from the prediction's mean; empty where it was left in the samples
 * @param indices null where nothing but the mean and the prediction is sent
 */
record QuantizedSignal(
        TransformBasis basis,
        ReferencePrediction prediction,
        boolean dithered,
        StepSize step,
        OptionalLong mean,
        @Nullable Indices indices) {
    private static final Indices.Buffer DECODED = new Indices.Buffer();
    private static final Scratch<int[]> WORDS = new Scratch<>(int[]::new);

    /** Room for the header, beyond a word for each sample. */
    private static final int HEADER_WORDS = 32;

    byte[] write(boolean laplace) {
        RangeEncoder out = new RangeEncoder(WORDS.atLeast(basis.length() + HEADER_WORDS));
        basis.mode().code(out);
        prediction.code(out);
        out.flag(dithered);
        step.code(out);
        if (out.flag(mean.isPresent())) {
            out.number(mean.getAsLong());
        }
        if (out.flag(indices != null) && indices != null) {
            out.flag(indices.trellis());
            if (basis.mode() == CodingMode.WHITE) {
                TableModel.write(out, indices.coded(), indices.values(), indices.trellis(), laplace);
            } else {
                ContextModel.code(out, indices.coded(), basis.edges(), indices.trellis());
            }
        }
        return out.finish();
    }

    /** Reads what follows the coding mode. */
    static QuantizedSignal read(RangeDecoder in, CodingMode mode, Shared shared) {
        TransformBasis basis = TransformBasis.of(mode, shared);
        ReferencePrediction prediction = new ReferencePrediction(basis);
        prediction.code(in);
        boolean dithered = in.flag(false);
        StepSize step = StepSize.placeholder(shared.length()).code(in);
        OptionalLong mean = in.flag(false) ? OptionalLong.of(in.number(0)) : OptionalLong.empty();
        if (!in.flag(false)) {
            return new QuantizedSignal(basis, prediction, dithered, step, mean, null);
        }
        boolean trellis = in.flag(false);
        Indices indices = DECODED.get(shared.length(), trellis);
        if (mode == CodingMode.WHITE) {
            TableModel.read(in, indices.coded(), indices.values(), trellis);
        } else {
            Arrays.fill(indices.coded(), 0);
            ContextModel.code(in, indices.coded(), basis.edges(), trellis);
            if (trellis) {
                TrellisStates.halfSteps(indices.coded(), indices.values());
            }
        }
        return new QuantizedSignal(basis, prediction, dithered, step, mean, indices);
    }

    /**
     * Fills an array with the value, and returns it.
     *
     * @param dither the shared offsets, if this description is dithered
     */
    double[] value(Shared shared, double @Nullable [] dither, double[] value) {
        double size = step.size();
        double units = mean.isEmpty() ? 0 : mean.getAsLong() - (dithered ? Dither.mean(shared) : 0);
        double offset = prediction.mean() + units * size / Math.sqrt(value.length);
        if (indices != null && basis.mode() != CodingMode.WAVELET && basis.reference() == null) {
            indices.multiples(size, dither, offset, value);
            return value;
        }
        if (indices == null) {
            Arrays.fill(value, 0);
        } else {
            indices.multiples(size, dither, 0, value);
        }
        prediction.addInPlace(value, 1);
        basis.toSignalInPlace(value, offset);
        return value;
    }
}
