package io.meanmesh.datasets.shape;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A reason to think that a file is not read as its owner means it.
 *
 * @param node whom it concerns; empty for the file as a whole
 * @param text what was seen, and what to do
 */
public record Doubt(String node, String text) {
    /** One for each node, with all its texts, since a run keeps one warning of a kind for a node. */
    public static List<Doubt> byNode(List<Doubt> doubts) {
        Map<String, String> texts = new LinkedHashMap<>();
        doubts.forEach(doubt -> texts.merge(doubt.node(), doubt.text(), (first, next) -> first + " " + next));
        return texts.entrySet().stream()
                .map(each -> new Doubt(each.getKey(), each.getValue()))
                .toList();
    }
}
