package io.meanmesh.cli.run;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.coordinator.run.AverageColumns;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.ScoredBlock;
import io.meanmesh.simulator.ScoredQuantity;
import io.meanmesh.simulator.packets.Packet;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the CSV files of {@link OutputOptions} while a run proceeds. They appear under their names on commit. */
final class CsvRecorder implements Observer, AutoCloseable {
    private final RunSetup setup;
    private final Signals signals;
    private final List<OutputFile> files = new ArrayList<>();

    /** For each directed link, its messages and its bits so far. Kept only for {@code --links}. */
    private final Map<Edge, long[]> linkTotals =
            new TreeMap<>(Comparator.comparingInt(Edge::from).thenComparingInt(Edge::to));

    private final @Nullable OutputFile average;
    private final @Nullable OutputFile estimates;
    private final @Nullable OutputFile trace;
    private final @Nullable OutputFile links;
    private final @Nullable OutputFile packets;

    CsvRecorder(OutputOptions options, RunSetup setup, Signals signals) {
        this.setup = setup;
        this.signals = signals;
        try {
            average = open(
                    options.average,
                    AverageColumns.header(
                            setup.quantities().names(), setup.checks().details()));
            estimates = open(
                    options.estimates,
                    Stream.concat(
                                    Stream.of("time"),
                                    setup.quantities().shown().stream()
                                            .flatMap(quantity -> setup.names().stream()
                                                    .map(node -> setup.quantities()
                                                                            .shown()
                                                                            .size()
                                                                    == 1
                                                            ? node
                                                            : quantity.name() + ":" + node)))
                            .toList());
            trace = open(options.trace, List.of("block", "rounds", "from", "to", "bits", "audited_distortion"));
            links = open(options.links, List.of("from", "to", "messages", "bits"));
            packets = open(options.packets, List.of("seconds", "node", "bytes", "airtime_seconds", "kind", "heard_by"));
        } catch (BadInputException e) {
            close();
            throw e;
        }
    }

    private @Nullable OutputFile open(@Nullable Path path, List<String> header) {
        if (path == null) {
            return null;
        }
        files.add(new OutputFile(path, header));
        return files.get(files.size() - 1);
    }

    @Override
    public void wave(long block, long rounds, List<Telemetry.Message> messages, double auditedDistortion) {
        for (Telemetry.Message message : messages) {
            if (trace != null) {
                trace.row(List.of(
                        "" + block,
                        "" + rounds,
                        name(message.from()),
                        name(message.to()),
                        "" + message.bits(),
                        OutputFile.number(auditedDistortion)));
            }
            if (links != null) {
                long[] totals = linkTotals.computeIfAbsent(new Edge(message.from(), message.to()), link -> new long[2]);
                totals[0]++;
                totals[1] += message.bits();
            }
        }
    }

    @Override
    public void block(ScoredBlock block) {
        for (int i = 0; i < block.result().length() && (average != null || estimates != null); i++) {
            String time = OutputFile.text(signals.time(block.result().slot().firstTick() + i));
            if (average != null) {
                average.row(Stream.concat(
                                Stream.of(time),
                                AverageColumns.cells(
                                        block.result(), i, setup.checks().details())
                                        .stream())
                        .toList());
            }
            if (estimates != null) {
                List<String> row = new ArrayList<>(List.of(time));
                for (ScoredQuantity part : block.quantities()) {
                    for (int node = 0; node < setup.nodes(); node++) {
                        row.add(
                                part.estimates().isEmpty() || part.estimates().get(node).length == 0
                                        ? ""
                                        : OutputFile.number(part.estimates().get(node)[i]));
                    }
                }
                estimates.row(row);
            }
        }
    }

    @Override
    public Optional<Consumer<Packet>> packets() {
        return Optional.ofNullable(packets).map(file -> packet -> file.row(cells(packet)));
    }

    private List<String> cells(Packet packet) {
        return List.of(
                seconds(packet.seconds()),
                name(packet.sender()),
                "" + packet.bytes(),
                seconds(packet.airSeconds()),
                packet.kind(),
                packet.heardBy().stream().map(this::name).collect(Collectors.joining(";")));
    }

    /** To the nanosecond, which is virtual time's step, and with no exponent. */
    private static String seconds(double seconds) {
        return BigDecimal.valueOf(seconds)
                .setScale(9, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString();
    }

    /** Writes the links' totals, and gives each file its final name. */
    void commit() {
        if (links != null) {
            for (Map.Entry<Edge, long[]> link : linkTotals.entrySet()) {
                links.row(List.of(
                        name(link.getKey().from()),
                        name(link.getKey().to()),
                        "" + link.getValue()[0],
                        "" + link.getValue()[1]));
            }
        }
        files.forEach(OutputFile::commit);
    }

    @Override
    public void close() {
        files.forEach(OutputFile::close);
    }

    private String name(int host) {
        return OutputFile.text(FaultScript.hostName(setup, host));
    }
}
