package io.meanmesh.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A made-up file of readings for a seed of the campaign: rooms that differ by degrees, and drift slowly.
 *
 * @param offset added to every reading
 * @param hasGaps whether readings are missing, singly and in runs
 * @param hasOutlier whether {@link #OUTLIER} reads far too high for a while
 * @param gain multiplies all but the offset
 */
record CampaignReadings(
        long seed, int nodes, int samples, double offset, boolean hasGaps, boolean hasOutlier, double gain) {
    static final int INTERVAL_SECONDS = 3;
    static final String OUTLIER = "node2";

    /** The outlier is sound from this sample on. Levels are compared twice before it, so it has been named by then. */
    static final int OUTLIER_END = 700;

    private static final double OUTLIER_ERROR = 60;
    private static final double GAP_BEGINS = 0.02;
    private static final double GAP_ENDS = 0.3;

    /** The same as directions in degrees, which lie all round the circle. */
    CampaignReadings asDirections() {
        return new CampaignReadings(seed, nodes, samples, 0, hasGaps, hasOutlier, 60);
    }

    void write(Path file) throws IOException {
        SplittableRandom random = new SplittableRandom(seed).split();
        double[] levels = random.doubles(nodes, 18, 24).toArray();
        double[] slopes = new double[nodes];
        boolean[] missing = new boolean[nodes];
        List<String> names =
                IntStream.rangeClosed(1, nodes).mapToObj(node -> "node" + node).toList();
        List<String> rows = new ArrayList<>(List.of("seconds," + String.join(",", names)));
        for (int sample = 0; sample < samples; sample++) {
            StringBuilder row = new StringBuilder().append(INTERVAL_SECONDS * sample);
            for (int node = 0; node < nodes; node++) {
                slopes[node] = 0.95 * slopes[node] + 0.001 * random.nextGaussian();
                levels[node] += slopes[node];
                missing[node] = hasGaps && random.nextDouble() < (missing[node] ? 1 - GAP_ENDS : GAP_BEGINS);
                // Half of the time, too few nodes are left to accuse anyone when it recovers.
                missing[node] |= hasOutlier && seed % 2 == 0 && node >= 2 && sample >= OUTLIER_END / 2;
                double error =
                        hasOutlier && names.get(node).equals(OUTLIER) && sample < OUTLIER_END ? OUTLIER_ERROR : 0;
                double reading = offset + gain * (levels[node] + error + 0.005 * random.nextGaussian());
                row.append(missing[node] ? "," : String.format(Locale.ROOT, ",%.4f", reading));
            }
            rows.add(row.toString());
        }
        Files.write(file, rows);
    }
}
