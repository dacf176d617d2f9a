package io.meanmesh.coordinator.service;

import io.meanmesh.console.CommandRunner;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code meanmesh coordinator}. */
@Command(
        name = "coordinator",
        description = "Coordinate a cluster of boards. A change to the config file applies from the next block.",
        exitCodeList = {"0:done", "1:failed", "2:bad options or input", "3:finished with the target missed"},
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh coordinator --config coordinator.yaml",
            "  meanmesh coordinator --nodes 3 --interval 100ms --block 50    (for agents on this machine)"
        })
public final class CoordinatorCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    CoordinatorOptions options;

    @Override
    public Integer call() {
        return new CoordinatorService(spec, options, () -> CommandRunner.reread(spec, CoordinatorCommand.class).options)
                .run();
    }
}
