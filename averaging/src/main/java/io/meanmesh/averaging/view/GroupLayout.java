package io.meanmesh.averaging.view;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * One node's part in each quantity of a view. A zone's quantity is computed on the smallest part of the view's tree
 * that joins the zone's nodes. The nodes above that pass its root's frames on to the coordinator, and others have no
 * part.
 *
 * @param parts the first is of the whole site, and so has all of the node's links
 */
public record GroupLayout(List<Part> parts, List<Passage> passages) {
    /** A quantity that the node helps to compute. */
    public record Part(int quantity, ViewSettings settings, NodeLayout layout, double maxWidening) {}

    /**
     * A quantity whose results the node only passes up.
     *
     * @param root the number of the node that sends them
     * @param child the number of the neighbour that they come from
     */
    public record Passage(int quantity, ViewSettings settings, int root, int child) {}

    public NodeLayout layout() {
        return parts.get(0).layout();
    }

    /** Those of all its quantities, by their indices. They all cross the link to the parent or the coordinator. */
    public SortedMap<Integer, ViewSettings> upward() {
        SortedMap<Integer, ViewSettings> all = new TreeMap<>();
        parts.forEach(part -> all.put(part.quantity(), part.settings()));
        passages.forEach(passage -> all.put(passage.quantity(), passage.settings()));
        return all;
    }
}
