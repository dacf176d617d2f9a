package io.meanmesh.coordinator.radio;

import io.meanmesh.coordinator.run.RadioHealth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A link between two radios, from what its ends report.
 *
 * @param node the end whose name sorts first
 * @param roundTrip the chance that a packet and its acknowledgement both cross it
 * @param isNeeded whether no path of better links joins its ends, so that the mesh cannot avoid it
 */
public record RadioLink(String node, String peer, double roundTrip, boolean isNeeded) {
    /** The best first. A direction that is not reported is taken to be like the other. */
    public static List<RadioLink> of(Map<String, RadioHealth> radios) {
        List<RadioLink> links = new ArrayList<>();
        radios.forEach((to, radio) -> radio.deliveries().forEach((from, forth) -> {
            Double back =
                    radios.getOrDefault(from, RadioHealth.UNKNOWN).deliveries().get(to);
            if (to.compareTo(from) < 0) {
                links.add(new RadioLink(to, from, forth * (back == null ? forth : back), false));
            } else if (back == null) {
                links.add(new RadioLink(from, to, forth * forth, false));
            }
        }));
        // Ties go by name, so that the same link is the needed one at each scrape.
        links.sort(Comparator.comparingDouble(RadioLink::roundTrip)
                .reversed()
                .thenComparing(RadioLink::node)
                .thenComparing(RadioLink::peer));
        return markNeeded(links);
    }

    /** Kruskal's algorithm: the needed links are the best spanning forest. */
    private static List<RadioLink> markNeeded(List<RadioLink> bestFirst) {
        Map<String, String> parents = new HashMap<>();
        List<RadioLink> marked = new ArrayList<>();
        for (RadioLink link : bestFirst) {
            String one = root(parents, link.node);
            String other = root(parents, link.peer);
            boolean joins = !one.equals(other);
            if (joins) {
                parents.put(other, one);
            }
            marked.add(new RadioLink(link.node, link.peer, link.roundTrip, joins));
        }
        return marked;
    }

    private static String root(Map<String, String> parents, String node) {
        String root = node;
        for (String parent = parents.get(root); parent != null; parent = parents.get(root)) {
            parents.put(root, parents.getOrDefault(parent, parent));
            root = parent;
        }
        return root;
    }
}
