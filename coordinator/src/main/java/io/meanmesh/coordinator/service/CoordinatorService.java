package io.meanmesh.coordinator.service;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.CommandFailedException;
import io.meanmesh.console.CommandRunner;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.Log;
import io.meanmesh.console.ShutdownHook;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.view.Controls;
import io.meanmesh.coordinator.view.RunView;
import io.meanmesh.datasets.Position;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.host.FileDisk;
import io.meanmesh.proto.host.FileErrors;
import io.meanmesh.proto.tcp.Revocations;
import io.meanmesh.proto.tcp.TcpNetwork;
import io.meanmesh.proto.tcp.TcpPort;
import io.meanmesh.proto.tcp.Tls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** A coordinator as a process: its socket, its files, its log, and the watch on its settings. */
final class CoordinatorService implements Telemetry {
    private static final int LOOK_MILLIS = 250;

    private final CoordinatorCommand settings;
    private final Log log;
    private final CompletableFuture<Traffic> over = new CompletableFuture<>();
    private final FileWatcher config;
    private final FileWatcher revocations;
    private final @Nullable Tls tls;
    private final CompletableFuture<Boolean> stop = new CompletableFuture<>();
    private final Controls controls = new Controls();
    private final List<@Nullable Object> fixed;

    CoordinatorService(CoordinatorCommand settings) {
        this.settings = settings;
        log = new Log(settings.spec.commandLine().getErr());
        fixed = settings.fixed();
        config = new FileWatcher(settings.common.config);
        revocations = new FileWatcher(settings.revoked);
        tls = settings.keys.tls(List.of(settings.listen()));
        if (tls != null && !tls.own().coordinator()) {
            throw new BadInputException("This is the certificate of node \""
                    + tls.own().name() + "\". Agents take orders only from the coordinator's.");
        }
    }

    int run() {
        ServiceRunConfig agenda = new ServiceRunConfig(settings);
        Timing timing = settings.timing();
        Revocations revoked = revoked();
        List<Position> places = settings.network.places(agenda.names(), List.of());
        try (ShutdownHook shutdown = new ShutdownHook(() -> stop.complete(true));
                FileDisk disk = settings.state == null ? null : new FileDisk(settings.state);
                Sinks outlets = new Sinks(settings.spec, settings.how.coding.seed, settings.unit, places, false);
                TcpNetwork network = new TcpNetwork(1)) {
            Journal journal = disk == null ? Journal.NONE : new DiskJournal(disk);
            RunView view = open(outlets, journal);
            TcpPort port = network.port(
                    tls,
                    2 * Coordinator.MOST_MEMBERS,
                    problem -> log.accept("A connection was turned away: " + problem + "."));
            Clock clock = port.clock(over::completeExceptionally);
            Coordinator coordinator = new Coordinator(agenda, telemetry(outlets, journal), clock, timing, journal);
            coordinator.revoke(revoked);
            controls.attach(coordinator, clock, agenda);
            listen(port, coordinator);
            log.accept(
                    disk == null
                            ? "There is no \"state\" folder, so a restart will begin a new run."
                            : journal.resumed()
                                    .map(checkpoint -> "The run goes on from block " + checkpoint.block() + ".")
                                    .orElse("A new run begins."));
            clock.after(0, coordinator::start);
            watch(clock, coordinator);
            log.accept(shutdown.requested() ? "Stopped, as asked." : "The run is over.");
            ObjectNode report = view.report();
            if (settings.common.json) {
                settings.spec.commandLine().getOut().println(report.toPrettyString());
            }
            return report.path("met").asBoolean() ? ExitStatus.DONE : ExitStatus.MISSED;
        } catch (IOException e) {
            throw new BadInputException("Cannot use the folder " + settings.state + ": " + FileErrors.describe(e), e);
        }
    }

    private RunView open(Sinks outlets, Journal journal) {
        if (settings.store.file == null && settings.state != null) {
            settings.store.file = settings.state.resolve("runs.db");
        }
        outlets.keep(
                settings.store,
                () -> journal.resumed()
                        .filter(checkpoint -> checkpoint.interval() == settings.interval.toNanos())
                        .map(Checkpoint::run)
                        .orElse(0L),
                failure -> log.accept(failure.getMessage() + " The run goes on without it for now."),
                () -> stop.complete(true));
        journal.last()
                .filter(block -> block.slot().intervalNanos() == settings.interval.toNanos())
                .ifPresent(outlets::recover);
        return outlets.watch(settings.watch, true, controls, log);
    }

    private Telemetry telemetry(Sinks outlets, Journal journal) {
        List<Telemetry> listeners = new ArrayList<>();
        if (settings.output != null) {
            listeners.add(new AverageFile(settings.output, journal.last(), log));
        }
        listeners.add(outlets.telemetry());
        listeners.add(new Telemetry() {
            @Override
            public void block(BlockResult result) {
                outlets.publish(FinishedBlock.of(result));
            }
        });
        listeners.add(this);
        return Telemetry.all(listeners);
    }

    private void listen(TcpPort port, Coordinator coordinator) {
        try {
            log.accept("Listening for agents at " + port.listen(settings.listen(), coordinator)
                    + (tls == null ? ", over plain TCP." : ", with mutual TLS."));
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage() + " Is another coordinator running? Change \"listen\".", e);
        }
    }

    private Revocations revoked() {
        try {
            return tls == null || settings.revoked == null ? Revocations.NONE : Revocations.read(settings.revoked, tls);
        } catch (IOException e) {
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
    }

    private void watch(Clock clock, Coordinator coordinator) {
        while (!ended()) {
            if (stop.isDone()) {
                clock.after(0, coordinator::finish);
            }
            try {
                if (revocations.changed()) {
                    Revocations revoked = revoked();
                    clock.after(0, () -> coordinator.revoke(revoked));
                }
                if (config.changed()) {
                    CoordinatorCommand fresh = CommandRunner.reread(settings.spec, CoordinatorCommand.class);
                    RunConfig agenda = new ServiceRunConfig(fresh);
                    fresh.timing();
                    if (!fresh.fixed().equals(fixed)) {
                        log.accept(
                                "Changes to addresses, keys, folders, outputs, interval and patience need a restart.");
                    }
                    controls.attach(coordinator, clock, agenda);
                    clock.after(0, () -> coordinator.change(agenda));
                }
            } catch (BadInputException | BadSettingException | CommandLine.ParameterException e) {
                log.accept("The change is ignored, and the run goes on as it was: " + e.getMessage());
            }
        }
    }

    private boolean ended() {
        try {
            over.get(LOOK_MILLIS, TimeUnit.MILLISECONDS);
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
        log.accept("Block " + block.index() + ": "
                + NumberFormats.count(block.contributors().size(), "contributor")
                + (block.average() == null
                        ? "."
                        : ", audited RMSE " + NumberFormats.of(Math.sqrt(block.auditedDistortion())) + ", "
                                + NumberFormats.of(
                                        block.perSample(block.traffic().descriptionBits()))
                                + " bits a node and sample.")
                + (block.shortfall() == null ? "" : " " + block.shortfall()));
    }

    @Override
    public void event(Event event) {
        log.accept(event.text());
    }

    @Override
    public void finished(Traffic traffic) {
        over.complete(traffic);
    }

    @Override
    public void failed(RuntimeException cause) {
        over.completeExceptionally(cause);
    }
}
