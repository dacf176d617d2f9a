package io.meanmesh.coordinator.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.Version;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.coordinator.history.MemoryHistory;
import io.meanmesh.coordinator.http.HistoryRoute;
import io.meanmesh.coordinator.http.WebServer;
import io.meanmesh.coordinator.journal.StoredBlocks;
import io.meanmesh.coordinator.mqtt.Broker;
import io.meanmesh.coordinator.mqtt.MqttSink;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.report.Totals;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.store.RunReader;
import io.meanmesh.coordinator.store.RunWriter;
import io.meanmesh.coordinator.store.StoreException;
import io.meanmesh.datasets.Position;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.tcp.Address;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** All the sinks of one run: its store, its dashboard, its broker and standard output. */
public final class Sinks implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sinks.class);
    private final CommandSpec spec;
    private final RunInfo info;
    private final List<Sink> sinks = new ArrayList<>();
    /** Of the run before this process, if it goes on from an earlier one. */
    private Totals totalsBefore = new Totals();

    private @Nullable Path store;
    private @Nullable RunWriter writer;
    private @Nullable WebServer server;

    public Sinks(CommandSpec spec, long seed, String unit, List<Position> nodePositions, boolean paperSources) {
        this.spec = spec;
        Map<String, String> settings = new TreeMap<>();
        for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
            // A broker's URL may hold a password.
            if (!option.longestName().matches("--(mqtt|http).*")) {
                settings.put(option.longestName().substring(2), String.join(",", option.originalStringValues()));
            }
        }
        Map<String, double[]> positions = new HashMap<>();
        nodePositions.forEach(position -> positions.put(position.name(), new double[] {position.x(), position.y()}));
        info = new RunInfo(spec.name(), Version.number(), seed, settings, unit, positions, paperSources);
    }

    /**
     * Adds the store and the lines on standard output, where asked for.
     *
     * @param onFailure is told when the store cannot be written
     * @param onOutputClosed is run when standard output is closed, as by {@code head}
     */
    public void addStorage(StoreOptions options, Consumer<StoreException> onFailure, Runnable onOutputClosed) {
        RunWriter opened = openStore(options, () -> 0, onFailure);
        if (opened != null) {
            sinks.add(opened);
        }
        addLines(options, onOutputClosed);
    }

    /**
     * The same for a coordinator, which outlasts a store that cannot be written.
     *
     * @param intervalNanos as it is configured now
     * @param warnings is told when the store falls behind, and when it has caught up
     */
    void addStorage(
            StoreOptions options,
            Journal journal,
            StoredBlocks stored,
            long intervalNanos,
            Telemetry warnings,
            Runnable onOutputClosed) {
        Optional<Checkpoint> before = journal.resumed();
        LongUnaryOperator grids = interval -> Stream.concat(journal.resumed().stream(), before.stream())
                .filter(checkpoint -> checkpoint.interval() == interval)
                .mapToLong(Checkpoint::run)
                .findFirst()
                .orElse(0);
        long firstInterval = before.map(Checkpoint::interval).orElse(intervalNanos);
        RunWriter opened = openStore(options, () -> grids.applyAsLong(firstInterval), StoreSink::fail);
        if (opened != null) {
            sinks.add(new StoreSink(opened, String.valueOf(store), stored, firstInterval, grids, warnings));
            totalsBefore = firstInterval == intervalNanos ? opened.totals() : totalsBefore;
        }
        addLines(options, onOutputClosed);
    }

    /** The last block that the store has of a grid's run. */
    Optional<BlockResult> lastStored(long grid) {
        if (store == null) {
            return Optional.empty();
        }
        try (RunReader reader = new RunReader(store)) {
            return reader.lastBlock(grid).map(FinishedBlock::block);
        } catch (StoreException e) {
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
    }

    private @Nullable RunWriter openStore(StoreOptions options, LongSupplier grid, Consumer<StoreException> onFailure) {
        if (options.retention < 1 || (options.retention != Long.MAX_VALUE && options.file == null)) {
            throw new BadSettingException("--retention is a number of blocks, from 1, and needs --store.");
        }
        if (options.lines && info.settings().containsKey("json")) {
            throw new BadSettingException("Give --json or --jsonl, not both.");
        }
        store = options.file;
        if (store != null) {
            try {
                writer = new RunWriter(store, info, grid, options.retention, onFailure);
            } catch (StoreException e) {
                throw new BadInputException(String.valueOf(e.getMessage()), e);
            }
        }
        return writer;
    }

    private void addLines(StoreOptions options, Runnable onOutputClosed) {
        PrintWriter out = spec.commandLine().getOut();
        if (options.lines) {
            sinks.add(block -> {
                out.println(Json.line(block.toJson()));
                if (out.checkError()) {
                    onOutputClosed.run();
                }
            });
        }
    }

    /** Adds a dashboard of the run, and the server and the broker where asked for. */
    public Dashboard addMonitoring(MonitoringOptions options, boolean serveByDefault, Controls controls) {
        WebServer.Access access = options.access(serveByDefault);
        Broker broker = options.broker();
        String discoveryPrefix = options.discoveryPrefix();
        Dashboard dashboard = new Dashboard(info, controls, totalsBefore);
        sinks.add(dashboard);
        if (access != null) {
            MemoryHistory memory = new MemoryHistory(info.command().equals("coordinator"));
            // Before the store, which is how an event that both have is told from one that is not stored yet.
            sinks.add(0, memory);
            HistoryRoute history = new HistoryRoute(memory, store, writer == null ? () -> 0 : writer::id);
            server = serve(access, options.http == null, dashboard, controls, history);
            if (options.http == null && !server.url().contains(access.address() + "/")) {
                LOG.info("Another program has " + access.address() + ", so a free port is used. --http sets one.");
            }
            LOG.info("The dashboard is at " + server.url() + (access.token() == null ? "" : "?token=YOUR_TOKEN"));
        }
        if (broker != null) {
            sinks.add(new MqttSink(broker, discoveryPrefix, info));
        }
        return dashboard;
    }

    private WebServer serve(
            WebServer.Access access, boolean anyPort, Dashboard dashboard, Controls controls, HistoryRoute history) {
        try {
            return new WebServer(access, dashboard, controls, store, history);
        } catch (IOException e) {
            if (!anyPort) {
                throw new UncheckedIOException(e.getMessage(), e);
            }
            Address free = new Address(access.address().host(), 0);
            return serve(
                    new WebServer.Access(free, access.token(), access.certificate(), access.key()),
                    false,
                    dashboard,
                    controls,
                    history);
        }
    }

    /** Whether the store has any block of a grid's run, or cannot tell. */
    boolean hasRun(long grid) {
        try {
            return lastStored(grid).isPresent();
        } catch (BadInputException e) {
            return true;
        }
    }

    /** Of the dashboard; empty if there is none. */
    String url() {
        return server == null ? "" : server.url();
    }

    public boolean any() {
        return !sinks.isEmpty();
    }

    /** Passes all but blocks to the sinks that there are at the time. Blocks go through {@link #publish}. */
    public Telemetry telemetry() {
        return Telemetry.all(sinks);
    }

    public void publish(FinishedBlock block) {
        sinks.forEach(sink -> sink.publish(block));
    }

    /** Passes on a live plan's newest block. */
    public void publishCurrent(FinishedBlock block) {
        sinks.forEach(sink -> sink.publishCurrent(block));
    }

    @Override
    public void close() {
        if (server != null) {
            server.close();
        }
        sinks.forEach(Sink::close);
    }
}
