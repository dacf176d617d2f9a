package io.meanmesh.coordinator.service;

import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.option.UsedOptions;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.backup.Backup;
import io.meanmesh.coordinator.backup.DataFiles;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code meanmesh backup}. */
@Command(
        name = "backup",
        description = "Copy a coordinator's journal, store and output into one file, while it runs or not.",
        modelTransformer = BackupCommand.OwnOptions.class,
        footerHeading = "%nExample:%n",
        footer = "  meanmesh backup --config coordinator.yaml backup.zip")
public final class BackupCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The backup to write, a ZIP file. It holds no keys and no config.")
    Path file = Path.of("");

    @Mixin
    CoordinatorOptions options;

    static final class OwnOptions extends UsedOptions {
        OwnOptions() {
            super("state|store|output");
        }
    }

    @Override
    public Integer call() {
        DataFiles data = options.dataFiles();
        try {
            Backup.write(data, file);
            long bytes = Files.size(file);
            if (options.common.json) {
                Json.print(
                        Json.document().put("file", file.toString()).put("bytes", bytes),
                        spec.commandLine().getOut());
            } else {
                spec.commandLine()
                        .getOut()
                        .println("Wrote " + file + ", of " + NumberFormats.count(bytes, "byte") + ".");
            }
        } catch (IOException e) {
            throw new BadInputException("Cannot back up to " + file + ": " + FileErrors.describe(e), e);
        }
        return ExitStatus.DONE;
    }
}
