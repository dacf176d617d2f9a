package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.quantity.Zones;
import io.meanmesh.averaging.schedule.ReplaySchedule;
import io.meanmesh.console.ConfigFile;
import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.layout.EdgeList;
import io.meanmesh.datasets.layout.Positions;
import io.meanmesh.datasets.layout.ZoneList;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Matches the names in a file of edges or positions to the network's nodes. */
public final class NodeNames {
    private static final int MAX_LISTED = 10;

    private NodeNames() {}

    /**
     * Reads a file's edges, in its order. If it uses none of the nodes' names, it may number the nodes instead: from 1,
     * or from 0 if it has a 0.
     */
    static List<Edge> edges(Path file, List<String> names) {
        return edges(file, EdgeList.read(file), names);
    }

    /**
     * Reads the chances of delivery in a file of edges. A row's is for the direction that it names, and for the reverse
     * too unless that has a row of its own.
     */
    static Map<Edge, Double> deliveries(Path file, List<String> names) {
        List<EdgeList.Edge> lines = EdgeList.read(file);
        List<Edge> edges = edges(file, lines, names);
        Map<Edge, Double> given = new HashMap<>();
        for (int i = 0; i < lines.size(); i++) {
            String where = file + ", line " + lines.get(i).line() + ": ";
            double chance = chance(lines.get(i).delivery(), where);
            Double earlier = given.put(edges.get(i), chance);
            if (earlier != null && earlier != chance) {
                throw new BadInputException(where + "this direction already has another chance of delivery.");
            }
        }
        Map<Edge, Double> both = new HashMap<>(given);
        given.forEach((edge, chance) -> both.putIfAbsent(new Edge(edge.to(), edge.from()), chance));
        return both;
    }

    private static double chance(String cell, String where) {
        double chance = EdgeList.chance(cell);
        if (!cell.isBlank() && !(chance <= 1)) {
            throw new BadInputException(
                    where + "\"" + cell + "\" is no chance of delivery. Give one from 0 to 1, or as in 90%.");
        }
        return cell.isBlank() ? 1 : chance;
    }

    /** Reads a file's edges as a schedule, whose error messages give an edge's line in the file. */
    static ReplaySchedule schedule(Path file, List<String> names) {
        List<EdgeList.Edge> lines = EdgeList.read(file);
        return new ReplaySchedule(file.toString(), edges(file, lines, names), index -> {
            EdgeList.Edge line = lines.get(index);
            return file + ", line " + line.line() + ": \"" + line.from() + "\" and \"" + line.to() + "\"";
        });
    }

    private static List<Edge> edges(Path file, List<EdgeList.Edge> lines, List<String> names) {
        Map<String, Integer> indices = index(names);
        Set<String> used = lines.stream()
                .flatMap(edge -> Stream.of(edge.from(), edge.to()))
                .collect(Collectors.toSet());
        // If mote7 is the sixth node, "7" could mean its name or its index. Numbers are not accepted then.
        boolean numbersUnambiguous = IntStream.range(0, names.size())
                .allMatch(node -> names.get(node).matches("\\D*(0*" + (node + 1) + ")?"));
        if (numbersUnambiguous && Collections.disjoint(used, indices.keySet())) {
            int first = used.contains("0") ? 0 : 1;
            indices = index(IntStream.range(first, first + names.size())
                    .mapToObj(String::valueOf)
                    .toList());
        }
        List<Edge> edges = new ArrayList<>();
        for (EdgeList.Edge line : lines) {
            Integer from = indices.get(line.from());
            Integer to = indices.get(line.to());
            if (from == null || to == null) {
                throw new BadInputException(file + ", line " + line.line() + ": there is no node \""
                        + (from == null ? line.from() : line.to()) + "\". The nodes are " + list(names) + ".");
            }
            edges.add(new Edge(from, to));
        }
        return edges;
    }

    /** Reads a position for each node, in the nodes' order. */
    static List<Position> positions(Path file, List<String> names, Consumer<String> warn) {
        Map<String, Position> positions = new LinkedHashMap<>();
        Set<String> known = new HashSet<>(names);
        // A spreadsheet drops the zeros before a station's number.
        Map<String, String> unpadded = new HashMap<>();
        names.forEach(name -> unpadded.put(name.replaceFirst("^0+(?=\\d+$)", ""), name));
        for (Position position : Positions.read(file)) {
            String name = known.contains(position.name())
                    ? position.name()
                    : unpadded.getOrDefault(position.name(), position.name());
            positions.put(name, new Position(name, position.x(), position.y()));
        }
        List<String> withoutPosition =
                names.stream().filter(name -> !positions.containsKey(name)).toList();
        List<String> withoutReadings = positions.keySet().stream()
                .filter(name -> !known.contains(name))
                .toList();
        if (!withoutPosition.isEmpty()) {
            throw new BadInputException(file + " has no position for " + list(withoutPosition) + "."
                    + (withoutReadings.isEmpty()
                            ? ""
                            : " It has positions without readings for " + list(withoutReadings) + ".")
                    + " Make the names agree, or keep the others with --columns.");
        }
        if (!withoutReadings.isEmpty()) {
            warn.accept(file + ": no readings for " + list(withoutReadings) + ", so left out of the network.");
        }
        return names.stream()
                .map(name -> Objects.requireNonNull(positions.get(name)))
                .toList();
    }

    /** Reads the zones of those nodes that have one. A row for a node that is not in the network is passed over. */
    static Map<String, String> zones(Path file, List<String> names, Consumer<String> warn) {
        Set<String> known = Set.copyOf(names);
        Map<String, String> zones = new LinkedHashMap<>();
        for (ZoneList.Entry entry : ZoneList.read(file)) {
            String where = file + ", line " + entry.line() + ": ";
            String earlier = zones.put(entry.node(), entry.zone());
            if (earlier != null && !earlier.equals(entry.zone())) {
                throw new BadInputException(
                        where + "\"" + entry.node() + "\" is in \"" + earlier + "\" already. A node is in one zone.");
            }
            try {
                if (!entry.zone().isEmpty()) {
                    Zones.checked(entry.zone());
                }
            } catch (BadSettingException e) {
                throw new BadInputException(where + e.getMessage(), e);
            }
        }
        List<String> strangers =
                zones.keySet().stream().filter(name -> !known.contains(name)).toList();
        List<String> unlisted =
                names.stream().filter(name -> !zones.containsKey(name)).toList();
        zones.entrySet()
                .removeIf(entry ->
                        !known.contains(entry.getKey()) || entry.getValue().isEmpty());
        if (zones.isEmpty()) {
            throw new BadInputException(file + " gives no node a zone. Give rows such as \"" + names.get(0)
                    + ",north\". The nodes are " + list(names) + ".");
        }
        if (!strangers.isEmpty()) {
            warn.accept(file + ": there is no node " + list(strangers) + ".");
        }
        if (!unlisted.isEmpty()) {
            warn.accept(file + ": no zone for " + list(unlisted) + ".");
        }
        return zones;
    }

    private static Map<String, Integer> index(List<String> names) {
        Map<String, Integer> indices = new HashMap<>();
        names.forEach(name -> indices.put(name, indices.size()));
        return indices;
    }

    /** Joins names for a message, and shortens a long list. */
    public static String list(List<String> names) {
        String shown = String.join(", ", names.subList(0, Math.min(MAX_LISTED, names.size())));
        return names.size() > MAX_LISTED ? shown + " and " + (names.size() - MAX_LISTED) + " more" : shown;
    }

    /** The cells and words of a file about nodes. None of a pipe, or of a file whose own reader will refuse it. */
    static Stream<String> mentionedIn(Path file) {
        try {
            String text = Files.isRegularFile(file) ? ConfigFile.text(Files.readAllBytes(file)) : "";
            return Stream.of("[,;\\t\"\\r\\n]", "\\s")
                    .flatMap(separator -> Pattern.compile(separator).splitAsStream(text))
                    .map(String::strip)
                    .filter(name -> !name.isEmpty());
        } catch (IOException e) {
            return Stream.empty();
        }
    }
}
