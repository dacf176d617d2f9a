package io.meanmesh.console.option;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options of every command. */
public final class CommonOptions {
    @Option(names = "--json", description = "Print the result as JSON.")
    public boolean json;

    /** Read by {@link ConfigFile} before parsing. */
    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "A YAML file with options as keys. The command line wins.")
    public @Nullable Path config;
}
