package io.meanmesh.cli.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name the CSV files that a run writes. */
final class OutputOptions {
    @Option(names = "--output", paramLabel = "FILE", description = "Write the gateway's average, as CSV.")
    @Nullable
    Path average;

    @Option(names = "--estimates", paramLabel = "FILE", description = "Write every node's estimates, as CSV.")
    @Nullable
    Path estimates;

    @Option(
            names = "--trace",
            paramLabel = "FILE",
            description = "Write each description's or correction's block, link and bits, with the latest audit.")
    @Nullable
    Path trace;

    @Option(names = "--links", paramLabel = "FILE", description = "Write the messages and bits on each link.")
    @Nullable
    Path links;

    /** Only a simulated world has them, so the option is one of {@code simulate}. */
    @Nullable
    Path packets;

    List<Path> files() {
        return Stream.of(average, estimates, trace, links, packets)
                .filter(Objects::nonNull)
                .toList();
    }
}
