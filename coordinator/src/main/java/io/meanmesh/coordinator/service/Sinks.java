package io.meanmesh.coordinator.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.Version;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.http.WebServer;
import io.meanmesh.coordinator.mqtt.Broker;
import io.meanmesh.coordinator.mqtt.MqttSink;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.report.Totals;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.store.RunWriter;
import io.meanmesh.coordinator.store.StoreException;
import io.meanmesh.coordinator.view.Controls;
import io.meanmesh.coordinator.view.RunView;
import io.meanmesh.datasets.Position;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.proto.tcp.Address;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** All the places that one run is told to: its store, its dashboard, its broker and standard output. */
public final class Sinks implements AutoCloseable {
    private final CommandSpec spec;
    private final RunInfo info;
    private final List<Sink> outlets = new ArrayList<>();
    private @Nullable RunWriter writer;
    private @Nullable Path store;
    private @Nullable WebServer server;

    public Sinks(CommandSpec spec, long seed, String unit, List<Position> places, boolean paperSources) {
        this.spec = spec;
        Map<String, String> settings = new TreeMap<>();
        for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
            // A broker's URL may hold a password.
            if (!option.longestName().matches("--(mqtt|http).*")) {
                settings.put(option.longestName().substring(2), String.join(",", option.originalStringValues()));
            }
        }
        Map<String, double[]> positions = new HashMap<>();
        places.forEach(place -> positions.put(place.name(), new double[] {place.x(), place.y()}));
        info = new RunInfo(spec.name(), Version.number(), seed, settings, unit, positions, paperSources);
    }

    /**
     * Adds the store and the lines on standard output, where asked for.
     *
     * @param grid see {@link RunWriter}
     * @param trouble is told when the store cannot be written
     * @param readerGone is run when standard output is closed, as by {@code head}
     */
    public void keep(StoreOptions options, LongSupplier grid, Consumer<StoreException> trouble, Runnable readerGone) {
        if (options.retention < 1 || (options.retention != Long.MAX_VALUE && options.file == null)) {
            throw new BadSettingException("--retention is a number of blocks, from 1, and needs --store.");
        }
        if (options.lines && info.settings().containsKey("json")) {
            throw new BadSettingException("Give --json or --jsonl, not both.");
        }
        store = options.file;
        if (store != null) {
            try {
                writer = new RunWriter(store, info, grid, options.retention, trouble);
            } catch (StoreException e) {
                throw new BadInputException(String.valueOf(e.getMessage()), e);
            }
            outlets.add(writer);
        }
        PrintWriter out = spec.commandLine().getOut();
        if (options.lines) {
            outlets.add(block -> {
                out.println(Json.line(block.toJson()));
                if (out.checkError()) {
                    readerGone.run();
                }
            });
        }
    }

    /** Gives the store a block that a crash may have kept from it. Call it before {@link #watch}. */
    void recover(BlockResult block) {
        if (writer != null) {
            writer.publish(FinishedBlock.of(block));
        }
    }

    /** Adds a view of the run, and the server and the broker where asked for. */
    public RunView watch(MonitoringOptions options, boolean serveByDefault, Controls controls, Consumer<String> log) {
        WebServer.Access access = options.access(serveByDefault);
        Broker broker = options.broker();
        RunView view = new RunView(info, controls, writer == null ? new Totals() : writer.totals());
        outlets.add(view);
        if (access != null) {
            server = serve(access, options.http == null, view, controls);
            if (options.http == null && !server.url().contains(access.address() + "/")) {
                log.accept("Another program has " + access.address() + ", so a free port is used. --http sets one.");
            }
            log.accept("The dashboard is at " + server.url() + (access.token() == null ? "" : "?token=YOUR_TOKEN"));
        }
        if (broker != null) {
            outlets.add(new MqttSink(broker, info, log));
        }
        return view;
    }

    private WebServer serve(WebServer.Access access, boolean anyPort, RunView view, Controls controls) {
        try {
            return new WebServer(access, view, controls, store);
        } catch (IOException e) {
            if (!anyPort) {
                throw new UncheckedIOException(e.getMessage(), e);
            }
            Address free = new Address(access.address().host(), 0);
            return serve(
                    new WebServer.Access(free, access.token(), access.certificate(), access.key()),
                    false,
                    view,
                    controls);
        }
    }

    public boolean any() {
        return !outlets.isEmpty();
    }

    /** For all but finished blocks. */
    public Telemetry telemetry() {
        return Telemetry.all(List.copyOf(outlets));
    }

    public void publish(FinishedBlock block) {
        outlets.forEach(outlet -> outlet.publish(block));
    }

    @Override
    public void close() {
        if (server != null) {
            server.close();
        }
        outlets.forEach(Sink::close);
    }
}
