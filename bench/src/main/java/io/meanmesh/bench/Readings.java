package io.meanmesh.bench;

import io.meanmesh.datasets.replay.Recording;
import io.meanmesh.datasets.shape.ReadingOptions;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A file of readings, whole in memory. */
final class Readings {
    /** More samples than any of the benchmarks' files has. */
    private static final int MAX_SAMPLES = 1 << 16;

    private Readings() {}

    /** For each node, in the file's order, its value at each sample. */
    static double[][] of(Path file) {
        try (Recording recording = Recording.open(file, ReadingOptions.DEFAULT, MAX_SAMPLES)) {
            return IntStream.range(0, recording.names().size())
                    .mapToObj(recording::sensor)
                    .map(sensor -> LongStream.range(0, recording.length().orElseThrow())
                            .mapToDouble(sensor::read)
                            .toArray())
                    .toArray(double[][]::new);
        }
    }
}
