package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.Warning;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one line that says whether all is well, and if not, what to do.
 *
 * @param others how many more problems there are than the one in the text
 */
record Status(Severity severity, String text, int others) {
    /** In bits a node and sample. Under this, a live protocol may not pay for its first values in a stretch. */
    static final double MIN_LIVE_BUDGET = 0.25;

    private static final int MAX_NAMES = 3;

    enum Severity {
        OK,
        /** Nothing is wrong, but there is no running average. */
        IDLE,
        /** There is an average, and a reason to doubt it. */
        WARNING,
        /** There is no current average. */
        FAILED
    }

    /**
     * What a status is made of.
     *
     * @param ending what to say of a run that has ended; empty while it goes on
     * @param nodes without those in maintenance
     * @param obstacle why the run cannot go on just now; empty if nothing is known to hold it up
     * @param newest the block of the newest average; null before the first
     * @param last the last block that was stored
     */
    record Facts(
            String ending,
            boolean paused,
            boolean overdue,
            String obstacle,
            List<NodeRow> nodes,
            List<NodeRow> inMaintenance,
            List<Warning> warnings,
            @Nullable FinishedBlock newest,
            @Nullable FinishedBlock last) {}

    static Status of(Facts facts) {
        if (!facts.ending().isEmpty() || facts.paused()) {
            return new Status(
                    Severity.IDLE,
                    !facts.ending().isEmpty()
                            ? facts.ending()
                            : "Paused. The average stands still until the run is resumed.",
                    0);
        }
        List<String> problems = problems(facts);
        String failure = failure(facts);
        if (!failure.isEmpty()) {
            return new Status(Severity.FAILED, failure, 0);
        }
        if (facts.newest() == null) {
            return new Status(
                    Severity.IDLE,
                    facts.nodes().stream().noneMatch(Status::isUp)
                            ? "Waiting for agents to join."
                            : "Waiting for the first average.",
                    0);
        }
        return problems.isEmpty()
                ? new Status(
                        Severity.OK,
                        "All is well."
                                + list(facts.inMaintenance().stream())
                                        .map(names -> " In maintenance: " + names + ".")
                                        .orElse(""),
                        0)
                : new Status(Severity.WARNING, problems.get(0), problems.size() - 1);
    }

    private static String failure(Facts facts) {
        FinishedBlock newest = facts.newest();
        if (facts.nodes().stream().noneMatch(Status::isUp)
                && facts.nodes().stream().anyMatch(node -> node.state().equals(NodeRow.LOST))) {
            return hasRadios(facts)
                    ? "No border node is connected, so no average reaches the coordinator."
                            + " Check the border nodes' power and network."
                    : "No agent is connected, so there is no current average. Check the nodes' power and"
                            + " network, and run \"meanmesh-agent doctor\" on one.";
        }
        if (facts.nodes().isEmpty() && !facts.inMaintenance().isEmpty() && newest != null) {
            return "All nodes are in maintenance, so there is no average.";
        }
        if (!facts.obstacle().isEmpty()) {
            return facts.obstacle();
        }
        if (facts.overdue()) {
            return "The average is overdue. See the events below, and the agents' logs.";
        }
        if (newest == null || newest.block().hasAverage()) {
            return "";
        }
        QuantityResult headline = newest.block().headline();
        return Objects.requireNonNullElse(
                headline.shortfall(),
                starved(newest.block(), headline)
                        .orElse("No node with a weight has readings, so there is no average. Check the sensors"
                                + " in the table of nodes."));
    }

    /** What to say of a quantity that has no value, if its budget is to blame. */
    private static Optional<String> starved(BlockResult block, QuantityResult part) {
        double budget = part.settings().budget();
        return block.settings().isLive() && budget < MIN_LIVE_BUDGET
                ? Optional.of(part.settings()
                        .named("A budget of " + NumberFormats.of(budget) + " bits a sample has not paid for an"
                                + " average. Give at least " + MIN_LIVE_BUDGET + "."))
                : Optional.empty();
    }

    /** The gravest first. */
    private static List<String> problems(Facts facts) {
        List<String> problems =
                new ArrayList<>(facts.warnings().stream().map(Warning::text).toList());
        names(facts, NodeRow.LOST, NodeRow.WAITING)
                .ifPresent(names -> problems.add("No contact with " + names + ". Check power and network there."));
        names(facts, NodeRow.CUT_OFF)
                .ifPresent(names -> problems.add("The other nodes cannot reach " + names
                        + (hasRadios(facts)
                                ? ". Check the antenna and the distance there."
                                : ". Check the links, the firewall and \"advertise\".")));
        facts.nodes().stream()
                .filter(node -> isUp(node) && !node.health().problem().isEmpty())
                .forEach(node -> problems.add(
                        "Node " + node.name() + ": " + node.health().problem()));
        FinishedBlock newest = facts.newest();
        if (newest != null) {
            newest.block().quantities().stream()
                    .filter(part -> part.contributors().isEmpty() && hasNodeInService(facts, part))
                    .forEach(part -> problems.add(starved(newest.block(), part)
                            .orElse("No node has readings for " + part.name() + ". Check the agents' sensors"
                                    + (Quantity.zoneOf(part.name()).isEmpty() ? "" : " and zones")
                                    + ", and the names in \"quantities\".")));
        }
        FinishedBlock last = facts.last();
        if (last != null && !last.met()) {
            problems.add("The last block missed its target. "
                    + Objects.requireNonNullElse(last.shortfall(), "If that recurs, ask for a slightly tighter one."));
        }
        return problems;
    }

    /** False for the quantity of a zone whose nodes are all in maintenance. */
    private static boolean hasNodeInService(Facts facts, QuantityResult part) {
        String zone = Quantity.zoneOf(part.name());
        return zone.isEmpty()
                || facts.inMaintenance().stream().noneMatch(node -> node.zone().equals(zone))
                || facts.nodes().stream().anyMatch(node -> node.zone().equals(zone));
    }

    private static Optional<String> names(Facts facts, String... states) {
        return list(facts.nodes().stream().filter(node -> List.of(states).contains(node.state())));
    }

    private static Optional<String> list(Stream<NodeRow> nodes) {
        List<String> names = nodes.map(NodeRow::name).toList();
        String shown = String.join(", ", names.subList(0, Math.min(MAX_NAMES, names.size())));
        return names.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        names.size() > MAX_NAMES ? shown + " and " + (names.size() - MAX_NAMES) + " more" : shown);
    }

    private static boolean hasRadios(Facts facts) {
        return facts.nodes().stream().anyMatch(node -> node.radio() != null);
    }

    private static boolean isUp(NodeRow node) {
        return node.state().equals(NodeRow.UP);
    }

    ObjectNode toJson() {
        return Json.object()
                .put("state", severity.name().toLowerCase(Locale.ROOT))
                .put("text", text)
                .put("other_problems", others);
    }
}
