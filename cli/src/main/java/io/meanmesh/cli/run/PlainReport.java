package io.meanmesh.cli.run;

import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.QuantityOutcome;
import io.meanmesh.simulator.field.FieldReport;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints the report of {@code run} and {@code simulate} as text. */
final class PlainReport {
    private PlainReport() {}

    static void print(Outcome outcome, @Nullable FieldReport fieldReport, PrintWriter out) {
        RunSetup setup = outcome.setup();
        if (outcome.samples() == 0) {
            // Every figure is one for each sample or block.
            out.println(NumberFormats.count(setup.nodes(), "node") + " averaged no sample, so there are no figures.");
            return;
        }
        Traffic traffic = outcome.traffic();
        Codec codec = setup.method().codec();
        out.println(NumberFormats.count(setup.nodes(), "node") + " averaged "
                + NumberFormats.count(outcome.samples(), "sample")
                + (setup.isLive()
                        ? ""
                        : " in " + NumberFormats.count(outcome.blocks().size(), "block")) + ": "
                + setup.protocol().name() + " protocol, " + codec.name() + " codec"
                + (codec.real() ? "." : " (not a real code: it is charged its information rate)."));
        out.println();
        if (fieldReport != null && fieldReport.channel() != null) {
            printChannel(outcome, fieldReport, fieldReport.channel(), out);
        }
        printLine(
                out,
                "All bytes",
                NumberFormats.of(outcome.allRate()) + " bits a node and sample: " + NumberFormats.of(outcome.wireRate())
                        + " between nodes, " + NumberFormats.of(outcome.controlRate()) + " with the coordinator");
        printLine(
                out,
                "Start-up",
                NumberFormats.count(outcome.startup().bytes(), "byte") + " of those, paid once"
                        + (Double.isNaN(outcome.steadyRate())
                                ? ""
                                : "; the steady cost is " + NumberFormats.of(outcome.steadyRate())
                                        + " bits a node and sample"));
        printLine(out, "Delay", NumberFormats.count(Math.min(setup.blockLength(), setup.samples()), "sample"));
        String label = "Accuracy";
        for (QuantityOutcome part : outcome.quantities()) {
            printLine(out, label, part.named(accuracy(part, unit(part))));
            label = "";
        }
        label = "Average";
        for (QuantityOutcome part : outcome.quantities()) {
            if (!Double.isNaN(part.averageDistortion())) {
                printLine(
                        out,
                        label,
                        part.named("the stored one has RMSE " + NumberFormats.of(Math.sqrt(part.averageDistortion()))
                                + unit(part)
                                + (part.holder().isEmpty() ? "" : "; at the end it was " + part.holder() + "'s")));
                label = "";
            }
        }
        printLine(
                out,
                "Payload",
                NumberFormats.of(outcome.rate()) + " of those bits, in "
                        + NumberFormats.count(traffic.messages(), "message")
                        + (setup.target() instanceof Target.Budget
                                ? " (budget "
                                        + NumberFormats.of(setup.quantities().totalBudget()) + ")"
                                : ""));
        // A radio's headers depend on the lengths of the frames, so there the baseline would need a run of its own.
        if (outcome.rate() > 0 && codec.adjustable() && fieldReport == null) {
            printFloat32(outcome, out);
        }
        for (QuantityOutcome part : outcome.quantities()) {
            if (setup.isLive()) {
                printLiveGaps(part, out);
            } else {
                printGaps(part, out);
            }
        }
        if (fieldReport != null) {
            printRadioAndFaults(outcome, fieldReport, out);
        }
    }

    private static String unit(QuantityOutcome part) {
        return part.unit().isEmpty() ? "" : " " + part.unit();
    }

    private static void printGaps(QuantityOutcome outcome, PrintWriter out) {
        long filled = outcome.filled();
        long absent = outcome.blocks().stream()
                .mapToLong(block -> block.nodes().members().size()
                        - block.nodes().contributors().size())
                .sum();
        if (filled + absent > 0) {
            printLine(
                    out,
                    "Gaps",
                    outcome.named(NumberFormats.count(filled, "reading") + " filled in; "
                            + NumberFormats.count(absent, "time") + " a node had no weight in a block"));
        }
    }

    /** The same run with float32 in place of the payload, and so with all of its overhead. */
    private static void printFloat32(Outcome outcome, PrintWriter out) {
        RunSetup setup = outcome.setup();
        boolean tree = setup.isLive() || setup.protocol().name().equals("tree");
        double messages = tree
                ? 2.0
                        * IntStream.range(0, setup.quantities().count())
                                .mapToObj(setup.quantities()::get)
                                .filter(quantity -> !quantity.aggregate().equals(Aggregates.NOTHING))
                                .mapToLong(quantity -> setup.nodesIn(quantity) - 1)
                                .sum()
                        / setup.nodes()
                : (double) outcome.traffic().messages() / outcome.blocks().size() / setup.nodes();
        double overhead = setup.isLive()
                ? outcome.controlRate() + messages * Byte.SIZE / setup.blockLength()
                : outcome.allRate() - outcome.rate();
        double all = Float.SIZE * messages + overhead;
        String what = setup.isLive() ? "every sample over a tree" : tree ? "the same tree" : "the same messages";
        printLine(
                out,
                "Float32",
                NumberFormats.of(all) + " bits in all for " + what + ", " + NumberFormats.of(all / outcome.allRate())
                        + " times as many");
    }

    private static void printLiveGaps(QuantityOutcome outcome, PrintWriter out) {
        long nodes = outcome.setup().nodesIn(outcome.quantity());
        long absent = outcome.blocks().stream()
                .mapToLong(stretch -> (long) stretch.length()
                        * (nodes - stretch.nodes().contributors().size()))
                .sum();
        if (absent > 0) {
            printLine(
                    out,
                    "Gaps",
                    outcome.named(NumberFormats.count(absent, "reading")
                            + " missing or left out, each from its own sample only"));
        }
    }

    private static void printChannel(
            Outcome outcome, FieldReport report, FieldReport.Channel channel, PrintWriter out) {
        printLine(
                out,
                "Airtime",
                NumberFormats.of(1000 * report.airSeconds() / outcome.setup().nodes() / outcome.samples())
                        + " ms a node and sample, in " + NumberFormats.count(report.packets(), "packet")
                        + (report.radio().collides()
                                ? String.format(Locale.ROOT, "; %,d collided", channel.collisions())
                                : ""));
        FieldReport.Node busiest = report.busiest();
        double limit = report.radio().dutyCycle();
        printLine(
                out,
                "Duty cycle",
                percent(busiest.sendSeconds() / report.seconds()) + " at the busiest node, " + busiest.name()
                        + "; " + percent(channel.dutyCycle()) + " in any node's fullest hour"
                        + (limit < 1 ? ", of " + percent(limit) + " allowed" : ""));
    }

    private static String sleep(double listeningShare) {
        return listeningShare == 1
                ? "and it never sleeps"
                : "if it sleeps for free " + percent(1 - listeningShare) + " of its idle time and misses nothing";
    }

    private static String percent(double share) {
        return NumberFormats.of(100 * share) + "%";
    }

    private static void printRadioAndFaults(Outcome outcome, FieldReport fieldReport, PrintWriter out) {
        FieldReport.LiveChecks checks = fieldReport.liveChecks();
        printLine(
                out,
                "Time",
                (outcome.setup().isLive()
                                ? ""
                                : NumberFormats.seconds(fieldReport.meanSecondsToConverge())
                                        + " to converge on a block, at most "
                                        + NumberFormats.seconds(fieldReport.maxSecondsToConverge()) + "; ")
                        + NumberFormats.seconds(fieldReport.airSeconds()) + " on the air in all"
                        + (fieldReport.channel() == null || checks == null || Double.isNaN(checks.secondsUntilLive())
                                ? ""
                                : "; all nodes were live " + NumberFormats.seconds(checks.secondsUntilLive())
                                        + " after a cold start"));
        FieldReport.Node busiest = fieldReport.busiest();
        if (!Double.isNaN(fieldReport.joules())) {
            printLine(
                    out,
                    "Energy",
                    NumberFormats.of(fieldReport.joules() / fieldReport.nodes().size()) + " J a node with the "
                            + fieldReport.radio().name() + " radio, idle listening included; the busiest is "
                            + busiest.name() + ", with " + NumberFormats.of(busiest.joules() - busiest.idleJoules())
                            + " J for its traffic");
            FieldReport.Node first = fieldReport.shortestLived();
            printLine(
                    out,
                    "Battery",
                    NumberFormats.of(first.batteryDays()) + " days until the first runs out, at " + first.name()
                            + ". That is the radio alone, with no board, " + sleep(fieldReport.listeningShare()));
        }
        if (checks != null && !checks.breach().isEmpty()) {
            printLine(out, "Referee", checks.breach() + " The radio may be too slow for this interval or heartbeat.");
        }
        if (fieldReport.retries() > 0) {
            printLine(
                    out,
                    "Retries",
                    String.format(Locale.ROOT, "%,d", fieldReport.retries()) + " of "
                            + NumberFormats.count(fieldReport.packets(), "packet") + ": "
                            + NumberFormats.of(outcome.perSample(fieldReport.retryBits()))
                            + " of the bits under \"All bytes\"");
        }
        long redone =
                outcome.blocks().stream().filter(block -> block.attempts() > 1).count();
        long partial = outcome.blocks().stream()
                .filter(block ->
                        block.nodes().members().size() < outcome.setup().nodes())
                .count();
        if (fieldReport.incidents().size() + redone + partial > 0) {
            printLine(
                    out,
                    "Faults",
                    fieldReport.incidents().size() + " in all; " + NumberFormats.count(redone, "block") + " redone, "
                            + partial + " finished without some nodes");
        }
    }

    private static String accuracy(QuantityOutcome outcome, String unit) {
        if (Double.isNaN(outcome.distortion())) {
            if (!outcome.setup().isLive()) {
                return "none: there were too few readings";
            }
            return "none: no node ever had an average"
                    + (outcome.quantity().target() instanceof Target.Budget
                            ? ". The budget may be too small for one"
                            : "");
        }
        String reached = "RMSE " + NumberFormats.of(Math.sqrt(outcome.distortion())) + unit;
        if (outcome.quantity().target() instanceof Target.Distortion wanted) {
            return reached + "; target " + NumberFormats.of(Math.sqrt(wanted.meanSquare())) + unit
                    + (outcome.met() ? " met" : " MISSED");
        }
        if (outcome.quantity().target() instanceof Target.MaxError max) {
            return reached + ", at worst " + NumberFormats.of(outcome.largestError()) + unit + "; bound "
                    + NumberFormats.of(max.bound()) + unit + (outcome.met() ? " met" : " MISSED");
        }
        return reached;
    }

    private static void printLine(PrintWriter out, String label, String text) {
        out.printf("  %-10s %s%n", label, text);
    }
}
