package io.meanmesh.cli.run;

import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.simulator.World;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code meanmesh simulate}: runs a cluster in virtual time, optionally with radios and faults. */
@Command(
        name = "simulate",
        description = "Run a cluster in virtual time. The same options and seed give the same bytes.",
        exitCodeList = {"0:done", "1:failed", "2:bad options or input", "3:finished with the target missed"},
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh simulate --nodes 50 --source gaussian --block 4096 --distortion 4e-4",
            "  meanmesh simulate --nodes 50 --source gaussian --rounds 432 --local-distortion 0.0122",
            "  meanmesh simulate --input lab.csv --budget 1.5 --estimates estimates.csv",
            "  meanmesh simulate --range 7 --radio 802.15.4 --loss 0.3 --faults random --blocks 8",
            "  meanmesh simulate --range 7 --protocol live-tree --rmse 0.05 --radio lora --transport datagram"
        })
public final class SimulateCommand extends ClusterCommand {
    @Mixin
    RadioAndFaultOptions radioAndFaults;

    @Option(
            names = "--packets",
            paramLabel = "FILE",
            description = "Write every transmission's time, sender, bytes, airtime, kind and receivers, as CSV.")
    void setPackets(Path file) {
        output.packets = file;
    }

    @Override
    void applyDefaults() {
        signal.sampledOnGrid = radioAndFaults.samplesOnGrid();
    }

    @Override
    Optional<Path> script() {
        return radioAndFaults.script();
    }

    @Override
    World createWorld(RunSetup setup, Site site) {
        return radioAndFaults.world(setup, site, livePace(), true);
    }
}
