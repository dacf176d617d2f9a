package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A run's report so far, in constant memory. */
public final class Totals {
    private WarningLog warnings = new WarningLog();
    private ObjectNode latest = Json.object();
    private Traffic traffic = Traffic.NONE;
    private long blocks;
    private long nextBlock;
    private long missed;
    private long redone;
    private long samples;
    private long nodeSamples;

    // Of the blocks under --verify.
    private long verifyBits;
    private long verifyNodeSamples;

    /** By name, in the order of the latest settings. */
    private Map<String, QuantityTotals> quantities = new LinkedHashMap<>(Map.of("", new QuantityTotals()));

    /** By sensed quantity. */
    private final Map<String, String> units = new HashMap<>();

    private @Nullable String reason;

    /** Goes on from an earlier {@link #toJson}. */
    public static Totals from(JsonNode json) {
        Totals totals = new Totals();
        totals.latest = json.deepCopy();
        totals.warnings.restore(json.path("warnings"));
        totals.blocks = json.path("blocks").asLong();
        totals.nextBlock = json.path("next_block").asLong();
        totals.missed = json.path("missed_blocks").asLong();
        totals.redone = json.path("redone_blocks").asLong();
        totals.samples = json.path("samples").asLong();
        totals.nodeSamples = json.path("node_samples").asLong();

        totals.verifyBits = json.path("verify_bits").asLong();
        totals.verifyNodeSamples = json.path("verify_node_samples").asLong();
        totals.reason = json.path("reason").textValue();
        totals.traffic = new Traffic(
                json.path("rounds").asLong(),
                json.path("messages").asLong(),
                json.path("payload_bits").asLong(),
                json.path("wire_bits").asLong(),
                json.path("control_bits").asLong(),
                json.path("largest_message_bits").asLong(),
                json.path("frames").asLong());
        totals.quantities.clear();
        for (JsonNode own : BlockJson.quantities(json)) {
            totals.quantities.put(own.path("quantity").asText(), QuantityTotals.from(own));
            totals.units.put(
                    Quantity.sensedOf(own.path("quantity").asText()),
                    own.path("unit").asText());
        }
        return totals;
    }

    /** Without the blocks that were added since an earlier {@link #toJson}, but with the present warnings and units. */
    public Totals rolledBackTo(JsonNode json) {
        Totals earlier = from(json);
        earlier.warnings = warnings;
        earlier.units.putAll(units);
        return earlier;
    }

    public WarningLog warnings() {
        return warnings;
    }

    /** Takes the place of the unit that was known at the start. */
    public void setUnit(String sensed, String unit) {
        units.put(sensed, unit);
    }

    /** The settings now in force. */
    public void setSettings(RunSetup setup) {
        setSettings(
                BlockSettings.of(setup, setup.nodes()),
                setup.quantities().shown().stream().map(QuantitySettings::of).toList());
    }

    private void setSettings(BlockSettings block, List<QuantitySettings> all) {
        latest.put("protocol", block.protocol()).put("codec", block.codec()).put("nodes", block.nodes());
        Map<String, QuantityTotals> earlier = quantities;
        quantities = new LinkedHashMap<>();
        for (QuantitySettings settings : all) {
            quantities
                    .computeIfAbsent(settings.name(), name -> earlier.getOrDefault(name, new QuantityTotals()))
                    .setTarget(settings);
        }
    }

    public void add(FinishedBlock finished) {
        BlockResult block = finished.block();
        setSettings(
                block.settings(),
                block.quantities().stream().map(QuantityResult::settings).toList());
        latest.put("delay_samples", block.delay());
        traffic = traffic.plus(block.traffic());
        blocks++;
        nextBlock = block.index() + 1;
        missed += finished.met() ? 0 : 1;
        redone += block.attempts() > 1 ? 1 : 0;
        samples += block.length();
        nodeSamples += (long) block.settings().nodes() * block.length();
        if (!block.verified().quantities().isEmpty()) {
            verifyBits += block.verified().bits();
            verifyNodeSamples += (long) block.settings().nodes() * block.length();
        }
        reason = finished.met() ? reason : finished.shortfall();
        finished.parts()
                .forEach(part ->
                        Objects.requireNonNull(quantities.get(part.name())).add(part));
    }

    /** Takes the traffic of the whole run, which includes what belongs to no block. */
    public void setTraffic(Traffic all) {
        traffic = all;
    }

    /** The index after the last block's. */
    public long nextBlock() {
        return nextBlock;
    }

    /** Whether every quantity's target is met so far. */
    public boolean met() {
        return quantities.values().stream().allMatch(quantity -> quantity.met(blocks));
    }

    public ObjectNode toJson(RunInfo info) {
        ObjectNode json = Json.object().put("format", BlockJson.FORMAT);
        List.of("protocol", "codec", "nodes", "delay_samples").forEach(key -> json.set(key, latest.get(key)));
        json.set("warnings", warnings.toJson());
        BlockJson.putEach(json, List.copyOf(quantities.keySet()), name -> name, (own, name) -> write(name, own, info));
        if (verifyNodeSamples > 0) {
            json.put("verify_rate", (double) verifyBits / verifyNodeSamples)
                    .put("verify_bits", verifyBits)
                    .put("verify_node_samples", verifyNodeSamples);
        }
        return json.put("seed", info.seed())
                .put("blocks", blocks)
                .put("samples", samples)
                .put("rounds", traffic.rounds())
                .put("messages", traffic.messages())
                .put("met", met())
                .put("reason", reason)
                .put("rate", perSample(traffic.descriptionBits()))
                .put("wire_rate", perSample(traffic.wireBits()))
                .put("control_rate", perSample(traffic.controlBits()))
                .put("all_rate", perSample(traffic.allBits()))
                .put("frames", traffic.frames())
                .put("largest_message_bits", traffic.largestMessageBits())
                .put("next_block", nextBlock)
                .put("missed_blocks", missed)
                .put("redone_blocks", redone)
                .put("node_samples", nodeSamples)
                .put("payload_bits", traffic.descriptionBits())
                .put("wire_bits", traffic.wireBits())
                .put("control_bits", traffic.controlBits());
    }

    private void write(String quantity, ObjectNode json, RunInfo info) {
        if (!quantity.isEmpty()) {
            json.put("quantity", quantity);
        }
        if (!Quantity.zoneOf(quantity).isEmpty()) {
            json.put("zone", Quantity.zoneOf(quantity));
        }
        String unit = quantity.isEmpty() && !info.unit().isEmpty()
                ? info.unit()
                : units.getOrDefault(Quantity.sensedOf(quantity), "");
        Objects.requireNonNull(quantities.get(quantity)).write(json.put("unit", unit), blocks);
    }

    private @Nullable Double perSample(long bits) {
        return Json.finite((double) bits / nodeSamples);
    }
}
