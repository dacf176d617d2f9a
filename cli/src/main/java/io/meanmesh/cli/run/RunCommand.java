package io.meanmesh.cli.run;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.service.MonitoringOptions;
import io.meanmesh.coordinator.service.Sinks;
import io.meanmesh.simulator.LoopbackWorld;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.paced.PacedWorld;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code meanmesh run}: runs a cluster in this process, with sockets on loopback. */
@Command(
        name = "run",
        description = "Run a cluster on this machine: a coordinator and agents, over real sockets on loopback.",
        exitCodeList = {"0:done", "1:failed", "2:bad options or input", "3:finished with the target missed"},
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh run",
            "  meanmesh run --live --protocol live-tree --store runs.db",
            "  meanmesh run --live --protocol live-tree --radio lora --transport datagram",
            "  meanmesh run --input lab.csv --positions lab-positions.csv --range 7 --rmse 0.05 --output mean.csv",
            "  meanmesh run --nodes 30 --topology grid --protocol gossip --budget 40 --json"
        })
public final class RunCommand extends ClusterCommand {
    /** The default block length with {@code --live}: an hour of the building source, which is read every 30 s. */
    private static final int LIVE_BLOCK_LENGTH = 120;

    /** The time between live blocks at {@code --speed 1}: slow enough to follow on the dashboard. */
    private static final double LIVE_NANOS_PER_BLOCK = 2e9;

    /** Under a live protocol, short blocks come sooner than that: four samples a second. */
    private static final double LIVE_NANOS_PER_SAMPLE = 2.5e8;

    @Option(
            names = "--live",
            description = "Run at a pace to watch, with a dashboard, until Ctrl-C. In lock step, --block is then 120.")
    boolean live;

    @Option(
            names = "--speed",
            paramLabel = "X",
            description = "Live, and X times as fast as a block every 2 s, or 4 live samples a second.")
    @Nullable
    Double speed;

    @Mixin
    MonitoringOptions monitoring;

    @Mixin
    RadioOptions radios;

    private final Controls controls = new Controls();

    private boolean live() {
        return live || speed != null;
    }

    @Override
    void applyDefaults() {
        if (speed != null && !(speed >= 1e-5 && speed <= 1e9)) {
            throw new BadSettingException("--speed must be above 0, from 1e-5 to 1e9.");
        }
        if (!live()) {
            return;
        }
        if (!signal.live && !blockGiven()) {
            signal.block = LIVE_BLOCK_LENGTH;
        }
        if (signal.blocks == null) {
            signal.blocks = Integer.MAX_VALUE;
        }
        if (signal.builtIn() && !signal.white() && network.topologyUnspecified()) {
            network.topology = Topology.GEOMETRIC;
        }
    }

    @Override
    World createWorld(RunSetup setup, Site site) {
        setup.requireRealCodec();
        if (radios.needsField() && (!radios.isDatagram() || (radios.hasModel() && radios.radio == null))) {
            throw new BadSettingException("Here a radio and its settings need --transport datagram and --radio."
                    + " \"meanmesh simulate\" has them under tcp too.");
        }
        Conditions field = radios.isDatagram()
                ? radios.conditions(setup, site, livePace(), true, List.of(), Conditions.Drawn.NONE)
                : null;
        double period = setup.isLive()
                ? Math.min(LIVE_NANOS_PER_BLOCK, LIVE_NANOS_PER_SAMPLE * setup.blockLength())
                : LIVE_NANOS_PER_BLOCK;
        double interval = period / setup.blockLength() / (speed == null ? 1 : speed);
        return live() || setup.isLive()
                ? new PacedWorld(live() ? Math.max(1, Math.round(interval)) : 0, livePace(), controls, field)
                : new LoopbackWorld();
    }

    @Override
    void addMonitoring(Sinks sinks) {
        if (live() || monitoring.any()) {
            sinks.addMonitoring(monitoring, live(), controls);
        }
    }
}
