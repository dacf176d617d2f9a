package io.meanmesh.coordinator.service;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a run's blocks are kept or piped. */
public final class StoreOptions {
    @Option(names = "--store", paramLabel = "FILE", description = "Add the run to this SQLite store; see \"runs\".")
    public @Nullable Path file;

    @Option(
            names = "--retention",
            paramLabel = "BLOCKS",
            description = "The most blocks that the store keeps, of all runs. The oldest go. Default: all.")
    long retention = Long.MAX_VALUE;

    @Option(names = "--jsonl", description = "Print each block as a line of JSON, and the report on standard error.")
    public boolean lines;
}
