package io.meanmesh.bench;

import io.meanmesh.averaging.entropy.ContextModel;
import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.signal.Wavelet;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.replay.Recording;
import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.datasets.source.Building;
import io.meanmesh.hal.Sensor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jtransforms.dct.DoubleDCT_1D;

/**
 * Compares the rates of a DCT and the wavelet on each node's own blocks, with the same dead-zone quantizer and context
 * model, and at the same error.
 */
final class TransformTable {
    /** A day of readings, one every 30 s. */
    private static final int LENGTH = 2880;

    /** The lab data has five days. */
    private static final int DAYS = 5;

    /** The search for the quantizer's step ends when its bracket is within this ratio. */
    private static final double STEP_TOLERANCE = 1.005;

    /** Added before truncating. 0.5 rounds to nearest; less widens the dead zone, for fewer bits and more error. */
    private static final double ROUNDING_OFFSET = 0.38;

    private TransformTable() {}

    static void print(Path lab) {
        MarkdownTable table = new MarkdownTable("Transforms", "Signals", "RMSE", "DCT", "Wavelet");
        try (Recording recording = Recording.open(lab.resolve("temperature.csv.gz"), ReadingOptions.DEFAULT, LENGTH)) {
            rows(table, "Intel Lab", recording);
        }
        rows(table, "`building`", new Building(Building.DEFAULT_NODES, 1));
    }

    private static void rows(MarkdownTable table, String name, Signals signals) {
        List<Sensor> sensors = IntStream.range(0, signals.names().size())
                .mapToObj(signals::sensor)
                .toList();
        List<double[]> blocks = new ArrayList<>();
        for (long first = 0; first < DAYS * LENGTH; first += LENGTH) {
            for (Sensor sensor : sensors) {
                blocks.add(Vectors.centred(LongStream.range(first, first + LENGTH)
                        .mapToDouble(sensor::read)
                        .toArray()));
            }
        }
        DoubleDCT_1D dct = new DoubleDCT_1D(LENGTH);
        for (double rmse : new double[] {0.1, 0.02}) {
            table.row(
                    name,
                    "" + rmse,
                    rate(blocks, rmse, x -> dct.forward(x, true), x -> dct.inverse(x, true)),
                    rate(blocks, rmse, Wavelet::forwardInPlace, Wavelet::inverseInPlace));
        }
    }

    /** Bits a sample, with the largest step for each block that keeps its error within the RMSE. */
    private static double rate(
            List<double[]> blocks, double rmse, Consumer<double[]> forward, Consumer<double[]> inverse) {
        long bits = 0;
        for (double[] block : blocks) {
            double[] coefficients = block.clone();
            forward.accept(coefficients);
            double fine = rmse;
            double coarse = 1000 * rmse;
            while (coarse > STEP_TOLERANCE * fine) {
                double step = Math.sqrt(fine * coarse);
                double[] value = Arrays.stream(quantized(coefficients, step))
                        .mapToDouble(index -> index * step)
                        .toArray();
                inverse.accept(value);
                if (Vectors.squaredDistance(value, block) <= rmse * rmse * LENGTH) {
                    fine = step;
                } else {
                    coarse = step;
                }
            }
            RangeEncoder out = new RangeEncoder();
            ContextModel.code(out, quantized(coefficients, fine), Wavelet.edges(LENGTH), false);
            bits += 8L * out.finish().length;
        }
        return (double) bits / blocks.size() / LENGTH;
    }

    private static int[] quantized(double[] x, double step) {
        return Arrays.stream(x)
                .mapToInt(value -> (int) (value / step + Math.copySign(ROUNDING_OFFSET, value)))
                .toArray();
    }
}
