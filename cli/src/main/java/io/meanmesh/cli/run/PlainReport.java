package io.meanmesh.cli.run;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.field.FieldReport;
import java.io.PrintWriter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Prints the report of {@code run} and {@code simulate} as text. */
final class PlainReport {
    private PlainReport() {}

    static void print(Outcome outcome, @Nullable FieldReport fieldReport, String unit, PrintWriter out) {
        RunPlan plan = outcome.plan();
        Traffic traffic = outcome.traffic();
        Codec codec = plan.method().codec();
        out.println(NumberFormats.count(plan.nodes(), "node") + " averaged "
                + NumberFormats.count(outcome.samples(), "sample") + " in "
                + NumberFormats.count(outcome.blocks().size(), "block") + ": "
                + plan.protocol().name() + " protocol, " + codec.name() + " codec"
                + (codec.real() ? "." : " (not a real code: it is charged its information rate)."));
        out.println();
        printLine(out, "Accuracy", accuracy(outcome, unit.isEmpty() ? "" : " " + unit));
        printLine(
                out,
                "Rate",
                NumberFormats.of(outcome.rate()) + " bits a node and sample, in "
                        + NumberFormats.count(traffic.messages(), "message")
                        + (plan.target() instanceof Target.Budget budget
                                ? " (budget " + NumberFormats.of(budget.bitsPerSample()) + ")"
                                : ""));
        printLine(
                out,
                "All bytes",
                NumberFormats.of(outcome.wireRate() + outcome.controlRate()) + " bits: "
                        + NumberFormats.of(outcome.wireRate()) + " between nodes, "
                        + NumberFormats.of(outcome.controlRate()) + " with the coordinator");
        if (outcome.rate() > 0 && codec.adjustable()) {
            boolean tree = plan.protocol().name().equals("tree");
            double float32Rate = tree
                    ? 2.0 * Float.SIZE * (plan.nodes() - 1) / plan.nodes()
                    : (double) Float.SIZE
                            * traffic.messages()
                            / outcome.blocks().size()
                            / plan.nodes();
            printLine(
                    out,
                    "Float32",
                    NumberFormats.of(float32Rate) + " bits for the same " + (tree ? "tree" : "messages") + ", "
                            + NumberFormats.of(float32Rate / outcome.rate()) + " times the rate");
        }
        long filled = outcome.blocks().stream().mapToLong(Outcome.Block::filled).sum();
        long absent = outcome.blocks().stream()
                .mapToLong(
                        block -> block.members().size() - block.contributors().size())
                .sum();
        if (filled + absent > 0) {
            printLine(
                    out,
                    "Gaps",
                    NumberFormats.count(filled, "reading") + " filled in; " + NumberFormats.count(absent, "time")
                            + " a node had under half of a block, and so no weight");
        }
        if (fieldReport != null) {
            printRadioAndFaults(outcome, fieldReport, out);
        }
    }

    private static void printRadioAndFaults(Outcome outcome, FieldReport fieldReport, PrintWriter out) {
        printLine(
                out,
                "Time",
                NumberFormats.seconds(fieldReport.meanSecondsToConverge()) + " to converge on a block, at most "
                        + NumberFormats.seconds(fieldReport.maxSecondsToConverge()) + "; "
                        + NumberFormats.seconds(fieldReport.airSeconds())
                        + " on the air in all");
        FieldReport.Node busiest = fieldReport.busiest();
        if (!Double.isNaN(fieldReport.joules())) {
            printLine(
                    out,
                    "Energy",
                    NumberFormats.of(fieldReport.joules() / fieldReport.nodes().size()) + " J a node with the "
                            + fieldReport.radio().name() + " radio; the busiest is " + busiest.name() + ", with "
                            + NumberFormats.of(busiest.joules()) + " J");
        }
        if (fieldReport.retries() > 0) {
            printLine(
                    out,
                    "Retries",
                    String.format(Locale.ROOT, "%,d", fieldReport.retries()) + " of "
                            + NumberFormats.count(fieldReport.packets(), "packet") + ": "
                            + NumberFormats.of(fieldReport.retryBits()
                                    / ((double) outcome.plan().nodes() * outcome.samples()))
                            + " of the bits under \"All bytes\"");
        }
        long redone =
                outcome.blocks().stream().filter(block -> block.attempts() > 1).count();
        long partial = outcome.blocks().stream()
                .filter(block -> block.members().size() < outcome.plan().nodes())
                .count();
        if (fieldReport.incidents().size() + redone + partial > 0) {
            printLine(
                    out,
                    "Faults",
                    fieldReport.incidents().size() + " in all; " + NumberFormats.count(redone, "block") + " redone, "
                            + partial + " finished without some nodes");
        }
    }

    private static String accuracy(Outcome outcome, String unit) {
        if (Double.isNaN(outcome.distortion())) {
            return "none: there were too few readings";
        }
        String reached = "RMSE " + NumberFormats.of(Math.sqrt(outcome.distortion())) + unit;
        if (outcome.plan().target() instanceof Target.Distortion wanted) {
            return reached + "; target " + NumberFormats.of(Math.sqrt(wanted.meanSquare())) + unit
                    + (outcome.met() ? " met" : " MISSED");
        }
        return reached;
    }

    private static void printLine(PrintWriter out, String label, String text) {
        out.printf("  %-10s %s%n", label, text);
    }
}
