package io.meanmesh.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Known readings, written in random shapes among identifiers, flags, gaps, faults and another quantity. */
class RandomFilesTest {
    private static final int SAMPLES = 48;
    private static final int MAX_ADVICE = 5;

    /** 2025-06-02T08:00:00Z. */
    private static final long START = 1_748_851_200;

    private static final List<String> PLACES = List.of("mill", "quay", "moor", "glen", "holt");
    private static final List<String> QUANTITIES = List.of("temp", "humidity");

    private enum Shape {
        COLUMNS,
        ROWS_BY_TIME,
        ROWS_BY_NODE,
        ROWS_SHUFFLED,
        JSON,
        LINE_PROTOCOL,
        FOLDER
    }

    @TempDir
    Path folder;

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("files", 70));
    }

    /** The first advice may pick either quantity.  */
    @ParameterizedTest
    @MethodSource("seeds")
    void followingTheAdviceEndsInTheRightAverage(int seed) throws IOException {
        Site site = new Site(seed);
        Attempt attempt = Attempt.of(site.write(folder), "");
        for (int step = 0; step < MAX_ADVICE && attempt.advice().isPresent(); step++) {
            attempt = attempt.follow();
        }
        String story = site.shape + " " + attempt.options() + ": " + attempt.said();
        double[] averages = attempt.averages();
        assertThat(attempt.advice()).as(story).isEmpty();
        assertThat(averages)
                .as(story)
                .containsExactly(site.averages(averages[0] < 40 ? 0 : site.quantities - 1), within(0.005));
    }

    /** One random network, and how its owner's software writes it down. */
    private static final class Site {
        final Random random;
        final Shape shape;
        final int nodes;
        final int quantities;
        final boolean numbered;
        final boolean staggered;
        final boolean hasIdentifier;
        final boolean hasFlag;
        final boolean hasMode;

        /** By quantity, node and sample. */
        final double[][][] readings;

        final long[] minutes = new long[SAMPLES];

        // For each node, the sample that it misses; one sample of node 0 that is wild; one of node 1 with no clock.
        final int[] gaps;
        final int wild;
        final int unset;

        Site(int seed) {
            random = new Random(new SplittableRandom(seed).nextLong());
            shape = Shape.values()[seed % Shape.values().length];
            nodes = 2 + random.nextInt(4);
            quantities = 1 + random.nextInt(2);
            numbered = random.nextBoolean();
            staggered = shape != Shape.COLUMNS && random.nextInt(3) == 0;
            hasIdentifier = random.nextBoolean();
            hasFlag = random.nextBoolean();
            hasMode = random.nextBoolean();
            gaps = IntStream.range(0, nodes)
                    .map(node -> random.nextBoolean() ? 2 + 3 * node : -1)
                    .toArray();
            wild = random.nextInt(3) == 0 ? 20 + random.nextInt(10) : -1;
            unset = shape != Shape.COLUMNS && random.nextInt(3) == 0 ? 32 + random.nextInt(10) : -1;
            boolean uneven = !staggered && random.nextBoolean();
            for (int sample = 1; sample < SAMPLES; sample++) {
                minutes[sample] = minutes[sample - 1] + 10L * (uneven ? 1 + random.nextInt(5) : 1);
            }
            readings = new double[quantities][nodes][SAMPLES];
            for (int quantity = 0; quantity < quantities; quantity++) {
                for (double[] series : readings[quantity]) {
                    series[0] = 15 + 50 * quantity + random.nextInt(800) / 100.0;
                    for (int sample = 1; sample < SAMPLES; sample++) {
                        series[sample] = Math.round(100 * series[sample - 1] + 30 * random.nextGaussian()) / 100.0;
                    }
                }
            }
        }

        double[] averages(int quantity) {
            return IntStream.range(0, SAMPLES)
                    .mapToDouble(sample -> IntStream.range(0, nodes)
                                    .mapToDouble(node -> expected(quantity, node, sample))
                                    .sum()
                            / nodes)
                    .toArray();
        }

        /** A reading that is lost lies on the straight line in time between its neighbours. */
        private double expected(int quantity, int node, int sample) {
            double[] series = readings[quantity][node];
            if (sample != gaps[node] && !(node == 0 && sample == wild) && !(node == 1 && sample == unset)) {
                return series[sample];
            }
            double share =
                    (double) (minutes[sample] - minutes[sample - 1]) / (minutes[sample + 1] - minutes[sample - 1]);
            return (1 - share) * series[sample - 1] + share * series[sample + 1];
        }

        private String cell(int quantity, int node, int sample) {
            return sample == gaps[node]
                    ? ""
                    : node == 0 && sample == wild ? "-512.5" : "" + readings[quantity][node][sample];
        }

        private String name(int node) {
            return numbered ? "" + (301 + 14 * node) : PLACES.get(node);
        }

        /** The time and what is no reading. */
        private Map<String, String> start(int node, int sample) {
            long time = node == 1 && sample == unset ? 75 : START + 60 * minutes[sample] + (staggered ? 13L * node : 0);
            Map<String, String> row = new LinkedHashMap<>();
            row.put(
                    "time",
                    shape == Shape.JSON || shape == Shape.LINE_PROTOCOL
                            ? "" + time
                            : Instant.ofEpochSecond(time).toString());
            if (hasIdentifier) {
                row.put("net", shape == Shape.FOLDER ? "" + (7100 + node) : "7100");
            }
            if (hasFlag) {
                row.put("qc", random.nextInt(8) == 0 ? "3" : "1");
            }
            if (hasMode) {
                row.put("regime", sample < 30 + node ? "eco" : "boost");
            }
            return row;
        }

        private Map<String, String> row(int node, int sample) {
            Map<String, String> row = start(node, sample);
            if (shape != Shape.FOLDER) {
                row.put("src", name(node));
            }
            IntStream.range(0, quantities)
                    .forEach(quantity -> row.put(QUANTITIES.get(quantity), cell(quantity, node, sample)));
            return row;
        }

        private Map<String, String> wideRow(int sample) {
            Map<String, String> row = start(0, sample);
            for (int i = 0; i < nodes * quantities; i++) {
                row.put(name(i % nodes) + "_" + QUANTITIES.get(i / nodes), cell(i / nodes, i % nodes, sample));
            }
            return row;
        }

        Path write(Path into) throws IOException {
            Path input = into.resolve("input");
            List<Map<String, String>> rows = new ArrayList<>();
            boolean byNode = shape == Shape.ROWS_BY_NODE || shape == Shape.FOLDER;
            for (int i = 0; i < (shape == Shape.COLUMNS ? SAMPLES : nodes * SAMPLES); i++) {
                rows.add(
                        shape == Shape.COLUMNS
                                ? wideRow(i)
                                : byNode ? row(i / SAMPLES, i % SAMPLES) : row(i % nodes, i / nodes));
            }
            if (shape == Shape.ROWS_SHUFFLED) {
                Collections.shuffle(rows, random);
            }
            if (shape != Shape.FOLDER) {
                return Files.write(input, lines(rows));
            }
            Files.createDirectory(input);
            for (int node = 0; node < nodes; node++) {
                Files.write(
                        input.resolve(name(node) + ".csv"), lines(rows.subList(node * SAMPLES, (node + 1) * SAMPLES)));
            }
            return input;
        }

        private List<String> lines(List<Map<String, String>> rows) {
            if (shape == Shape.JSON || shape == Shape.LINE_PROTOCOL) {
                return rows.stream()
                        .filter(row -> !row.containsValue(""))
                        .map(shape == Shape.JSON ? Site::json : Site::lineProtocol)
                        .toList();
            }
            String separator = List.of(",", ";", "\t").get(random.nextInt(3));
            List<String> lines =
                    new ArrayList<>(List.of(String.join(separator, rows.get(0).keySet())));
            rows.forEach(row -> lines.add(String.join(separator, row.values())));
            return lines;
        }

        private static String json(Map<String, String> row) {
            return row.entrySet().stream()
                    .map(cell -> '"' + cell.getKey() + "\": " + cell.getValue().replaceFirst("^[a-z]+$", "\"$0\""))
                    .collect(Collectors.joining(", ", "{", "}"));
        }

        private static String lineProtocol(Map<String, String> row) {
            return row.entrySet().stream()
                    .filter(cell -> !List.of("time", "src").contains(cell.getKey()))
                    .map(cell -> cell.getKey() + "=" + cell.getValue().replaceFirst("^[a-z]+$", "\"$0\""))
                    .collect(Collectors.joining(
                            ",", "site,src=" + row.get("src") + " ", " " + row.get("time") + "000000000"));
        }
    }
}
