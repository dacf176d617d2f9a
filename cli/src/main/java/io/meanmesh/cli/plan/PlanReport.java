package io.meanmesh.cli.plan;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.theory.AveragingProblem;
import io.meanmesh.averaging.theory.GossipMatrix;
import io.meanmesh.averaging.theory.IdealGossip;
import io.meanmesh.averaging.theory.Predictions.Prediction;
import io.meanmesh.console.output.NumberFormats;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints the result of {@code plan} as text. */
final class PlanReport {
    private static final String COLUMNS = "%-26s %10s %9s %9s %9s %9s%n";

    /** An entry of the gossip matrix Q: the probability that one node picks another as its partner. */
    record MatrixEntry(String from, String to, double chance) {}

    private PlanReport() {}

    /** The matrix's entries that are above 0, row by row. */
    static List<MatrixEntry> matrixEntries(GossipMatrix matrix, List<String> names) {
        Graph graph = matrix.graph();
        List<MatrixEntry> entries = new ArrayList<>();
        for (int node = 0; node < graph.size(); node++) {
            for (int index = 0; index < graph.degree(node); index++) {
                double chance = matrix.probability(node, index);
                if (chance > 0) {
                    entries.add(new MatrixEntry(names.get(node), names.get(graph.neighbour(node, index)), chance));
                }
            }
        }
        return entries;
    }

    static void print(
            PlanAnalysis analysis, List<AllBytes.Prediction> allBytes, List<MatrixEntry> matrix, PrintWriter out) {
        AveragingProblem problem = analysis.problem();
        out.println(NumberFormats.count(problem.nodes(), "node") + ", "
                + NumberFormats.count(problem.graph().edgeCount(), "edge") + "; distortion "
                + NumberFormats.of(problem.distortion()) + " (RMSE " + NumberFormats.of(Math.sqrt(problem.distortion()))
                + "). Rates are bits a node and sample.");
        out.println(
                problem.nodes() == 2
                        ? "This assumes that both nodes read Gaussian white noise, as in the paper."
                        : "This assumes that nodes read independent Gaussian white noise of power 1, as in the paper.");
        out.println("Real readings are smooth, and cost far less. For the cost of yours, add --input FILE.");
        printAllBytes(allBytes, out);
        printPredictions(analysis.predictions(), out);
        printBounds("Bounds on the rate", analysis.rateBounds(), out);
        printBounds("Bounds on the rounds", analysis.roundBounds(), out);
        if (problem.spectralGap().isPresent()) {
            out.printf("%nGossip's spectral gap, 1 − λ₂%n");
            printLine(
                    out,
                    "uniform Q (--schedule random)",
                    formatGap(problem.spectralGap().getAsDouble()),
                    "");
            analysis.bestMatrix()
                    .ifPresent(best -> printLine(
                            out,
                            "best Q (--schedule optimal)",
                            formatGap(best.spectralGap()),
                            "no Q exceeds " + formatGap(best.dualBound())));
        }
        analysis.idealGossip()
                .filter(plans -> plans.plain().rounds() > 0)
                .ifPresent(plans -> printFixedPlans(plans, out));
        if (!matrix.isEmpty()) {
            out.printf("%nThe best Q: node, neighbour and chance, where that is 0.0001 or more%n");
            matrix.stream()
                    .filter(entry -> entry.chance() >= 1e-4)
                    .forEach(entry ->
                            out.printf(Locale.ROOT, "  %-12s %-12s %.4f%n", entry.from(), entry.to(), entry.chance()));
        }
        List<String> notes = analysis.notes();
        if (!notes.isEmpty()) {
            out.println();
            notes.forEach(out::println);
        }
    }

    private static void printAllBytes(List<AllBytes.Prediction> predictions, PrintWriter out) {
        if (!predictions.isEmpty()) {
            out.printf("%nAll bytes for independent Gaussians of power 1%n");
            out.printf(COLUMNS, "  protocol", "delay", "all", "payload", "wire", "control");
        }
        for (AllBytes.Prediction row : predictions) {
            if (Double.isNaN(row.rate())) {
                out.printf("  %-24s left out: on this network it would take too long%n", row.protocol());
            } else {
                out.printf(
                        COLUMNS,
                        "  " + row.protocol(),
                        row.block(),
                        NumberFormats.of(row.allRate()),
                        NumberFormats.of(row.rate()),
                        NumberFormats.of(row.wireRate()),
                        NumberFormats.of(row.controlRate()));
            }
        }
    }

    private static void printPredictions(List<Prediction> predictions, PrintWriter out) {
        if (!predictions.isEmpty()) {
            out.printf("%nPredicted payload for independent Gaussians of power 1%n");
            out.printf(COLUMNS, "  protocol", "rounds", "ideal", "trellis", "scalar", "float32");
        }
        for (Prediction row : predictions) {
            out.printf(
                    COLUMNS,
                    "  " + row.protocol() + " " + row.options(),
                    String.format(Locale.ROOT, "%,d", row.rounds()),
                    NumberFormats.of(row.ideal()),
                    NumberFormats.of(row.trellis()),
                    NumberFormats.of(row.scalar()),
                    NumberFormats.of(row.float32()));
        }
    }

    private static void printBounds(String heading, List<PlanAnalysis.Bound> bounds, PrintWriter out) {
        if (bounds.stream().anyMatch(bound -> bound.value().isPresent())) {
            out.printf("%n%s%n", heading);
        }
        for (PlanAnalysis.Bound bound : bounds) {
            String remark = bound.asymptotic() ? "proved only for large networks" : "";
            bound.value().ifPresent(value -> printLine(out, bound.meaning(), NumberFormats.of(value), remark));
        }
    }

    private static void printFixedPlans(IdealGossip.Plans plans, PrintWriter out) {
        out.printf("%nGossip's best fixed plan, with ideal codes and uniform Q%n");
        printFixedPlan("without side information", plans.plain(), out);
        if (!Double.isNaN(plans.wynerZiv().rate())) {
            printFixedPlan("with Wyner-Ziv codes", plans.wynerZiv(), out);
        }
    }

    private static void printFixedPlan(String label, IdealGossip.Plan plan, PrintWriter out) {
        String options =
                "--rounds " + plan.rounds() + " --local-distortion " + NumberFormats.of(plan.localDistortion());
        printLine(out, label, NumberFormats.of(plan.rate()), options);
    }

    /** Four significant digits, because the gap of the best Q and its upper bound often agree in three. */
    private static String formatGap(double gap) {
        return String.format(Locale.ROOT, "%.3e", gap);
    }

    private static void printLine(PrintWriter out, String label, String value, String remark) {
        out.println(String.format("  %-40s %10s   %s", label, value, remark).stripTrailing());
    }
}
