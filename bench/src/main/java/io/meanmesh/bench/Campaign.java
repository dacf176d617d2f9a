package io.meanmesh.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.cli.Main;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The fault campaign. Each seed determines one {@code simulate} command: a network, a method, a target and random
 * faults. The simulator itself checks contributors, samples, budgets, counters and recovery; this class checks each
 * block's accuracy, and under a live protocol what the referee has found.
 */
public final class Campaign {
    /** No more seeds are started after this many have failed. */
    private static final int MAX_FAILURES = Integer.getInteger("campaign.failures", 20);

    private static final int BLOCKS = 6;
    private static final int LIVE_SAMPLES = 160;
    private static final int MAX_NODES = 40;
    private static final int LARGE_ONE_IN = 12;
    private static final int QUANTITIES_ONE_IN = 4;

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
        return LongStream.range(first, first + seeds)
                .parallel()
                .filter(seed -> failures.get() < MAX_FAILURES)
                .mapToObj(seed -> {
                    SeedResult result = check(command(seed));
                    if (!result.problem().isEmpty()) {
                        failures.incrementAndGet();
                        System.out.println(result.problem() + "\n  ./meanmesh " + result.command());
                    }
                    return result;
                })
                .toList();
    }

    static String command(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        String run = " --seed " + seed + " --topology "
                + pick(random, "complete", "star", "ring", "line", "grid", "geometric")
                + (random.nextInt(3) == 0 ? lockStep(random) : live(random));
        String faults = !run.contains("--budget") && random.nextInt(8) == 0 ? "wild" : "random";
        return "simulate --faults " + faults + run
                + (random.nextInt(6) == 0
                        ? weights(random, run)
                        : run.matches(".*(gaussian|laplace).*") || random.nextInt(QUANTITIES_ONE_IN) > 0
                                ? ""
                                : quantities(random, run));
    }

    private static String quantities(SplittableRandom random, String run) {
        return " --quantities "
                + pick(
                        random,
                        "temperature,humidity",
                        "humidity,temperature",
                        "temperature,temperature.spread",
                        "humidity.spread,temperature",
                        run.contains("live-tree") ? "temperature,temperature.max,humidity.min" : "humidity");
    }

    /** Some are 0, so that a fault can leave only nodes with no weight. */
    private static String weights(SplittableRandom random, String run) {
        int nodes = Integer.parseInt(run.replaceFirst(".*--nodes (\\d+).*", "$1"));
        return " --weights 0.5"
                + Stream.generate(() -> pick(random, ",0", ",0", ",0.2"))
                        .limit(nodes - 1L)
                        .collect(Collectors.joining());
    }

    /** Most networks are small, where a seed is quick and faults meet each other often. */
    private static int nodes(SplittableRandom random, boolean mayBeLarge) {
        return mayBeLarge && random.nextInt(LARGE_ONE_IN) == 0
                ? 8 + random.nextInt(MAX_NODES - 7)
                : 2 + random.nextInt(6);
    }

    /**
     * Each radio is quick enough for its interval. Rooms differ by degrees, so a wrong contributor is far beyond the
     * target.
     */
    private static String live(SplittableRandom random) {
        boolean tree = random.nextInt(3) > 0;
        int nodes = nodes(random, true);
        int block = random.nextInt(6) == 0 ? 4 : 1;
        String radio = pick(random, "", "", "", " --loss 0.3", " --radio wifi", " --radio 802.15.4 --loss 0.1");
        boolean slow = !tree && (nodes > 7 || !radio.isEmpty());
        String pace = random.nextInt(40) == 0 && block == 1 && nodes < 8
                ? " --blocks 1500"
                : " --blocks " + LIVE_SAMPLES / block
                        + (slow
                                ? " --interval 10s --heartbeat 1m"
                                : " --interval 3s --heartbeat " + pick(random, "12s", "20s"));
        return " --protocol " + (tree ? "live-tree" : "live-gossip") + " --nodes " + nodes + " --block " + block + pace
                + radio
                + (tree && nodes < 8 && random.nextInt(5) == 0 ? " --source gaussian" : "")
                + (tree && random.nextBoolean() ? " --max-error 0.02" : " --rmse " + pick(random, "0.003", "0.01"))
                + (random.nextInt(5) == 0 ? " --coordinator-at node" + (1 + random.nextInt(nodes)) : "");
    }

    private static String lockStep(SplittableRandom random) {
        String protocol = Protocols.lockStepNames()
                .get(random.nextInt(Protocols.lockStepNames().size()));
        boolean budget = random.nextInt(4) == 0;
        String codec = pick(random, "trellis", "trellis", "scalar", "float32");
        return " --blocks " + BLOCKS + " --nodes " + nodes(random, protocol.equals("tree")) + " --source "
                + pick(random, "building", "gaussian", "laplace")
                + " --block " + pick(random, "48", "64", "64", "100", "100", "300")
                + " --protocol " + protocol
                + " --codec " + codec
                + " --schedule " + pick(random, "random", "matching", "greedy")
                + " --side-info " + pick(random, "on", "on", "off")
                + (budget
                        ? " --budget " + pick(random, "4", "20", "100")
                        : " --rmse " + pick(random, "0.1", "0.03", "0.01"))
                + (budget && !codec.equals("float32") ? pick(random, "", " --message-bits 400") : "")
                + pick(
                        random,
                        "",
                        "",
                        " --loss 0.3",
                        " --latency 50ms",
                        " --radio wifi",
                        " --radio 802.15.4 --loss 0.1");
    }

    private static String pick(SplittableRandom random, String... choices) {
        return choices[random.nextInt(choices.length)];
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
        String problem = report.get("blocks").asInt() == BLOCKS ? "" : "Blocks are missing.";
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
        String problem = checks.hasNonNull("breach")
                ? checks.get("breach").asText()
                : checks.get("answers").asLong() == 0 ? "No node ever had an average." : "";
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
}
