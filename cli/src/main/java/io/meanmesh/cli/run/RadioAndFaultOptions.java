package io.meanmesh.cli.run;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Position;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.VirtualWorld;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.FieldWorld;
import io.meanmesh.simulator.field.PowerSupply;
import io.meanmesh.simulator.field.Radio;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code simulate} that add a radio model, packet loss, latency and faults. */
public final class RadioAndFaultOptions {
    @Option(names = "--loss", paramLabel = "P", description = "The chance that a packet is lost, and sent again.")
    @Nullable
    Double loss;

    @Option(names = "--latency", paramLabel = "TIME", description = "Of each frame, as in 20ms, with a jitter of 25%%.")
    @Nullable
    Duration latency;

    @Option(
            names = "--radio",
            paramLabel = "NAME",
            description = "802.15.4, lora or wifi: adds headers, airtime, energy, and loss by distance.")
    @Nullable
    String radio;

    @Option(
            names = "--faults",
            paramLabel = "FILE|random|wild|operator",
            description = "A YAML script of faults, or some drawn from the seed; wild adds a wild reading,"
                    + " and operator what operators do. Nodes then sample every --interval.")
    @Nullable
    String faults;

    @Option(
            names = "--coordinator-at",
            paramLabel = "NODE",
            description = "Control frames travel through the mesh from this node, and each hop counts.")
    @Nullable
    String coordinatorAt;

    @Option(
            names = "--idle-listening",
            paramLabel = "SHARE",
            description = "With --radio: the share of its idle time for which a radio listens. Default: 1.")
    double idleListening = PowerSupply.DEFAULT.listeningShare();

    @Option(
            names = "--battery-mah",
            paramLabel = "N",
            description = "With --radio: each node's battery. Default: 2500.")
    double batteryMilliampHours = PowerSupply.DEFAULT.milliampHours();

    /** Whether samples take time, so that {@code --interval} needs no file. */
    public boolean samplesOnGrid() {
        return faults != null || radio != null;
    }

    /** The file that {@code --faults} names, if it names one. */
    public Optional<Path> script() {
        return faults == null || drawn() != Conditions.Drawn.NONE ? Optional.empty() : Optional.of(Path.of(faults));
    }

    /** Refuses a number that no run could take. */
    public void check() {
        Conditions.checkLoss(loss == null ? 0 : loss);
        power();
    }

    /**
     * The field that these options describe, or plain virtual time if there are none.
     *
     * @param recorded whether the readings come from a file
     * @param parallel whether virtual time may use all cores
     */
    public World world(RunSetup setup, List<Position> positions, LivePace pace, boolean recorded, boolean parallel) {
        return coordinatorAt != null || loss != null || latency != null || samplesOnGrid()
                ? new FieldWorld(conditions(setup, positions, pace, recorded), pace.interval())
                : new VirtualWorld(parallel, pace);
    }

    private PowerSupply power() {
        return new PowerSupply(idleListening, batteryMilliampHours);
    }

    private Conditions.Drawn drawn() {
        return Arrays.stream(Conditions.Drawn.values())
                .filter(kind -> kind.name().equalsIgnoreCase(faults))
                .findFirst()
                .orElse(Conditions.Drawn.NONE);
    }

    Conditions conditions(RunSetup setup, List<Position> positions, LivePace pace, boolean recorded) {
        Radio chosen = radio == null ? Radio.PLAIN : Radio.named(radio);
        return new Conditions(
                latency == null ? chosen : chosen.withLatency(latency),
                loss == null ? 0 : loss,
                positions,
                faults == null && !setup.isLive() ? null : Duration.ofNanos(pace.interval()),
                pace.heartbeat(),
                recorded,
                script().map(file -> FaultScript.read(file, setup)).orElse(List.of()),
                gateway(setup),
                power(),
                drawn());
    }

    private OptionalInt gateway(RunSetup setup) {
        if (coordinatorAt != null && !setup.names().contains(coordinatorAt)) {
            throw new BadSettingException("--coordinator-at: there is no node \"" + coordinatorAt + "\". The first is "
                    + setup.names().get(0) + ".");
        }
        return coordinatorAt == null
                ? OptionalInt.empty()
                : OptionalInt.of(setup.names().indexOf(coordinatorAt));
    }
}
