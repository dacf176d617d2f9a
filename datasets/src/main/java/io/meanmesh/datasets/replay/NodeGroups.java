package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.Cluster;
import io.meanmesh.datasets.shape.NodeReadings;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Phrases;
import io.meanmesh.datasets.table.StatedUnits;
import io.meanmesh.datasets.table.Wildcards;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sorts nodes into groups that seem to measure different things: by their stated units, their names or their levels.
 */
final class NodeGroups {
    /** What a word in a name says is measured. */
    private static final Map<String, Pattern> KINDS = kinds(
            "temperature", "temp(erat\\p{L}*)?|tmp|celsius|fahrenheit",
            "humidity", "hum(id\\p{L}*|edad)?|rh|relh|(luft)?feucht\\p{L}*",
            "pressure", "press(ure|ion)?|pres|baro(meter)?|(luft)?druck",
            "light", "light|lux|illuminance|luminosity",
            "CO2", "e?co2",
            "VOC", "t?voc",
            "PM2.5", "pm2(5|p5)?",
            "PM10", "pm10",
            "voltage", "volt(s|age)?|spannung",
            "current", "current|amps?",
            "power", "power|watts?|leistung",
            "energy", "energy|kwh",
            "battery", "batt?(ery|v)?|vbat",
            "signal strength", "rssi|snr|lqi|linkquality",
            "sound", "sound|noise",
            "wind", "wind(speed)?",
            "rain", "rain(fall)?|precip(itation)?",
            "moisture", "moisture|vwc|swc",
            "dew point", "dew(point)?",
            "motion", "pir|motion|occupancy");

    private static final String LEVELS = "levels near ";
    private static final int MAX_LISTED_GROUPS = 6;
    private static final int MIN_NODES_FOR_OUTLIER = 4;

    /** Two levels are apart only if so many standard deviations lie between them. */
    private static final double APART_DEVIATIONS = 3;

    // Then one must be over twice the other, and 20 more, as humidity is beside a room's temperature. Or it is 50 times
    // the
    // other, and 2 more. Rooms, and a room and a fridge, pass.
    private static final double MIN_RATIO = 2.2;
    private static final double MIN_DISTANCE = 20;
    private static final double LARGE_RATIO = 50;
    private static final double MIN_DISTANCE_AT_LARGE_RATIO = 2;

    private final List<String> names;
    private final List<NodeReadings> nodes;

    /** Nodes that seem to measure one thing, and the value of {@code --columns} that picks them. */
    record Group(String label, String pattern) {
        boolean isByLevel() {
            return label.startsWith(LEVELS);
        }
    }

    NodeGroups(List<String> names, List<NodeReadings> nodes) {
        this.names = names;
        this.nodes = nodes;
    }

    private static Map<String, Pattern> kinds(String... pairs) {
        Map<String, Pattern> kinds = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            kinds.put(pairs[i], Pattern.compile("(" + pairs[i + 1] + ")\\d*"));
        }
        return kinds;
    }

    /** The largest first. None unless the stated units differ. */
    List<Group> byUnit() {
        return groups(node -> StatedUnits.canonical(nodes.get(node).unit()));
    }

    /** The same by the names, or failing that by the levels. */
    List<Group> byKind() {
        List<Group> named = groups(node -> kind(names.get(node)));
        boolean alike = names.stream().noneMatch(name -> kind(name).isEmpty())
                || nodes.stream().noneMatch(node -> node.unit().isEmpty());
        List<Group> found = !named.isEmpty() ? named : byLevel(alike);
        if (named.isEmpty()
                && found.size() == 2
                && names.size() >= MIN_NODES_FOR_OUTLIER
                && names.contains(found.get(1).pattern())) {
            // One node that is off by less is an outlier, which the run itself looks for.
            found = byLevel(true);
        }
        if (found.isEmpty()) {
            return found;
        }
        // Names that differ only in their numbers make better groups, where there are such.
        Map<String, Long> stems =
                names.stream().collect(Collectors.groupingBy(NodeGroups::stem, Collectors.counting()));
        Map<String, Set<String>> families = names.stream()
                .filter(name -> stems.getOrDefault(stem(name), 0L) > 1)
                .collect(Collectors.groupingBy(
                        NodeGroups::kind, Collectors.mapping(NodeGroups::stem, Collectors.toSet())));
        List<Group> better = groups(node -> {
            String name = names.get(node);
            Set<String> ofKind = families.getOrDefault(kind(name), Set.of());
            return ofKind.contains(stem(name)) && (kind(name).isEmpty() || ofKind.size() > 1)
                    ? "the \"" + stem(name) + "\" columns"
                    : kind(name);
        });
        return better.isEmpty() ? found : better;
    }

    static String advice(List<Group> groups) {
        return groups.stream()
                .limit(MAX_LISTED_GROUPS)
                .map(group -> "--columns " + Names.quoteForShell(group.pattern()) + " for " + group.label())
                .collect(Collectors.joining("; ", "", groups.size() > MAX_LISTED_GROUPS ? "; and so on." : "."));
    }

    /** A file's column, or else a name without its numbers. */
    private static String stem(String name) {
        return name.contains(": ") ? name.substring(name.lastIndexOf(": ") + 2) : Names.stem(name);
    }

    /** By the last word that says anything, as in "temperature_sensor_battery". */
    private static String kind(String name) {
        String kind = "";
        for (String word :
                Heading.toWords(name.replaceAll("(?i)\\((LGR|SEN) .*", "")).split(" ", -1)) {
            kind = KINDS.entrySet().stream()
                    .filter(each -> each.getValue().matcher(word).matches())
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(kind);
        }
        return kind;
    }

    /** @param alike whether all are said to measure the same, so that only a large ratio casts doubt on it */
    private List<Group> byLevel(boolean alike) {
        List<Integer> order = IntStream.range(0, nodes.size())
                .filter(node -> !Double.isNaN(nodes.get(node).usual().mean()))
                .boxed()
                .sorted(Comparator.comparingDouble(
                        node -> nodes.get(node).usual().mean()))
                .toList();
        Map<Integer, String> labels = new HashMap<>();
        for (int start = 0, end = 1; end <= order.size(); end++) {
            if (end == order.size()
                    || isApart(
                            nodes.get(order.get(end - 1)).usual(),
                            nodes.get(order.get(end)).usual(),
                            alike)) {
                double level = nodes.get(order.get((start + end) / 2)).usual().mean();
                String label = LEVELS + Phrases.rounded(level, 3);
                order.subList(start, end).forEach(node -> labels.put(node, label));
                start = end;
            }
        }
        return groups(node -> labels.getOrDefault(node, ""));
    }

    private static boolean isApart(Cluster low, Cluster high, boolean alike) {
        double distance = high.mean() - low.mean();
        double a = Math.max(Math.abs(low.mean()), low.deviation());
        double b = Math.max(Math.abs(high.mean()), high.deviation());
        double ratio = low.mean() * high.mean() < 0 && Math.min(a, b) > MIN_DISTANCE
                ? MIN_RATIO + 1
                : Math.max(a, b) / Math.min(a, b);
        boolean clear = distance > APART_DEVIATIONS * (low.deviation() + high.deviation());
        return (clear && !alike && ratio > MIN_RATIO && distance > MIN_DISTANCE)
                || (ratio > LARGE_RATIO
                        && distance > MIN_DISTANCE_AT_LARGE_RATIO
                        && (clear || !alike)
                        && Math.min(a, b) > 0);
    }

    /** @param label empty for a node that is in no group */
    private List<Group> groups(IntFunction<String> label) {
        Map<String, List<String>> members = new LinkedHashMap<>();
        IntStream.range(0, names.size())
                .forEach(node -> members.computeIfAbsent(label.apply(node), key -> new ArrayList<>())
                        .add(names.get(node)));
        members.remove("");
        return members.size() < 2
                ? List.of()
                : members.entrySet().stream()
                        .sorted(Comparator.comparingInt(
                                group -> -group.getValue().size()))
                        .map(group -> new Group(group.getKey(), pattern(group.getValue())))
                        .toList();
    }

    /** What the names start with, end with or share, if that picks just them; else the names themselves. */
    private String pattern(List<String> group) {
        String first = group.get(0);
        String prefix = first;
        String suffix = first;
        for (String name : group) {
            while (!name.startsWith(prefix)) {
                prefix = prefix.substring(0, prefix.length() - 1);
            }
            while (!name.endsWith(suffix)) {
                suffix = suffix.substring(1);
            }
        }
        Set<String> wanted = Set.copyOf(group);
        return Stream.concat(
                        Stream.of(prefix + "*", "*" + suffix, prefix + "*" + suffix),
                        Stream.of(first.split("[^\\p{L}\\p{N}°%]+", -1)).map(word -> "*" + word + "*"))
                .filter(pattern -> group.size() > 1
                        && !pattern.contains(",")
                        && pattern.equals(pattern.strip())
                        && names.stream()
                                .allMatch(name -> Wildcards.matchesInAnyCase(pattern, name) == wanted.contains(name)))
                .findFirst()
                .orElse(String.join(",", group));
    }
}
