package io.meanmesh.cli.plan;

import io.meanmesh.averaging.theory.BestMatrix;
import io.meanmesh.averaging.theory.IdealGossip;
import io.meanmesh.averaging.theory.Predictions.Prediction;
import io.meanmesh.averaging.theory.Problem;
import io.meanmesh.console.json.JsonWriter;
import java.io.PrintWriter;
import java.util.List;

/** A plan, for scripts. */
final class PlanJson {
    private PlanJson() {}

    static void print(PlanAnalysis analysis, List<PlanReport.MatrixEntry> matrix, PrintWriter out) {
        Problem problem = analysis.problem();
        List<PlanAnalysis.Bound> rates = analysis.rateBounds();
        double uniform = problem.spectralGap().orElse(Double.NaN);
        double optimal = analysis.bestMatrix().map(BestMatrix::spectralGap).orElse(Double.NaN);
        double dual = analysis.bestMatrix().map(BestMatrix::dualBound).orElse(Double.NaN);
        JsonWriter.print(out, json -> {
            json.field("nodes", problem.nodes())
                    .field("edges", problem.graph().edgeCount())
                    .field("distortion", problem.distortion())
                    .object("bounds", bounds -> bounds(bounds, rates))
                    .strings(
                            "asymptotic_bounds",
                            rates.stream()
                                    .filter(PlanAnalysis.Bound::asymptotic)
                                    .map(PlanAnalysis.Bound::key)
                                    .toList())
                    .object("least_rounds", rounds -> bounds(rounds, analysis.roundBounds()))
                    .object("lambda2", values -> matrices(values, 1 - uniform, 1 - optimal, 1 - dual))
                    .object("spectral_gap", values -> matrices(values, uniform, optimal, dual));
            analysis.idealGossip()
                    .ifPresentOrElse(
                            plan -> json.object("ideal_gossip", gossip -> gossip(gossip, plan)),
                            () -> json.field("ideal_gossip", null));
            json.objects("predictions", analysis.predictions(), PlanJson::prediction)
                    .strings("notes", analysis.notes());
            if (!matrix.isEmpty()) {
                json.objects(
                        "matrix",
                        matrix,
                        (item, entry) -> item.field("from", entry.from())
                                .field("to", entry.to())
                                .field("chance", entry.chance()));
            }
        });
    }

    private static void bounds(JsonWriter json, List<PlanAnalysis.Bound> bounds) {
        bounds.forEach(bound -> json.field(bound.key(), bound.value()));
    }

    private static void matrices(JsonWriter json, double uniform, double optimal, double dual) {
        json.field("uniform", uniform).field("optimal", optimal).field("dual_bound", dual);
    }

    private static void gossip(JsonWriter json, IdealGossip.Plan plan) {
        json.field("rate", plan.rate())
                .field("rounds", plan.rounds())
                .field("local_distortion", plan.rounds() == 0 ? null : plan.localDistortion())
                .field("rate_wyner_ziv", plan.rateWynerZiv())
                .field("rounds_wyner_ziv", Double.isNaN(plan.rateWynerZiv()) ? null : plan.roundsWynerZiv())
                .field("local_distortion_wyner_ziv", plan.rounds() == 0 ? null : plan.localDistortionWynerZiv());
    }

    private static void prediction(JsonWriter json, Prediction prediction) {
        json.field("protocol", prediction.protocol())
                .field("options", prediction.options())
                .field("rounds", prediction.rounds())
                .object(
                        "rate",
                        rate -> rate.field("ideal", prediction.ideal())
                                .field("trellis", prediction.trellis())
                                .field("scalar", prediction.scalar())
                                .field("float32", prediction.float32()));
    }
}
