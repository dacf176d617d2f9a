package io.meanmesh.averaging.live;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;

/** One node under a hub: it relays the reports from below it to the root, and the root's result back down. */
abstract class HubNode implements LiveRole {
    final LiveNode node;

    /** This node's report; at the root, the result. */
    final Belief written;

    final Belief result;

    /** The reports from below, by their writers' numbers. */
    private final Map<Integer, Belief> reports = new LinkedHashMap<>();

    /** For each child, how many of its channels are among those. */
    private final int[] channelsTaken;

    HubNode(LiveNode node) {
        this.node = node;
        Neighbour parent = node.parent();
        // The gain comes from a view's leader, whose mistake must not fail this node.
        double share = parent != null && node.gain() > 0 ? Math.min(1, node.gain()) : 1;
        written = node.newBelief(share);
        result = parent == null ? written : parent.heard();
        if (parent != null) {
            parent.share(written);
        }
        node.children().forEach(child -> child.share(result));
        channelsTaken = new int[node.children().size()];
    }

    /** Corrects the belief that this node writes. */
    abstract void correct();

    /** The {@link #influence} of a report that reaches the root. */
    abstract double reportInfluence();

    @Override
    public final void update() {
        List<Neighbour> children = node.children();
        for (int index = 0; index < channelsTaken.length; index++) {
            Neighbour child = children.get(index);
            take(child.number(), child.heard());
            for (; channelsTaken[index] < child.channels().size(); channelsTaken[index]++) {
                int writer = child.channels().get(channelsTaken[index]);
                take(writer, child.heard(writer));
            }
        }
        correct();
    }

    final Map<Integer, Belief> reports() {
        return reports;
    }

    /**
     * Combines into these values each report whose writer has a reading. Under a budget a node may not have been able
     * to pay for its first value yet; the value is then NaN.
     */
    final void combineReports(double[] values, DoubleBinaryOperator combine) {
        reports.forEach((writer, report) -> {
            for (int i = 0; i < values.length; i++) {
                if (node.hasReading(writer, i)) {
                    values[i] = combine.applyAsDouble(values[i], report.known() ? report.values()[i] : Double.NaN);
                }
            }
        });
    }

    @Override
    public final double[] estimate() {
        return result.values();
    }

    @Override
    public final Belief commonEstimate() {
        return result;
    }

    /** A report that is late at a relay is late at the root too, and counts only there. */
    @Override
    public final double influence(Belief heard) {
        return node.parent() == null ? reportInfluence() : heard.equals(result) ? 1 : 0;
    }

    /** A second report under one number is a neighbour's mistake, and is left out. */
    private void take(int writer, Belief report) {
        Neighbour parent = node.parent();
        if (reports.putIfAbsent(writer, report) == null && parent != null) {
            parent.share(writer, report);
        }
    }
}
