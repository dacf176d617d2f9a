package io.meanmesh.simulator;

import io.meanmesh.coordinator.report.WarningLog;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.packets.Startup;
import java.util.List;
import java.util.Optional;

/**
 * A finished run.
 *
 * @param quantities one for each that is shown
 * @param traffic all of it, with what belongs to no block
 */
public record Outcome(
        RunSetup setup, List<QuantityOutcome> quantities, Traffic traffic, Startup startup, WarningLog warnings) {
    /** The quantity that is shown where there is room for only one. */
    public QuantityOutcome headline() {
        return quantities.get(0);
    }

    /** The headline quantity's. Their slots, members, attempts and traffic are those of all. */
    public List<BlockOutcome> blocks() {
        return headline().blocks();
    }

    /** Description bits, for each node and sample. */
    public double rate() {
        return perSample(traffic.descriptionBits());
    }

    public double wireRate() {
        return perSample(traffic.wireBits());
    }

    public double controlRate() {
        return perSample(traffic.controlBits());
    }

    /** All bytes on all links, as bits for each node and sample. */
    public double allRate() {
        return perSample(traffic.allBits());
    }

    /** All bytes but the start-up's, as bits for each node and sample that it did not average; NaN if there is none. */
    public double steadyRate() {
        long later = samples() - startup.samples();
        return later > 0
                ? (traffic.allBits() - Byte.SIZE * startup.bytes()) / ((double) setup.nodes() * later)
                : Double.NaN;
    }

    public double rate(BlockOutcome block) {
        return block.traffic().descriptionBits() / ((double) setup.nodes() * block.length());
    }

    /** Whether every quantity has met its target. */
    public boolean met() {
        return quantities.stream().allMatch(QuantityOutcome::met);
    }

    /** Why a target was missed; empty if all were met. */
    public Optional<String> reason() {
        return quantities.stream()
                .flatMap(quantity -> quantity.reason().stream())
                .findFirst();
    }

    /** Those of the setup, unless the run was interrupted. */
    public long samples() {
        return blocks().stream().mapToLong(BlockOutcome::length).sum();
    }

    /** So many bits, for each node and sample. */
    public double perSample(long bits) {
        return bits / ((double) setup.nodes() * samples());
    }
}
