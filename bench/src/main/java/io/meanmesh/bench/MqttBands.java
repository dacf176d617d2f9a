package io.meanmesh.bench;

import io.meanmesh.averaging.belief.BeliefWriter;
import io.meanmesh.averaging.signal.Vectors;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * For {@code bench/wire}: finds the bands with which {@link MqttPeer}s reach a distortion in the fewest messages. It
 * knows the readings in advance, and so counts in MQTT's favour.
 */
public final class MqttBands {
    /** Bands are tried from a quarter of the RMSE up, in so many steps to an octave, for so many steps. */
    private static final int STEPS_PER_OCTAVE = 8;

    private static final int STEPS = 48;

    private MqttBands() {}

    /** What the readers of a belief hold, and the corrections that that takes after a lead-in. */
    private record Followed(double[] held, int messages) {
        static Followed of(double[] signal, double band, int leadIn) {
            BeliefWriter writer = MqttPeer.newWriter();
            double[] held = new double[signal.length];
            for (int sample = 0; sample < signal.length; sample++) {
                writer.replica().advance(sample);
                writer.follow(new double[] {signal[sample]}, band);
                held[sample] = writer.values()[0];
                if (sample < leadIn) {
                    writer.replica().markSent();
                }
            }
            return new Followed(held, writer.replica().unsent().size());
        }
    }

    /**
     * Takes a file of readings, the distortion, and how many first samples do not count. Prints the nodes' band and the
     * hub's.
     */
    public static void main(String[] arguments) {
        double[][] readings = Readings.of(Path.of(arguments[0]));
        double distortion = Double.parseDouble(arguments[1]);
        int leadIn = Integer.parseInt(arguments[2]);
        double[] truth = mean(readings);
        long fewest = Long.MAX_VALUE;
        String best = "";
        for (int up = 0; up < STEPS; up++) {
            double band = band(distortion, up);
            Followed[] reports = Arrays.stream(readings)
                    .map(row -> Followed.of(row, band, leadIn))
                    .toArray(Followed[]::new);
            double[] heard = mean(Arrays.stream(reports).map(Followed::held).toArray(double[][]::new));
            for (int down = 0; down < STEPS; down++) {
                Followed average = Followed.of(heard, band(distortion, down), leadIn);
                double[] error = Vectors.minus(average.held(), truth);
                long messages =
                        Arrays.stream(reports).mapToLong(Followed::messages).sum()
                                + (long) readings.length * average.messages();
                if (messages < fewest
                        && Vectors.meanSquare(Arrays.copyOfRange(error, leadIn, error.length)) <= distortion) {
                    fewest = messages;
                    best = band + " " + band(distortion, down);
                }
            }
        }
        System.out.println(best);
    }

    private static double band(double distortion, int step) {
        return Math.sqrt(distortion) / 4 * Math.pow(2, (double) step / STEPS_PER_OCTAVE);
    }

    private static double[] mean(double[][] rows) {
        double[] mean = new double[rows[0].length];
        Arrays.stream(rows).forEach(row -> Vectors.addInPlace(mean, 1.0 / rows.length, row));
        return mean;
    }
}
