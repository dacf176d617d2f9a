package io.meanmesh.bench;

import io.meanmesh.averaging.Protocols;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * What one seed of the campaign runs: a network, a method, a target and faults.
 *
 * @param options of {@code simulate}
 * @param readings the file to give it; empty for a built-in source
 * @param edges the text of the file of edges to give it; empty for a built-in topology
 * @param zones the same for its zones; empty for none
 */
record CampaignCase(String options, Optional<CampaignReadings> readings, String edges, String zones) {
    static final int BLOCKS = 6;
    private static final String[] TOPOLOGIES = {"complete", "star", "ring", "line", "grid", "geometric"};
    private static final int LIVE_SAMPLES = 160;
    private static final int MAX_NODES = 40;
    private static final int LARGE_ONE_IN = 12;
    private static final int QUANTITIES_ONE_IN = 4;
    private static final int HUB_ONE_IN = 4;

    /** Of the live seeds, one in so many reads a file, and one file in so many has an outlier. */
    private static final int FILE_ONE_IN = 4;

    private static final int OUTLIER_ONE_IN = 20;

    /** Faults end in about the first half, and an outlier may take 1,024 samples more to be taken back. */
    private static final int OUTLIER_SAMPLES = 2600;

    /** Of all seeds, one in so many runs on the radio link layer. */
    private static final int DATAGRAM_ONE_IN = 5;

    CampaignCase(String options, Optional<CampaignReadings> readings, String edges) {
        this(options, readings, edges, "");
    }

    /** @param onlyDatagrams whether every seed is to run on the radio link layer */
    static CampaignCase of(long seed, boolean onlyDatagrams) {
        return onlyDatagrams || seed % DATAGRAM_ONE_IN == 0 ? overDatagrams(seed) : overConnections(seed);
    }

    /** The faults of such a run also include one-way links and the loss of the border node. */
    private static CampaignCase overDatagrams(long seed) {
        SplittableRandom random = new SplittableRandom(seed).split();
        boolean tree = random.nextInt(4) > 0;
        // Each packet of a large network is opened by many, which takes long.
        int nodes = nodes(random, tree && random.nextInt(3) == 0);
        int block = random.nextInt(6) == 0 ? 4 : 1;
        String radio = pick(
                random,
                "",
                " --loss 0.3",
                " --radio wifi",
                " --radio 802.15.4 --loss 0.1",
                " --radio 802.15.4",
                " --radio lora",
                " --radio lora --loss 0.1");
        boolean isLora = radio.contains("lora");
        String pace = isLora
                ? tree && nodes < 8 && random.nextBoolean()
                        ? " --region EU433 --interval 1m --heartbeat 10m"
                        : (tree && nodes < 8 ? "" : " --region EU433") + " --interval 10m --heartbeat 1h"
                : tree && nodes < 8 ? " --interval 3s --heartbeat 20s" : " --interval 10s --heartbeat 1m";
        boolean hasEdges = random.nextInt(3) == 0;
        String run = " --seed " + seed + " --transport datagram --coordinator-at node" + (1 + random.nextInt(nodes))
                + (hasEdges ? "" : " --topology " + pick(random, TOPOLOGIES))
                + " --protocol " + liveProtocol(seed / DATAGRAM_ONE_IN, tree) + " --nodes " + nodes + " --block "
                + block
                + " --blocks " + LIVE_SAMPLES / block + radio + pace + liveTarget(random, tree);
        return new CampaignCase(
                faults(random, run) + run + variation(random, run),
                Optional.empty(),
                hasEdges ? edges(random, nodes) : "");
    }

    /** A random tree of sound links, and as many more, which mostly work one way only. */
    private static String edges(SplittableRandom random, int nodes) {
        StringBuilder rows = new StringBuilder("from,to,delivery\n");
        for (int node = 2; node <= nodes; node++) {
            int parent = random.nextInt(1, node);
            int other = random.nextInt(1, node);
            rows.append("node" + node + ",node" + parent + ",1\n");
            if (other != parent) {
                String[] chances = pick(random, "1 0", "0 1", "1 0", "0 1", "1 1", "0.9 0.8")
                        .split(" ", -1);
                rows.append("node" + node + ",node" + other + "," + chances[0] + "\n");
                rows.append("node" + other + ",node" + node + "," + chances[1] + "\n");
            }
        }
        return rows.toString();
    }

    /** Now and then, weights or several quantities. */
    private static String variation(SplittableRandom random, String run) {
        if (random.nextInt(6) == 0) {
            return weights(random, Integer.parseInt(run.replaceFirst(".*--nodes (\\d+).*", "$1")));
        }
        return run.matches(".*(gaussian|laplace).*") || random.nextInt(QUANTITIES_ONE_IN) > 0
                ? ""
                : quantities(random, run);
    }

    private static CampaignCase overConnections(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        String network = " --seed " + seed + " --topology " + pick(random, TOPOLOGIES);
        boolean lockStep = random.nextInt(3) == 0;
        if (!lockStep && random.nextInt(FILE_ONE_IN) == 0) {
            return withFile(seed, random, network);
        }
        String run = network + (lockStep ? lockStep(random) : live(seed, random));
        return new CampaignCase(faults(random, run) + run + variation(random, run), Optional.empty(), "");
    }

    /** A live run on readings with a large offset, gaps or an outlier, often under uneven weights. */
    private static CampaignCase withFile(long seed, SplittableRandom random, String network) {
        boolean tree = random.nextBoolean();
        boolean outlier = random.nextInt(OUTLIER_ONE_IN) == 0;
        int nodes = outlier ? 5 + random.nextInt(2) : 2 + random.nextInt(7);
        CampaignReadings readings = new CampaignReadings(
                seed,
                nodes,
                outlier ? OUTLIER_SAMPLES : LIVE_SAMPLES,
                new double[] {0, -300, 101_325, 1e8}[random.nextInt(4)],
                !outlier && random.nextInt(3) > 0,
                outlier,
                1);
        String run = network + " --protocol " + liveProtocol(seed, tree) + " --block "
                + pick(random, "1", "1", "1", "4") + " --interval " + CampaignReadings.INTERVAL_SECONDS
                + "s --heartbeat 20s" + liveTarget(random, tree)
                + (outlier ? " --outliers exclude" : random.nextInt(3) > 0 ? unevenWeights(random, nodes) : "");
        return new CampaignCase(" --faults " + pick(random, "random", "operator") + run, Optional.of(readings), "");
    }

    /** @param tree whether it is to be one that passes values up the tree and down again */
    private static String liveProtocol(long seed, boolean tree) {
        return !tree ? "live-gossip" : seed % HUB_ONE_IN == 0 ? "live-hub" : "live-tree";
    }

    private static String faults(SplittableRandom random, String run) {
        return " --faults "
                + (!run.contains("--budget") && random.nextInt(8) == 0 ? "wild" : pick(random, "random", "operator"));
    }

    private static String liveTarget(SplittableRandom random, boolean tree) {
        if (random.nextInt(5) == 0) {
            return " --budget " + pick(random, "0.3", "1", "4", "20");
        }
        return tree && random.nextBoolean() ? " --max-error 0.02" : " --rmse " + pick(random, "0.003", "0.01");
    }

    /** Some outweigh others a thousand times. They sum to 1, so that the target keeps its meaning. */
    private static String unevenWeights(SplittableRandom random, int nodes) {
        double[] weights = DoubleStream.generate(() -> new double[] {1, 1, 1, 30, 1000}[random.nextInt(5)])
                .limit(nodes)
                .toArray();
        double sum = Arrays.stream(weights).sum();
        return " --weights "
                + Arrays.stream(weights)
                        .mapToObj(weight -> Double.toString(weight / sum))
                        .collect(Collectors.joining(","));
    }

    private static String quantities(SplittableRandom random, String run) {
        return " --quantities "
                + pick(
                        random,
                        "temperature,humidity",
                        "humidity,temperature",
                        "temperature,temperature.spread",
                        "humidity.spread,temperature",
                        run.matches(".*live-(tree|hub).*") && !run.contains("--budget")
                                ? "temperature,temperature.max,humidity.min"
                                : "humidity",
                        "pressure");
    }

    /** Some are 0, so that a fault can leave only nodes with no weight. */
    private static String weights(SplittableRandom random, int nodes) {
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
    private static String live(long seed, SplittableRandom random) {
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
        return " --protocol " + liveProtocol(seed, tree) + " --nodes " + nodes + " --block " + block + pace
                + radio
                + (tree && nodes < 8 && random.nextInt(5) == 0 ? " --source gaussian" : "")
                + liveTarget(random, tree)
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

    static String pick(SplittableRandom random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
