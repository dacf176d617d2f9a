package io.meanmesh.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.theory.AveragingProblem;
import io.meanmesh.averaging.theory.IdealGossip;
import io.meanmesh.averaging.theory.OptimalGossipMatrix;
import io.meanmesh.averaging.theory.Predictions.Prediction;
import io.meanmesh.console.json.Json;
import java.io.PrintWriter;
import java.util.List;

/** Prints the result of {@code plan --json}. A value that does not apply is NaN here, and null in the output. */
final class PlanJson {
    private PlanJson() {}

    static void print(
            PlanAnalysis analysis,
            List<AllBytes.Prediction> allBytes,
            List<PlanReport.MatrixEntry> matrix,
            PrintWriter out) {
        AveragingProblem problem = analysis.problem();
        List<PlanAnalysis.Bound> rateBounds = analysis.rateBounds();
        List<String> asymptotic = rateBounds.stream()
                .filter(PlanAnalysis.Bound::asymptotic)
                .map(PlanAnalysis.Bound::key)
                .toList();
        double uniformGap = problem.spectralGap().orElse(Double.NaN);
        double optimalGap =
                analysis.bestMatrix().map(OptimalGossipMatrix::spectralGap).orElse(Double.NaN);
        double dualBound =
                analysis.bestMatrix().map(OptimalGossipMatrix::dualBound).orElse(Double.NaN);

        ObjectNode json = Json.document()
                .put("nodes", problem.nodes())
                .put("edges", problem.graph().edgeCount())
                .put("distortion", problem.distortion())
                .put("assumes", "Gaussian white noise at each node. For the cost of real readings, give --input.");
        json.set("bounds", bounds(rateBounds));
        json.set("asymptotic_bounds", Json.of(asymptotic));
        json.set("least_rounds", bounds(analysis.roundBounds()));
        json.set("lambda2", perMatrix(1 - uniformGap, 1 - optimalGap, 1 - dualBound));
        json.set("spectral_gap", perMatrix(uniformGap, optimalGap, dualBound));
        json.set(
                "ideal_gossip",
                analysis.idealGossip().map(PlanJson::idealGossip).orElse(null));
        json.set("predictions", Json.lazyArray(analysis.predictions(), PlanJson::prediction));
        if (!allBytes.isEmpty()) {
            json.set("all_bytes", Json.lazyArray(allBytes, PlanJson::allBytes));
        }
        json.set("notes", Json.of(analysis.notes()));
        if (!matrix.isEmpty()) {
            json.set("matrix", Json.lazyArray(matrix, PlanJson::matrixEntry));
        }
        Json.print(json, out);
    }

    private static ObjectNode bounds(List<PlanAnalysis.Bound> bounds) {
        ObjectNode json = Json.object();
        bounds.forEach(bound -> json.put(bound.key(), bound.value().orElse(Double.NaN)));
        return json;
    }

    private static ObjectNode perMatrix(double uniform, double optimal, double dualBound) {
        return Json.object().put("uniform", uniform).put("optimal", optimal).put("dual_bound", dualBound);
    }

    private static ObjectNode idealGossip(IdealGossip.Plans plans) {
        return Json.object()
                .put("rate", plans.plain().rate())
                .put("rounds", plans.plain().rounds())
                .put(
                        "local_distortion",
                        plans.plain().rounds() == 0 ? Double.NaN : plans.plain().localDistortion())
                .put("rate_wyner_ziv", plans.wynerZiv().rate())
                .put(
                        "rounds_wyner_ziv",
                        Double.isNaN(plans.wynerZiv().rate())
                                ? null
                                : plans.wynerZiv().rounds())
                .put(
                        "local_distortion_wyner_ziv",
                        plans.plain().rounds() == 0
                                ? Double.NaN
                                : plans.wynerZiv().localDistortion());
    }

    private static ObjectNode prediction(Prediction prediction) {
        ObjectNode json = Json.object()
                .put("protocol", prediction.protocol())
                .put("options", prediction.options())
                .put("rounds", prediction.rounds());
        json.putObject("rate")
                .put("ideal", prediction.ideal())
                .put("trellis", prediction.trellis())
                .put("scalar", prediction.scalar())
                .put("float32", prediction.float32());
        return json;
    }

    private static ObjectNode allBytes(AllBytes.Prediction row) {
        return Json.object()
                .put("protocol", row.protocol())
                .put("block", row.block())
                .put("all_rate", row.allRate())
                .put("rate", row.rate())
                .put("wire_rate", row.wireRate())
                .put("control_rate", row.controlRate());
    }

    private static ObjectNode matrixEntry(PlanReport.MatrixEntry entry) {
        return Json.object().put("from", entry.from()).put("to", entry.to()).put("chance", entry.chance());
    }
}
