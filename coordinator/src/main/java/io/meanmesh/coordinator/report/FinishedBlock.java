package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A finished block, with the true errors that only a simulation knows. Those never reach the steering.
 *
 * @param distortion the true one; NaN on boards
 * @param averageDistortion the same for the stored average
 * @param errors each member's true RMSE; empty on boards
 * @param labels each sample's time, where the block's slot cannot give it; else empty
 * @param otherScores the true errors of the quantities after the first; empty on boards
 */
public record FinishedBlock(
        BlockResult block,
        double distortion,
        double averageDistortion,
        Map<String, Double> errors,
        List<String> labels,
        List<Score> otherScores) {
    /** One quantity's true mean square errors. */
    public record Score(double distortion, double averageDistortion) {
        static final Score UNKNOWN = new Score(Double.NaN, Double.NaN);
    }

    public FinishedBlock(
            BlockResult block,
            double distortion,
            double averageDistortion,
            Map<String, Double> errors,
            List<String> labels) {
        this(block, distortion, averageDistortion, errors, labels, List.of());
    }

    /** Each quantity on its own. */
    public List<FinishedBlock> parts() {
        List<FinishedBlock> parts = new ArrayList<>();
        for (BlockResult part : block.parts()) {
            int index = parts.size();
            Score score = index == 0
                    ? new Score(distortion, averageDistortion)
                    : index <= otherScores.size() ? otherScores.get(index - 1) : Score.UNKNOWN;
            parts.add(new FinishedBlock(
                    part, score.distortion(), score.averageDistortion(), index == 0 ? errors : Map.of(), labels));
        }
        return parts;
    }

    /** With no more than the coordinator knows. */
    public static FinishedBlock of(BlockResult block) {
        return new FinishedBlock(block, Double.NaN, Double.NaN, Map.of(), List.of());
    }

    /** The truth if it is known, or else the audit's figure. */
    public double bestDistortion() {
        return Double.isNaN(distortion) ? block.auditedDistortion() : distortion;
    }

    /** The same for the stored average. The first release did not measure it. */
    public double bestAverageDistortion() {
        return DoubleStream.of(averageDistortion, block.details().distortion(), bestDistortion())
                .filter(value -> !Double.isNaN(value))
                .findFirst()
                .orElse(Double.NaN);
    }

    /** Whether all its quantities have met their targets. */
    public boolean met() {
        if (!block.others().isEmpty()) {
            return parts().stream().allMatch(FinishedBlock::met);
        }
        if (Double.isNaN(distortion)) {
            return block.shortfall() == null;
        }
        return block.meets(distortion)
                && (Double.isNaN(averageDistortion) || block.meets(averageDistortion))
                && (Double.isNaN(block.settings().maxError()) || block.shortfall() == null);
    }

    /** A sample's time, or its number in the run. */
    public String time(int sample) {
        BlockSlot slot = block.slot();
        if (!labels.isEmpty()) {
            return labels.get(sample);
        }
        return slot.intervalNanos() > 0 ? slot.time(sample).toString() : Long.toString(slot.firstTick() + sample);
    }

    /** Without each member's error, which no stream carries. */
    public FinishedBlock withoutErrors() {
        return new FinishedBlock(block, distortion, averageDistortion, Map.of(), labels, otherScores);
    }

    /** The same block without its samples, to keep in little memory. */
    public FinishedBlock withoutSamples() {
        return new FinishedBlock(
                block.withoutSamples(), distortion, averageDistortion, Map.of(), List.of(), otherScores);
    }

    /** Why a target was missed; null if none was, or if the coordinator knows of no reason. */
    public @Nullable String shortfall() {
        return parts().stream()
                .filter(part -> !part.met())
                .map(FinishedBlock::block)
                .filter(part -> part.shortfall() != null)
                .map(part -> part.settings().named(String.valueOf(part.shortfall())))
                .findFirst()
                .orElse(null);
    }

    /** All but the average. */
    public ObjectNode summary() {
        return scored(BlockJson.summary(block));
    }

    public ObjectNode toJson() {
        ObjectNode json = scored(BlockJson.write(block));
        if (!labels.isEmpty()) {
            labels.forEach(json.putArray("times")::add);
        }
        return json;
    }

    private ObjectNode scored(ObjectNode json) {
        for (int i = 0; i < json.path(BlockJson.QUANTITIES).size(); i++) {
            parts().get(i).scored((ObjectNode) json.get(BlockJson.QUANTITIES).get(i));
        }
        return json.put("distortion", Json.finite(distortion))
                .put("average_distortion", Json.finite(averageDistortion))
                .put("met", met());
    }

    /** The newest value of the average. */
    public ObjectNode lastSample() {
        ObjectNode json = ownLastSample();
        if (!block.quantities().isEmpty()) {
            ArrayNode list = json.putArray(BlockJson.QUANTITIES);
            parts().forEach(part -> list.add(
                    part.ownLastSample().put("quantity", part.block.settings().quantity())));
        }
        return json;
    }

    private ObjectNode ownLastSample() {
        double[] average = block.average();
        return Json.object()
                .put("time", time(block.length() - 1))
                .put("value", average == null ? null : Json.finite(average[average.length - 1]))
                .put("rmse", Json.finite(Math.sqrt(bestAverageDistortion())))
                .put("contributors", block.contributors().size())
                .put("delay_samples", block.delay())
                .put("live", block.settings().isLive());
    }
}
