package io.meanmesh.cli.run;

import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.VirtualWorld;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.Fault;
import io.meanmesh.simulator.field.FieldWorld;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code simulate} that add a radio model, packet loss, latency and faults. */
public final class RadioAndFaultOptions {
    @Mixin
    RadioOptions radios = new RadioOptions();

    @Option(
            names = "--faults",
            paramLabel = "FILE|random|wild|operator",
            description = "A YAML script of faults, or some drawn from the seed; wild adds a wild reading,"
                    + " and operator what operators do. Nodes then sample every --interval.")
    @Nullable
    String faults;

    /** Whether samples take time, so that {@code --interval} needs no file. */
    public boolean samplesOnGrid() {
        return faults != null || radios.radio != null;
    }

    /** The file that {@code --faults} names, if it names one. */
    public Optional<Path> script() {
        return faults == null || drawn() != Conditions.Drawn.NONE ? Optional.empty() : Optional.of(Path.of(faults));
    }

    /** Refuses a number that no run could take. */
    public void check() {
        radios.check();
    }

    /**
     * The field that these options describe, or plain virtual time if there are none.
     *
     * @param parallel whether virtual time may use all cores
     */
    public World world(RunSetup setup, Site site, LivePace pace, boolean parallel) {
        if (faults == null && !radios.needsField()) {
            return new VirtualWorld(parallel, pace);
        }
        List<Fault> script = script().map(file -> FaultScript.read(file, setup)).orElse(List.of());
        return new FieldWorld(radios.conditions(setup, site, pace, faults != null, script, drawn()), pace.interval());
    }

    private Conditions.Drawn drawn() {
        return Arrays.stream(Conditions.Drawn.values())
                .filter(kind -> kind.name().equalsIgnoreCase(faults))
                .findFirst()
                .orElse(Conditions.Drawn.NONE);
    }
}
