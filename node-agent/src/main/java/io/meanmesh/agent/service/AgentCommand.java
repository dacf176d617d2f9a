package io.meanmesh.agent.service;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.api.NodeAverages;
import io.meanmesh.agent.api.NodeServer;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.Identity;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.sampling.Sampler;
import io.meanmesh.agent.sampling.SensorSpools;
import io.meanmesh.console.Logging;
import io.meanmesh.console.ShutdownHook;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.datasets.sensor.Sensors;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.datagram.RadioSetup;
import io.meanmesh.transport.host.FileDisk;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.host.SystemClock;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import io.meanmesh.transport.tcp.Tls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code meanmesh agent}. */
@Command(
        name = "agent",
        description = "Run one node: sample its sensors, and average with the neighbours that the coordinator names.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh agent --config agent.yaml",
            "  meanmesh agent --name kitchen --sensor sim:bme280    (with a coordinator on this machine)"
        })
public final class AgentCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(AgentCommand.class);
    /** Room for every member of the largest cluster to connect. */
    private static final int MAX_LINKS = 1200;

    private static final Duration INITIAL_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration FINAL_FLUSH_TIMEOUT = Duration.ofSeconds(5);

    @Spec
    CommandSpec spec;

    @Mixin
    AgentOptions options;

    private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();

    @Override
    public Integer call() {
        Logging.forService(spec.commandLine().getErr());
        Tls tls = options.tls();
        String name = options.name(tls);
        RadioSpec radio = options.radioSpec();
        NodeKeys radioKeys = radio == null ? null : options.radioKeys(tls);
        long capacity = options.spoolBytes();
        Address http = options.http();
        String zone = options.zone();
        List<NamedInstrument> instruments = options.instruments(LOG::warn);
        NodeAverages averages =
                new NodeAverages(instruments.get(0).instrument().unit(), System::nanoTime, System::currentTimeMillis);
        Map<String, ScheduledExecutorService> sampling = new HashMap<>();
        instruments.forEach(
                each -> sampling.computeIfAbsent(each.instrument().device(), key -> SystemClock.thread("sampler")));
        ScheduledExecutorService writing = SystemClock.thread("spool");
        try (ShutdownHook shutdown = new ShutdownHook(() -> stopped.complete(true));
                FileDisk disk = options.spool == null ? null : new FileDisk(options.spool);
                NodeServer api = http == null ? null : serve(http, averages);
                TcpNetwork network = new TcpNetwork(1)) {
            SensorSpools spool = new SensorSpools(instruments, options.gapRules(instruments), disk, capacity, LOG);
            LiveStorage live = disk == null ? LiveStorage.inMemory(capacity) : LiveStorage.open(disk, capacity, LOG);
            boolean recorded = options.sensors.stream().allMatch(Sensors::isRecorded);
            Sampler sampler =
                    new Sampler(spool, recorded, device -> clock(Objects.requireNonNull(sampling.get(device))), LOG);
            sampler.flushEvery(options.flush.toNanos(), live, clock(writing));
            TcpPort port =
                    network.port(tls, MAX_LINKS, problem -> LOG.warn("A connection was turned away: " + problem + "."));
            RadioSetup setup = radio == null || radioKeys == null
                    ? null
                    : new RadioSetup(
                            RadioDrivers.open(
                                    radio, options.radio.modem, port, port.clock(stopped::completeExceptionally), LOG),
                            radioKeys,
                            new SecureRandom(),
                            disk,
                            !options.isRelayed());
            start(port, setup, name, sampler, live, new NodeOutputs(zone, options.estimates, averages, api));
            LOG.info("Node " + name + " reads " + String.join(" and ", options.sensors)
                    + (tls == null && !options.isRelayed() ? ", over plain TCP." : "."));
            Optional.ofNullable(setup).ifPresent(this::describe);
            stopped.join();
            // Neither a sensor nor a disk that hangs may keep the process alive.
            CompletableFuture.allOf(
                            CompletableFuture.allOf(instruments.stream()
                                    .map(NamedInstrument::instrument)
                                    .map(each -> CompletableFuture.runAsync(each::close, sampling.get(each.device())))
                                    .toArray(CompletableFuture<?>[]::new)),
                            CompletableFuture.runAsync(
                                    () -> {
                                        spool.flush();
                                        live.flush();
                                    },
                                    writing))
                    .completeOnTimeout(null, FINAL_FLUSH_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                    .join();
            LOG.info(shutdown.requested() ? "Stopped, as asked." : "Stopped.");
            return 0;
        } catch (IOException e) {
            throw new BadInputException("Cannot use the spool " + options.spool + ": " + FileErrors.describe(e), e);
        } finally {
            sampling.values().forEach(ScheduledExecutorService::shutdownNow);
            writing.shutdownNow();
        }
    }

    private Clock clock(ScheduledExecutorService thread) {
        return new SystemClock(thread, stopped::completeExceptionally, () -> !stopped.isDone());
    }

    private static NodeServer serve(Address address, NodeAverages averages) {
        try {
            NodeServer server = new NodeServer(address, averages);
            LOG.info("The average is at http://" + server.address() + "/api/average");
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    private void describe(RadioSetup radio) {
        LOG.info("Its radio address is " + radio.keys().address()
                + (radio.isBorder()
                        ? ", and it is a border node."
                        : ". It reaches the coordinator through other nodes."));
        if (options.radio.keyFile == null) {
            LOG.warn(RadioOptions.UNPROTECTED);
        } else if (options.keys.isInsecure()) {
            LOG.warn("With --insecure, this node does not check that plans are the coordinator's.");
        }
    }

    private void start(
            TcpPort port,
            @Nullable RadioSetup radio,
            String name,
            SampleSource samples,
            LiveStorage live,
            EstimateListener listener) {
        Clock clock = port.clock(stopped::completeExceptionally);
        Agent agent = new Agent(
                new Identity(name, options.zone()),
                samples,
                listener,
                new Environment(port, clock, Environment.DEFAULT_MAX_LINKS, INITIAL_TIMEOUT.toNanos(), LOG, radio),
                PluginRegistry.INSTALLED,
                live);
        clock.after(0, agent::watchSensors);
        if (radio != null) {
            port.serve(agent);
            clock.after(
                    0, () -> agent.join(radio.isBorder() ? options.coordinator().toString() : "", ""));
            return;
        }
        Address bound;
        try {
            bound = port.listen(options.listen(), agent);
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage() + " Is another agent running? Change \"listen\".", e);
        }
        boolean anyHost = bound.resolve().getAddress().isAnyLocalAddress();
        Address own = options.advertise != null ? options.advertise : anyHost ? new Address("", bound.port()) : bound;
        clock.after(0, () -> agent.join(options.coordinator().toString(), own.toString()));
    }
}
