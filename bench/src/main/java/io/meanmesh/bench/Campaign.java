package io.meanmesh.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Main;
import io.meanmesh.console.json.Json;
import io.meanmesh.simulator.field.FieldReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * The fault campaign. Each seed determines one {@link CampaignCase}. The simulator itself checks contributors, samples,
 * budgets, counters and recovery; this class checks each block's accuracy, and under a live protocol what the referee
 * has found.
 */
public final class Campaign {
    /** No more seeds are started after this many have failed. */
    private static final int MAX_FAILURES = Integer.getInteger("campaign.failures", 20);

    /** Whether all seeds run on the radio link layer. */
    private static final boolean ONLY_DATAGRAMS = Boolean.getBoolean("campaign.datagram");

    /**
     * The result of one seed.
     *
     * @param problem empty if there was none
     * @param redone blocks that took more than one attempt
     * @param partial blocks that were finished without some nodes
     */
    record SeedResult(String command, String problem, int faults, int redone, int partial, long liveAnswers) {}

    private Campaign() {}

    /** The arguments are the number of seeds and, optionally, the first seed. Exits with 1 if any seed fails. */
    public static void main(String[] arguments) {
        long first = arguments.length > 1 ? Long.parseLong(arguments[1]) : 1;
        List<SeedResult> results = run(first, Long.parseLong(arguments[0]));
        List<SeedResult> failed =
                results.stream().filter(result -> !result.problem().isEmpty()).toList();

        System.out.printf(
                "%d seeds, %d faults, %d blocks redone, %d finished without some nodes,"
                        + " %d live answers: %d violations%n",
                results.size(),
                results.stream().mapToInt(SeedResult::faults).sum(),
                results.stream().mapToInt(SeedResult::redone).sum(),
                results.stream().mapToInt(SeedResult::partial).sum(),
                results.stream().mapToLong(SeedResult::liveAnswers).sum(),
                failed.size());
        System.exit(failed.isEmpty() ? 0 : 1);
    }

    static List<SeedResult> run(long first, long seeds) {
        AtomicInteger failures = new AtomicInteger();
        // The threads take the seeds in order, whichever part of the stream they have.
        AtomicLong next = new AtomicLong(first);
        return LongStream.range(0, seeds)
                .parallel()
                .filter(turn -> failures.get() < MAX_FAILURES)
                .mapToObj(turn -> {
                    SeedResult result = run(next.getAndIncrement());
                    if (!result.problem().isEmpty()) {
                        failures.incrementAndGet();
                        System.out.println(result.problem() + "\n  ./meanmesh " + result.command());
                    }
                    return result;
                })
                .toList();
    }

    /** The seed's files are kept if it fails, so that its command can be run again. */
    private static SeedResult run(long seed) {
        CampaignCase drawn = CampaignZones.drawnOver(CampaignCase.of(seed, ONLY_DATAGRAMS), seed);
        try {
            Map<String, Path> files = new TreeMap<>();
            if (drawn.readings().isPresent()) {
                drawn.readings().get().write(newFile(seed, "input", files));
            }
            if (!drawn.edges().isEmpty()) {
                Files.writeString(newFile(seed, "edges", files), drawn.edges());
            }
            if (!drawn.zones().isEmpty()) {
                Files.writeString(newFile(seed, "zones", files), drawn.zones());
            }
            SeedResult result = check("simulate" + drawn.options()
                    + files.entrySet().stream()
                            .map(file -> " --" + file.getKey() + " " + file.getValue())
                            .collect(Collectors.joining()));
            for (Path file : result.problem().isEmpty() ? files.values() : List.<Path>of()) {
                Files.delete(file);
            }
            return result;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path newFile(long seed, String option, Map<String, Path> files) throws IOException {
        Path file = Files.createTempFile("campaign-" + seed + "-" + option + "-", ".csv");
        files.put(option, file);
        return file;
    }

    private static SeedResult check(String command) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        Main.execute(new PrintWriter(out), new PrintWriter(err), (command + " --json").split(" "));
        if (out.toString().isEmpty()) {
            return new SeedResult(command, "It failed: " + err.toString().strip(), 0, 0, 0, 0);
        }
        JsonNode report;
        try {
            report = Json.parse(out.toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (report.has("live_checks")) {
            return checkLive(command, report);
        }
        String problem = report.get("blocks").asInt() >= CampaignCase.BLOCKS ? "" : "Blocks are missing.";
        int redone = 0;
        int partial = 0;
        int spoiled = 0;
        for (JsonNode block : report.get("block_results")) {
            redone += block.get("attempts").asInt() > 1 ? 1 : 0;
            partial += block.get("contributors").size() < report.get("nodes").asInt() ? 1 : 0;
            // A wild reading may spoil its own block, if the coordinator says so.
            boolean excused = command.contains("--faults wild")
                    && block.findValues("shortfall").stream().anyMatch(JsonNode::isTextual)
                    && ++spoiled == 1;
            if (!block.get("met").asBoolean() && !excused) {
                problem = "Block " + block.get("index") + " has distortion " + block.get("distortion")
                        + ", and its stored average " + block.get("average_distortion") + ", for a target of "
                        + report.get("target_distortion") + ". "
                        + report.get("reason").asText();
            }
        }
        return new SeedResult(command, problem, report.get("faults").size(), redone, partial, 0);
    }

    /** A silently dead node stays in the average for a while, so the run's own distortion may miss the target. */
    private static SeedResult checkLive(String command, JsonNode report) {
        JsonNode checks = report.get("live_checks");
        boolean mustAnswer = !report.hasNonNull("budget")
                || report.get("budget").asDouble() * report.get("samples").asLong()
                        >= FieldReport.LiveChecks.FIRST_VALUE_BITS;
        String problem = checks.hasNonNull("breach")
                ? checks.get("breach").asText()
                : checks.get("answers").asLong() == 0 && mustAnswer
                        ? "No node ever had an average."
                        : checkOutlier(command, report);
        long partial = report.get("block_results")
                .valueStream()
                .filter(stretch ->
                        stretch.get("contributors").size() < report.get("nodes").asInt())
                .count();
        return new SeedResult(
                command,
                problem,
                report.get("faults").size(),
                0,
                (int) partial,
                checks.get("answers").asLong());
    }

    /** By the run's end, the outlier has been sound for longer than it may take to be counted again. */
    private static String checkOutlier(String command, JsonNode report) {
        JsonNode stretches = report.get("block_results");
        return !command.contains("--outliers exclude")
                        || stretches
                                .get(stretches.size() - 1)
                                .get("contributors")
                                .valueStream()
                                .anyMatch(name -> name.asText().equals(CampaignReadings.OUTLIER))
                ? ""
                : CampaignReadings.OUTLIER + " is sound again, and has not been taken back.";
    }
}
