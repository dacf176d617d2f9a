package io.meanmesh.coordinator.service;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.backup.DataFiles;
import io.meanmesh.coordinator.backup.Restore;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code meanmesh restore}. */
@Command(
        name = "restore",
        description = "Put a backup in the place of a stopped coordinator's data. Files in the way are renamed.",
        modelTransformer = BackupCommand.OwnOptions.class,
        footerHeading = "%nExample:%n",
        footer = "  meanmesh restore --config coordinator.yaml backup.zip")
public final class RestoreCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "What \"meanmesh backup\" wrote.")
    Path file = Path.of("");

    @Mixin
    CoordinatorOptions options;

    @Override
    public Integer call() {
        DataFiles data = options.dataFiles();
        Restore.Result result;
        try {
            result = Restore.from(file, data);
        } catch (IOException e) {
            throw new BadInputException(
                    "Cannot restore " + file + " to " + data.state() + ": " + FileErrors.describe(e), e);
        }
        PrintWriter out = spec.commandLine().getOut();
        if (options.common.json) {
            ObjectNode json = Json.document().put("time", result.time());
            result.restored().stream().map(Path::toString).forEach(json.putArray("restored")::add);
            result.setAside().stream().map(Path::toString).forEach(json.putArray("set_aside")::add);
            Json.print(json, out);
        } else {
            result.setAside().forEach(kept -> out.println("Set aside: " + kept));
            out.println("Restored the backup of " + Event.oneLine(result.time())
                    + ". Start the coordinator: it fetches what came after" + " from the nodes' spools.");
        }
        return ExitStatus.DONE;
    }
}
