package io.meanmesh.coordinator.service;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.console.CommandFailedException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.Logging;
import io.meanmesh.console.ShutdownHook;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.journal.JournalReader;
import io.meanmesh.coordinator.journal.StoredBlocks;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.datasets.Position;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.host.FileDisk;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.host.SharedFolder;
import io.meanmesh.transport.tcp.Revocations;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import io.meanmesh.transport.tcp.Tls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** A coordinator as a process: its socket, its files, its log, and the reloading of its settings. */
final class CoordinatorService implements Telemetry {
    private static final Logger LOG = LoggerFactory.getLogger(CoordinatorService.class);
    private static final int POLL_MILLIS = 250;

    private final CommandSpec spec;
    private final CoordinatorOptions options;
    private final Supplier<CoordinatorOptions> reread;

    private final CompletableFuture<Traffic> done = new CompletableFuture<>();
    private final FileWatcher configFile;
    private final FileWatcher revocations;
    private final @Nullable Tls tls;
    private final @Nullable MasterKey masterKey;
    private final CompletableFuture<Boolean> stop = new CompletableFuture<>();
    private final Controls controls = new Controls();
    private final List<@Nullable Object> restartOnlySettings;

    /** @param reread gives the options as they would be now, with the config file read again */
    CoordinatorService(CommandSpec spec, CoordinatorOptions options, Supplier<CoordinatorOptions> reread) {
        this.spec = spec;
        this.reread = reread;
        this.options = options;
        Logging.forService(spec.commandLine().getErr());
        restartOnlySettings = options.restartOnlySettings();
        configFile = new FileWatcher(options.common.config);
        revocations = new FileWatcher(options.revoked);
        tls = options.tls();
        masterKey = options.masterKey(tls);
    }

    int run() {
        ServiceRunConfig config = new ServiceRunConfig(options);
        Timing timing = options.timing();
        Revocations revoked = options.revocations(tls);
        List<Position> positions = options.network.nodePositions(config.names(), List.of());
        try (ShutdownHook shutdown = new ShutdownHook(() -> stop.complete(true));
                FileDisk disk = options.state == null ? null : new FileDisk(options.state);
                Sinks sinks = new Sinks(
                        spec,
                        options.method.coding.seed,
                        config.example().checks().unit(""),
                        positions,
                        false);
                TcpNetwork network = new TcpNetwork(1)) {
            Journal journal = disk == null ? Journal.NONE : new DiskJournal(disk);
            StoredBlocks stored = disk == null ? StoredBlocks.NONE : new JournalReader(disk);
            Dashboard dashboard = open(sinks, journal, stored);
            if (journal instanceof DiskJournal kept) {
                // A store that has the run has its history too.
                kept.allowAdoption(run -> !sinks.hasRun(run));
            }
            TcpPort port = network.port(
                    tls,
                    2 * RunConfig.MAX_MEMBERS,
                    problem -> LOG.warn("A connection was turned away: " + problem + "."));
            Clock clock = port.clock(done::completeExceptionally);
            Coordinator coordinator = new Coordinator(config, telemetry(sinks, stored), clock, timing, journal);
            if (tls != null) {
                coordinator.signWith(tls::sign);
            }
            revoke(coordinator, revoked);
            controls.attach(coordinator, clock, config);
            controls.configure(options.maintenance(), options.verify);
            listen(port, coordinator);
            if (disk != null) {
                DashboardAddress.save(disk, sinks.url());
            }
            LOG.info(
                    disk == null
                            ? "There is no \"state\" folder, so a restart will begin a new run."
                            : journal.resumed()
                                    .map(checkpoint -> "The run goes on from block " + checkpoint.block() + ".")
                                    .orElse("A new run begins."));
            clock.after(0, coordinator::start);
            watchFiles(clock, coordinator, dashboard);
            LOG.info(shutdown.requested() ? "Stopped, as asked." : "The run is over.");
            ObjectNode report = dashboard.report();
            if (options.common.json) {
                Json.print(report, spec.commandLine().getOut());
            }
            return report.path("met").asBoolean() ? ExitStatus.DONE : ExitStatus.MISSED;
        } catch (IOException e) {
            throw new BadInputException("Cannot use the folder " + options.state + ": " + FileErrors.describe(e), e);
        }
    }

    private Dashboard open(Sinks sinks, Journal journal, StoredBlocks stored) {
        options.store.file = options.storeFile();
        sinks.addStorage(
                options.store,
                journal,
                stored,
                options.interval.toNanos(),
                outputWarnings(sinks),
                () -> stop.complete(true));
        journal.resumed()
                .flatMap(checkpoint -> sinks.lastStored(checkpoint.run()))
                .filter(journal::skipPast)
                .ifPresent(block -> LOG.warn("The folder " + options.state + " is older than the store "
                        + options.store.file + ", which has the blocks up to " + block.index()
                        + ". The run goes on after those, and " + DiskJournal.BLOCKS + " lacks them."));
        return sinks.addMonitoring(options.monitoring, true, controls);
    }

    private Telemetry telemetry(Sinks sinks, StoredBlocks stored) {
        List<Telemetry> listeners = new ArrayList<>();
        if (options.output != null) {
            Path file = options.output;
            Quantities quantities = options.target.quantities();
            Function<List<String>, AverageFile> opener =
                    names -> averageFile(file, names, stored, outputWarnings(sinks));
            listeners.add(quantities.hasStar() ? new ZonedAverageFile(opener) : opener.apply(quantities.names()));
        }
        listeners.add(sinks.telemetry());
        listeners.add(new Telemetry() {
            @Override
            public void block(BlockResult result) {
                sinks.publish(FinishedBlock.of(result));
            }

            @Override
            public void current(BlockResult result) {
                sinks.publishCurrent(FinishedBlock.of(result));
            }
        });
        listeners.add(this);
        return Telemetry.all(listeners);
    }

    private AverageFile averageFile(Path file, List<String> quantities, StoredBlocks stored, Telemetry warnings) {
        try {
            return new AverageFile(
                    SharedFolder.of(file), file, quantities, options.checks.details, stored, Instant.now(), warnings);
        } catch (IOException e) {
            throw new BadInputException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }

    /** Passes an output's warnings to the log, and to the sinks that there are at that time. */
    private Telemetry outputWarnings(Sinks sinks) {
        return Telemetry.all(List.of(sinks.telemetry(), this));
    }

    private void revoke(Coordinator coordinator, Revocations revoked) {
        coordinator.revoke(revoked);
        if (masterKey != null) {
            coordinator.setRadioKey(masterKey, revoked.serials().size());
        }
    }

    private void listen(TcpPort port, Coordinator coordinator) {
        try {
            LOG.info("Listening for agents at " + port.listen(options.listen(), coordinator)
                    + (tls == null ? ", over plain TCP." : ", with mutual TLS."));
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage() + " Is another coordinator running? Change \"listen\".", e);
        }
    }

    private void watchFiles(Clock clock, Coordinator coordinator, Dashboard dashboard) {
        // Null after an edit that was refused, whose warning only a change takes back.
        CoordinatorOptions accepted = options;
        while (!ended()) {
            if (stop.isDone()) {
                dashboard.markStopping();
                clock.after(0, coordinator::leave);
            }
            try {
                if (revocations.changed()) {
                    Revocations revoked = options.revocations(tls);
                    clock.after(0, () -> revoke(coordinator, revoked));
                }
                if (configFile.changed()) {
                    CoordinatorOptions fresh = reread.get();
                    RunConfig config = new ServiceRunConfig(fresh);
                    fresh.timing();
                    coordinator.check(config.example());
                    if (!fresh.target
                            .quantities()
                            .names()
                            .equals(options.target.quantities().names())) {
                        throw new BadSettingException("Other quantities need a restart.");
                    }

                    controls.configure(fresh.maintenance(), fresh.verify);
                    if (accepted == null || !fresh.differsOnlyInSwitches(accepted)) {
                        controls.attach(coordinator, clock, config);
                        clock.after(0, () -> coordinator.change(config));
                    }
                    accepted = fresh;
                    if (!fresh.restartOnlySettings().equals(restartOnlySettings)) {
                        clock.after(
                                0,
                                () -> coordinator.warnOfConfig("Changes to addresses, keys, folders, outputs, interval,"
                                        + " patience and heartbeat need a restart."));
                    }
                }
            } catch (BadInputException | BadSettingException | CommandLine.ParameterException e) {
                accepted = null;
                clock.after(
                        0,
                        () -> coordinator.warnOfConfig(
                                "The change is ignored, and the run goes on as it was: " + e.getMessage()));
            }
        }
    }

    private boolean ended() {
        try {
            done.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
            return true;
        } catch (TimeoutException notYet) {
            return false;
        } catch (ExecutionException e) {
            throw new CommandFailedException(
                    "The coordinator failed: "
                            + Objects.requireNonNull(e.getCause()).getMessage(),
                    e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return true;
        }
    }

    @Override
    public void block(BlockResult block) {
        QuantityResult headline = block.headline();
        String shortfall = FinishedBlock.of(block).shortfall();
        LOG.info("Block " + block.index() + ": "
                + NumberFormats.count(headline.contributors().size(), "contributor")
                + (block.hasAverage() ? figures(block) : "") + "."
                + (block.quantities().size() == 1
                        ? ""
                        : " The contributors and the RMSE are those of " + headline.name() + ".")
                + (shortfall == null ? "" : " " + shortfall));
    }

    private static String figures(BlockResult block) {
        Accuracy audit = block.headline().audit();
        return ", " + NumberFormats.of(block.perSample(block.traffic().allBits()))
                + " bits a node and sample in all, at a delay of "
                + NumberFormats.count(block.delay(), "sample") + " (payload "
                + NumberFormats.of(block.perSample(block.traffic().descriptionBits())) + ")"
                + (audit.isKnown() ? "; audited RMSE " + NumberFormats.of(Math.sqrt(audit.distortion())) : "");
    }

    @Override
    public void event(Event event) {
        LOG.atLevel(event.kind().isProblem() ? Level.WARN : Level.INFO).log(event.text());
    }

    @Override
    public void finished(Traffic traffic) {
        done.complete(traffic);
    }

    @Override
    public void failed(RuntimeException cause) {
        done.completeExceptionally(cause);
    }
}
