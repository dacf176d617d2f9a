package io.meanmesh.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.simulator.Outcome;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/** Prints the result of {@code plan --input}, as text or JSON. */
final class InputReport {
    private InputReport() {}

    /** The cheapest comes first. */
    static void print(InputCosts.Input input, Target target, List<InputCosts.Row> rows, PrintWriter out) {
        out.println(NumberFormats.count(input.graph().size(), "node") + ", "
                + NumberFormats.count(input.graph().edgeCount(), "edge") + ", "
                + NumberFormats.count(input.samples(), "sample") + "; "
                + (target instanceof Target.MaxError ? "no error over " : "RMSE ")
                + (NumberFormats.of(target.accuracy()) + " " + input.unit()).strip() + ". Measured on these readings:");
        out.println();
        printRow(out, "protocol", "delay", "all bytes", "steady", "start-up", "payload", "RMSE", "");
        List<InputCosts.Cost> costs = only(InputCosts.Cost.class, rows).stream()
                .sorted(Comparator.comparingDouble(InputCosts.Cost::allRate))
                .toList();
        costs.forEach(cost -> printCost(cost, out));
        out.println();
        out.println(
                "Rates are bits a node and sample. Start-up is the bytes paid once, and steady the rate of the rest.");
        only(InputCosts.LeftOut.class, rows).stream()
                .collect(Collectors.groupingBy(
                        InputCosts.LeftOut::reason,
                        LinkedHashMap::new,
                        Collectors.mapping(InputCosts.Row::protocol, Collectors.joining(", "))))
                .forEach((reason, names) -> out.println("Left out: " + names + ". " + reason));
        if (costs.stream().anyMatch(cost -> !cost.whole())) {
            out.println("An estimate is rough, as blocks differ. --protocol NAME measures one on all samples.");
        }
    }

    private static void printCost(InputCosts.Cost cost, PrintWriter out) {
        Outcome outcome = cost.outcome();
        printRow(
                out,
                cost.protocol(),
                "" + outcome.setup().blockLength(),
                (cost.whole() ? "" : "~") + number(cost.allRate()),
                number(outcome.steadyRate()),
                number((double) outcome.startup().bytes()),
                number(outcome.rate()),
                number(Math.sqrt(outcome.headline().distortion())),
                (outcome.met() ? "" : "MISSED ")
                        + (cost.whole()
                                ? ""
                                : "estimated from the first " + NumberFormats.count(outcome.samples(), "sample")));
    }

    private static String number(double value) {
        return Double.isNaN(value) ? "-" : NumberFormats.of(value);
    }

    private static void printRow(PrintWriter out, String... cells) {
        out.println(String.format("  %-14s %6s %10s %9s %9s %9s %9s   %s", (Object[]) cells)
                .stripTrailing());
    }

    static void printJson(InputCosts.Input input, Target target, List<InputCosts.Row> rows, PrintWriter out) {
        ObjectNode json = Json.document()
                .put("nodes", input.graph().size())
                .put("edges", input.graph().edgeCount())
                .put("samples", input.samples())
                .put("unit", input.unit())
                .put("distortion", target instanceof Target.Distortion wanted ? wanted.meanSquare() : Double.NaN)
                .put("max_error", target instanceof Target.MaxError max ? max.bound() : Double.NaN);
        json.set("all_bytes", Json.lazyArray(only(InputCosts.Cost.class, rows), InputReport::json));
        json.set(
                "left_out",
                Json.lazyArray(
                        only(InputCosts.LeftOut.class, rows),
                        row -> Json.object().put("protocol", row.protocol()).put("reason", row.reason())));
        Json.print(json, out);
    }

    private static ObjectNode json(InputCosts.Cost cost) {
        Outcome outcome = cost.outcome();
        return Json.object()
                .put("protocol", cost.protocol())
                .put("block", outcome.setup().blockLength())
                .put("estimated", !cost.whole())
                .put("samples", outcome.samples())
                .put("all_rate", cost.allRate())
                .put("rate", outcome.rate())
                .put("wire_rate", outcome.wireRate())
                .put("control_rate", outcome.controlRate())
                .put("startup_bytes", outcome.startup().bytes())
                .put("steady_rate", outcome.steadyRate())
                .put("distortion", outcome.headline().distortion())
                .put("met", outcome.met());
    }

    private static <T> List<T> only(Class<T> kind, List<InputCosts.Row> rows) {
        return rows.stream().filter(kind::isInstance).map(kind::cast).toList();
    }
}
