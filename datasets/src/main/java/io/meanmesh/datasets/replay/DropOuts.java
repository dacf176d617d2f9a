package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Phrases;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Follows which nodes are in one quantity's average, block by block, and tells who drops out, when, and how far that
 * moves the result. Under a live protocol each sample is a block.
 */
final class DropOuts {
    private static final int MAX_NAMED = 3;
    private static final double GRAVE_SHARE = 0.01;

    /** The advice lists the nodes that stay, if they are no more than this. */
    private static final int MAX_LISTED = 8;

    private final List<String> names;
    private final double[] weights;
    private final double totalWeight;
    private final boolean isAveraged;
    private final List<Node> nodes;

    /** A node's time out of the average. */
    private static final class Absence {
        String from = "";
        String to = "";
        long samples;

        // The result as it begins, or as it ends for a node that starts late; NaN until the node has a reading.
        double with = Double.NaN;
        double without = Double.NaN;

        double step() {
            return without - with;
        }

        boolean movesResult() {
            return Math.abs(step()) > 1e-9 * Math.abs(with);
        }
    }

    private static final class Node {
        double latest = Double.NaN;
        Absence current = new Absence();
        Absence longest = new Absence();
        int absences;
    }

    /**
     * Starts with all nodes in.
     *
     * @param weights none for a plain average
     * @param isAveraged false for a maximum, say, of which no step is told
     */
    DropOuts(List<String> names, List<Double> weights, boolean isAveraged) {
        this.isAveraged = isAveraged;
        this.names = names;
        this.weights = IntStream.range(0, names.size())
                .mapToDouble(node -> weights.size() == names.size() ? weights.get(node) : 1.0 / names.size())
                .toArray();
        totalWeight = Arrays.stream(this.weights).sum();
        nodes = Stream.generate(Node::new).limit(names.size()).toList();
    }

    /** Notes a node's reading in the current block. */
    void read(int node, double reading) {
        nodes.get(node).latest = reading;
    }

    /** Ends a block, which lasted so many samples between these times. */
    void endBlock(IntPredicate isIn, String from, String to, long samples) {
        double weight = 0;
        double sum = 0;
        for (int index = 0; index < weights.length; index++) {
            weight += isIn.test(index) ? weights[index] : 0;
            sum += isIn.test(index) ? weights[index] * nodes.get(index).latest : 0;
        }
        // A block with no node has no result, which is plain to see.
        for (int index = 0; index < weights.length && weight != 0; index++) {
            Node node = nodes.get(index);
            Absence absence = node.current;
            double own = weights[index];
            if (!isIn.test(index)) {
                if (absence.samples == 0) {
                    absence.from = from;
                    absence.with = totalWeight * (sum + own * node.latest) / (weight + own);
                    absence.without = totalWeight * sum / weight;
                    node.absences++;
                }
                absence.to = to;
                absence.samples += samples;
                node.longest = absence.samples > node.longest.samples ? absence : node.longest;
            } else if (absence.samples > 0) {
                if (Double.isNaN(absence.with) && weight != own) {
                    absence.with = totalWeight * sum / weight;
                    absence.without = totalWeight * (sum - own * node.latest) / (weight - own);
                }
                node.current = new Absence();
            }
        }
    }

    /**
     * Whether a node is out for a noticeable part of the run, or moves a sum, or moves an average by more than the
     * readings vary. Years of readings always have lesser gaps.
     */
    boolean areGrave(long samples, double deviation) {
        return nodes.stream()
                .map(node -> node.longest)
                .anyMatch(absence -> absence.samples > 0
                        && matters(absence)
                        && (isSum()
                                || absence.samples >= GRAVE_SHARE * samples
                                || Math.abs(absence.step()) > deviation));
    }

    /** One for each of the nodes that move the result most. */
    List<Doubt> doubts() {
        if (Arrays.stream(weights).anyMatch(weight -> weight < 0)
                && Arrays.stream(weights).anyMatch(weight -> weight > 0)) {
            return List.of(); // an absent node then counts as 0, and the run says so
        }
        List<Integer> absent = IntStream.range(0, nodes.size())
                .filter(node -> nodes.get(node).absences > 0 && weights[node] != 0 && matters(nodes.get(node).longest))
                .boxed()
                .sorted(Comparator.comparingDouble(
                        node -> -Math.abs(nodes.get(node).longest.step())))
                .toList();
        String more = absent.size() > MAX_NAMED ? " In all, " + absent.size() + " nodes drop out." : "";
        return absent.stream()
                .limit(MAX_NAMED)
                .map(node -> new Doubt(
                        names.get(node), describe(node) + (node.equals(absent.get(0)) ? more + advice() : "")))
                .toList();
    }

    /** A node with no readings moves no average, and the summary names it. A sum always counts the others more. */
    private boolean matters(Absence absence) {
        return isSum() || !isAveraged || absence.movesResult();
    }

    private boolean isSum() {
        return Math.abs(totalWeight - 1) > 0.01;
    }

    private String describe(int index) {
        Node node = nodes.get(index);
        Absence absence = node.longest;
        String result = !isAveraged ? "result" : isSum() ? "sum" : "average";
        return "Node " + names.get(index) + " is out of the " + result
                + (absence.samples == 1 ? " at " + absence.from : " from " + absence.from + " to " + absence.to) + " ("
                + Phrases.count(absence.samples, "sample")
                + (node.absences > 1 ? ", the longest of " + Phrases.count(node.absences, "time") : "")
                + (isAveraged ? "). Its weight goes to the others" : ")")
                + (!isAveraged || !absence.movesResult()
                        ? "."
                        : ", which " + (absence.step() > 0 ? "raises" : "lowers") + " the " + result + " by about "
                                + Phrases.rounded(Math.abs(absence.step()), 2) + ", from "
                                + Phrases.rounded(absence.with, 4)
                                + " to " + Phrases.rounded(absence.without, 4) + ".");
    }

    private String advice() {
        if (isSum()) {
            return Arrays.stream(weights).allMatch(weight -> weight == 1)
                    ? " To add only the readings that are there, give --quantities NAME.sum in place of --weights."
                    : "";
        }
        List<String> steady = IntStream.range(0, nodes.size())
                .filter(node -> nodes.get(node).absences == 0)
                .mapToObj(names::get)
                .toList();
        return !isAveraged || steady.isEmpty() || steady.size() > MAX_LISTED
                ? ""
                : " To average the same nodes throughout, give --columns "
                        + Names.quoteForShell(String.join(",", steady)) + ".";
    }
}
