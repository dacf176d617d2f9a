package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.Verified;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A finished block, with the true errors that a simulation or {@code --verify} knows. Those never reach the steering.
 *
 * @param truths for each quantity; unknown without either
 * @param errors by quantity and then by member, the true RMSE; empty without either
 * @param labels each sample's time, where the block's slot cannot give it; else empty
 */
public record FinishedBlock(
        BlockResult block, List<Accuracy> truths, Map<String, Map<String, Double>> errors, List<String> labels) {
    /** One quantity of a block. */
    public record Part(BlockResult block, QuantityResult result, Accuracy truth, Verified.Part verified) {
        public String name() {
            return result.name();
        }

        /** The truth if it is known, or else the audit's figure. */
        double bestDistortion() {
            return (truth.isKnown() ? truth : result.audit()).distortion();
        }

        /** The same for the stored average. The first release did not measure it. */
        double bestAverageDistortion() {
            return DoubleStream.of(truth.averageDistortion(), result.audit().averageDistortion(), bestDistortion())
                    .filter(value -> !Double.isNaN(value))
                    .findFirst()
                    .orElse(Double.NaN);
        }

        boolean met() {
            if (!truth.isKnown()) {
                return result.shortfall() == null;
            }
            Target target = result.settings().target();
            return block.meets(target, truth.distortion())
                    && (Double.isNaN(truth.averageDistortion()) || block.meets(target, truth.averageDistortion()))
                    && (!(target instanceof Target.MaxError) || result.shortfall() == null);
        }

        private void putScore(ObjectNode json) {
            json.put("distortion", Json.finite(truth.distortion()))
                    .put("average_distortion", Json.finite(truth.averageDistortion()))
                    .put("met", met());
        }
    }

    /** With no more than the coordinator knows. */
    public static FinishedBlock of(BlockResult block) {
        List<Accuracy> truths = new ArrayList<>();
        Map<String, Map<String, Double>> errors = new HashMap<>();
        for (QuantityResult part : block.quantities()) {
            Verified.Part verified = block.verified().of(truths.size());
            truths.add(verified.truth());
            if (!verified.errors().isEmpty()) {
                errors.put(part.name(), verified.errors());
            }
        }
        return new FinishedBlock(block, truths, errors, List.of());
    }

    public List<Part> parts() {
        return IntStream.range(0, truths.size())
                .mapToObj(index -> new Part(
                        block,
                        block.quantities().get(index),
                        truths.get(index),
                        block.verified().of(index)))
                .toList();
    }

    /** Whether all its quantities have met their targets. */
    public boolean met() {
        return parts().stream().allMatch(Part::met);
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
        return new FinishedBlock(block, truths, Map.of(), labels);
    }

    /** The same block without its samples, to keep in little memory. */
    public FinishedBlock withoutSamples() {
        return new FinishedBlock(block.withoutSamples(), truths, Map.of(), List.of());
    }

    /** Why a target was missed; null if none was, or if the coordinator knows of no reason. */
    public @Nullable String shortfall() {
        for (Part part : parts()) {
            if (!part.met() && part.result().shortfall() != null) {
                return part.result().settings().named(part.result().shortfall());
            }
        }
        return null;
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
        return BlockJson.putEach(json, parts(), Part::name, (own, part) -> part.putScore(own))
                .put("met", met());
    }

    /** The newest value of the average. */
    public ObjectNode lastSample() {
        ObjectNode json = lastSample(parts().get(0));
        if (!block.names().isEmpty()) {
            ArrayNode list = json.putArray(BlockJson.QUANTITIES);
            parts().forEach(part -> list.add(lastSample(part).put("quantity", part.name())));
        }
        return json;
    }

    private ObjectNode lastSample(Part part) {
        return part.result()
                .describe(Json.object())
                .put("time", time(block.length() - 1))
                .put("value", Json.finite(part.result().lastValue()))
                .put("rmse", Json.finite(Math.sqrt(part.bestAverageDistortion())))
                .put("contributors", part.result().contributors().size())
                .put("delay_samples", block.delay())
                .put("live", block.settings().isLive());
    }
}
