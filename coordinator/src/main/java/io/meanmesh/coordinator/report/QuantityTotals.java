package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.QuantitySettings;
import java.util.List;

/** One quantity's accuracy over a run so far. */
final class QuantityTotals {
    private static final List<String> TARGET_KEYS = List.of("target_distortion", "max_error", "budget");

    private final ObjectNode target = Json.object();
    private VerifiedTotals verified = new VerifiedTotals();
    private long missed;
    private long averagedSamples;
    private long unauditedSamples;
    private long filled;
    private double squaredError;
    private double auditedError;
    private double averageError;
    private double auditedAverageError;
    private long auditedAverageSamples;
    private double averageShare;
    private double targetShare;

    /** Goes on from an earlier {@link #write}. */
    static QuantityTotals from(JsonNode json) {
        QuantityTotals totals = new QuantityTotals();
        TARGET_KEYS.forEach(key -> totals.target.set(key, json.get(key)));
        totals.verified = VerifiedTotals.from(json);
        totals.missed = json.path("missed_blocks").asLong();
        totals.averagedSamples = json.path("averaged_samples").asLong();
        totals.filled = json.path("filled_readings").asLong();
        if (totals.averagedSamples > 0) {
            totals.squaredError =
                    totals.averagedSamples * json.path("distortion").asDouble(Double.NaN);
            totals.unauditedSamples = json.path("unaudited_samples").asLong();
            totals.auditedError = (totals.averagedSamples - totals.unauditedSamples)
                    * json.path("audited_distortion").asDouble();
            totals.targetShare =
                    totals.averagedSamples * json.path("target_share").asDouble();
            totals.averageShare =
                    totals.averagedSamples * json.path("average_target_share").asDouble();
            totals.averageError =
                    totals.averagedSamples * json.path("average_distortion").asDouble(Double.NaN);
            totals.auditedAverageSamples = json.path("audited_average_samples").asLong();
            totals.auditedAverageError = totals.auditedAverageSamples
                    * json.path("audited_average_distortion").asDouble();
        }
        return totals;
    }

    void setTarget(QuantitySettings settings) {
        target.put("target_distortion", Json.finite(settings.targetDistortion()))
                .put("max_error", Json.finite(settings.maxError()))
                .put("budget", Json.finite(settings.budget()));
    }

    void add(FinishedBlock.Part part) {
        verified.add(part.verified());
        missed += part.met() ? 0 : 1;
        filled += part.result().filled().count();
        if (part.result().average() == null) {
            return;
        }
        int length = part.block().length();
        Accuracy audit = part.result().audit();
        averagedSamples += length;
        squaredError += part.truth().distortion() * length;
        averageError += part.truth().averageDistortion() * length;
        // A fault may cut a live plan's first audit short.
        if (audit.isKnown()) {
            auditedError += audit.distortion() * length;
        } else {
            unauditedSamples += length;
        }
        if (!Double.isNaN(audit.averageDistortion())) {
            auditedAverageError += audit.averageDistortion() * length;
            auditedAverageSamples += length;
        }
        targetShare += share(part, part.bestDistortion()) * length;
        averageShare += share(part, part.bestAverageDistortion()) * length;
    }

    private static double share(FinishedBlock.Part part, double distortion) {
        double share = distortion / part.result().settings().targetDistortion();
        return Double.isNaN(share) ? 0 : share;
    }

    /** By the truth where it is known, and else by the audit. */
    boolean met(long blocks) {
        if (averagedSamples == 0) {
            return missed == 0 && (blocks == 0 || !target.hasNonNull("target_distortion"));
        }
        return missed == 0 && new Target.Distortion(1).metByRun(Math.max(targetShare, averageShare) / averagedSamples);
    }

    ObjectNode write(ObjectNode json, long blocks) {
        TARGET_KEYS.forEach(key -> json.set(key, target.get(key)));
        json.put("distortion", Json.finite(squaredError / averagedSamples))
                .put("audited_distortion", Json.finite(auditedError / (averagedSamples - unauditedSamples)))
                .put("average_distortion", Json.finite(averageError / averagedSamples))
                .put("audited_average_distortion", Json.finite(auditedAverageError / auditedAverageSamples))
                .put("met", met(blocks))
                .put("filled_readings", filled)
                .put("missed_blocks", missed)
                .put("target_share", Json.finite(targetShare / averagedSamples))
                .put("average_target_share", Json.finite(averageShare / averagedSamples))
                .put("audited_average_samples", auditedAverageSamples)
                .put("averaged_samples", averagedSamples)
                .put("unaudited_samples", unauditedSamples);
        return verified.write(json);
    }
}
