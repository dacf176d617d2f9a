package io.meanmesh.bench;

import static io.meanmesh.bench.CampaignCase.pick;

import java.util.Set;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Gives some of the campaign's cases zones, sums or directions, as far as their protocols and targets allow. */
final class CampaignZones {
    /** The remainders, over 9, of the seeds that get them. */
    private static final Set<Long> REMAINDERS = Set.of(1L, 5L);

    private static final Pattern NODES = Pattern.compile("--nodes (\\d+)");

    private CampaignZones() {}

    static CampaignCase drawnOver(CampaignCase plain, long seed) {
        String options = plain.options();
        if (!REMAINDERS.contains(seed % 9) || options.matches(".*--(weights|quantities|outliers|source [gl]).*")) {
            return plain;
        }
        SplittableRandom random = new SplittableRandom(~seed);
        if (!options.matches(".*live-(tree|hub).*")) {
            return with(plain, "temperature.sum", "");
        }
        boolean isBudget = options.contains("--budget");
        String zones = zones(plain, random);
        if (!isBudget && plain.readings().isPresent() && random.nextBoolean()) {
            CampaignCase turned = new CampaignCase(
                    options.replaceFirst("(--rmse|--max-error) \\S+", "$1 1"),
                    plain.readings().map(CampaignReadings::asDirections),
                    plain.edges());
            return with(turned, pick(random, "wind.direction", "wind.direction/*"), zones);
        }
        boolean hasOneSensor = plain.readings().isPresent();
        return with(
                plain,
                pick(
                        random,
                        "temperature,temperature/*",
                        "temperature/*",
                        "temperature/a",
                        "temperature.sum/*",
                        "temperature.spread/*",
                        hasOneSensor ? "temperature.sum" : "humidity/a,temperature.sum",
                        isBudget ? "temperature/*" : "temperature.max/*,temperature.min",
                        isBudget ? "temperature.sum" : "temperature.direction/*"),
                zones);
    }

    /** Zones lie among each other, some have one node, and some nodes have none. */
    private static String zones(CampaignCase plain, SplittableRandom random) {
        Matcher given = NODES.matcher(plain.options());
        int nodes = given.find()
                ? Integer.parseInt(given.group(1))
                : plain.readings().orElseThrow().nodes();
        int first = 1 + random.nextInt(nodes);
        return IntStream.rangeClosed(1, nodes)
                .mapToObj(node -> "node" + node + "," + (node == first ? "a" : pick(random, "a", "b", "b", "c", "")))
                .collect(Collectors.joining("\n", "node,zone\n", "\n"));
    }

    private static CampaignCase with(CampaignCase plain, String quantities, String zones) {
        return new CampaignCase(
                plain.options() + " --quantities " + quantities, plain.readings(), plain.edges(), zones);
    }
}
