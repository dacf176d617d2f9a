package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.ContextModel;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.entropy.TableModel;
import io.meanmesh.averaging.entropy.TrellisStates;
import io.meanmesh.averaging.signal.Vectors;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A description as numbers: the format of every {@link CodingMode} but cosets, and the value that it stands for.
 *
 * @param trellis whether the indices follow {@link TrellisStates}, or are plain multiples of the step
 * @param mean in units of step / √n, counted from the prediction's mean; empty where it was left in the samples
 * @param indices null where nothing but the mean and the prediction is sent
 */
record QuantizedSignal(
        TransformBasis basis,
        ReferencePrediction prediction,
        boolean trellis,
        boolean dithered,
        StepSize step,
        OptionalLong mean,
        int @Nullable [] indices) {

    byte[] write(boolean laplace) {
        RangeEncoder out = new RangeEncoder();
        basis.mode().code(out);
        prediction.code(out);
        out.flag(dithered);
        step.code(out);
        if (out.flag(mean.isPresent())) {
            out.number(mean.getAsLong());
        }
        if (out.flag(indices != null) && indices != null) {
            out.flag(trellis);
            if (basis.mode() == CodingMode.WHITE) {
                TableModel.write(out, indices, trellis, laplace);
            } else {
                ContextModel.code(out, indices, basis.edges(), trellis);
            }
        }
        return out.finish();
    }

    /** Reads what follows the coding mode. */
    static QuantizedSignal read(RangeDecoder in, CodingMode mode, Shared shared) {
        TransformBasis basis = new TransformBasis(mode, shared);
        ReferencePrediction prediction = new ReferencePrediction(basis);
        prediction.code(in);
        boolean dithered = in.flag(false);
        StepSize step = StepSize.placeholder(shared.length()).code(in);
        OptionalLong mean = in.flag(false) ? OptionalLong.of(in.number(0)) : OptionalLong.empty();
        if (!in.flag(false)) {
            return new QuantizedSignal(basis, prediction, false, dithered, step, mean, null);
        }
        boolean trellis = in.flag(false);
        int[] indices;
        if (mode == CodingMode.WHITE) {
            indices = TableModel.read(in, shared.length(), trellis);
        } else {
            indices = new int[shared.length()];
            ContextModel.code(in, indices, basis.edges(), trellis);
        }
        return new QuantizedSignal(basis, prediction, trellis, dithered, step, mean, indices);
    }

    /** @param dither the shared offsets, if this description is dithered */
    double[] value(Shared shared, double @Nullable [] dither) {
        double size = step.size();
        double[] value = indices == null ? new double[shared.length()] : multiples(indices, trellis, size);
        if (indices != null && dither != null) {
            Vectors.addInPlace(value, -size, dither);
        }
        prediction.addInPlace(value, 1);
        double units = mean.isEmpty() ? 0 : mean.getAsLong() - (dithered ? Dither.mean(shared) : 0);
        basis.toSignalInPlace(value, prediction.mean() + units * size / Math.sqrt(value.length));
        return value;
    }

    /** What indices stand for, at a step of this size. */
    static double[] multiples(int[] indices, boolean trellis, double size) {
        int[] numbers = trellis ? TrellisStates.halfSteps(indices) : indices;
        double unit = trellis ? size / 2 : size;
        double[] values = new double[numbers.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = numbers[i] * unit;
        }
        return values;
    }
}
