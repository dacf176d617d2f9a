package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.Identity;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.report.WarningLog;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.Sensor;
import io.meanmesh.simulator.packets.PacketLog;
import io.meanmesh.simulator.packets.StartupMeter;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Dialer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a {@link World} builds a cluster from, and where its results go. */
public final class RunContext {
    /** A large network's sensors do not fit the processor's cache, so each is best read several times in a row. */
    private static final int READ_AHEAD = 128;

    private final RunSetup setup;
    private final PluginRegistry plugins;

    /** For each sensed quantity. */
    private final List<Signals> signals;

    // For each quantity that is shown.
    private final List<Truth> truths;
    private final List<List<BlockOutcome>> blocks = new ArrayList<>();

    private final Telemetry telemetry;

    private final StartupMeter startup;
    private final PacketLog packets;
    private final WarningLog warnings = new WarningLog();
    private final CompletableFuture<Traffic> completion = new CompletableFuture<>();

    /** An operator may change the protocol or the target. */
    private volatile RunSetup latest;

    private volatile long begunUpTo;
    private boolean faultFree;
    private @Nullable String lateness;

    private long frames;
    private UnaryOperator<Traffic> recount = UnaryOperator.identity();
    private final Map<String, String> units = new HashMap<>();

    RunContext(RunSetup setup, Signals signals, Observer observer, Telemetry extra) {
        this.setup = setup;
        latest = setup;
        plugins = PluginRegistry.INSTALLED.with(setup.protocol(), setup.method().codec());
        this.signals =
                setup.quantities().sensed().stream().map(signals::quantity).toList();
        truths = setup.quantities().shown().stream()
                .map(quantity -> new Truth(setup, quantity.aggregate()))
                .toList();
        truths.forEach(truth -> blocks.add(setup.blocks() == Integer.MAX_VALUE ? new BlockLog() : new ArrayList<>()));
        startup = new StartupMeter(setup);
        packets = new PacketLog(setup, startup, observer.packets().orElse(null));
        Telemetry watchers = Telemetry.all(List.of(extra, observer));
        telemetry = Telemetry.all(List.of(new LiveWaves(truths.get(0), watchers), watchers, startup, new Telemetry() {
            @Override
            public void begun(BlockSlot slot, RunSetup current, List<String> members) {
                latest = current;
                begunUpTo = slot.endTick();
            }

            @Override
            public void block(BlockResult result) {
                List<ScoredQuantity> parts = new ArrayList<>();
                for (QuantityResult part : result.quantities()) {
                    ScoredQuantity scored = truths.get(parts.size()).score(result, part);
                    blocks.get(parts.size()).add(BlockOutcome.of(result, scored));
                    parts.add(scored);
                }
                observer.block(new ScoredBlock(result, parts));
            }

            @Override
            public void unit(String sensed, String found) {
                units.put(sensed, found);
            }

            @Override
            public void warning(Warning warning, boolean active) {
                warnings.update(warning, active);
            }

            @Override
            public void finished(Traffic traffic) {
                completion.complete(traffic);
            }

            @Override
            public void failed(RuntimeException cause) {
                completion.completeExceptionally(
                        cause instanceof BadSettingException
                                ? cause
                                : PluginFailure.thrownBy(latest, cause)
                                        .map(RuntimeException.class::cast)
                                        .orElse(cause));
            }
        }));
    }

    public RunSetup setup() {
        return setup;
    }

    /** A node's sensor for each sensed quantity. Ask once for each node. */
    public List<Sensor> sensors(int node) {
        return List.of(signals.stream().map(quantity -> quantity.sensor(node)).toArray(Sensor[]::new));
    }

    public List<String> units(int node) {
        return List.of(signals.stream().map(quantity -> quantity.unit(node)).toArray(String[]::new));
    }

    /** Reads a node's sensors when its agent asks. Ask once for each node. */
    public SampleSource onDemand(int node) {
        return new OnDemandSamples(sensors(node), units(node), signals.get(0).mayReadAhead() ? READ_AHEAD : 1)
                .at(this::instant);
    }

    /** When a tick of the current block is; see {@link Signals#instant}. */
    public long instant(long tick) {
        return signals.get(0).instant(tick);
    }

    /** For the node's agent. */
    public EstimateListener listener(int node) {
        return truths.get(0).listener(node, truths, this::agentFailed);
    }

    /** From now on, any failure of an agent under a live plan ends the run, and not only a plug-in's. */
    public void expectNoFaults() {
        faultFree = true;
    }

    /** Gives the reason for a missed target, where the world knows that its links are too slow for a live plan. */
    public void setLateness(String reason) {
        lateness = reason;
    }

    /** In lock step the coordinator hears of it, and decides. */
    private void agentFailed(Throwable cause) {
        RunSetup current = latest;
        if (faultFree && current.isLive()) {
            completion.completeExceptionally(PluginFailure.of(current, cause));
        } else {
            PluginFailure.thrownBy(current, cause).ifPresent(completion::completeExceptionally);
        }
    }

    /** For the coordinator. */
    public Telemetry telemetry() {
        return telemetry;
    }

    /** For a simulated world's frames. */
    public PacketLog packets() {
        return packets;
    }

    /** For the frames of a world that has real links. */
    public StartupMeter startup() {
        return startup;
    }

    /** The tick after the last of the latest block that has begun. */
    long begunUpTo() {
        return begunUpTo;
    }

    /** Completes when the coordinator is done. Complete it exceptionally if the world itself fails. */
    public CompletableFuture<Traffic> completion() {
        return completion;
    }

    /** Takes the world's count of the frames on all links. */
    public void setFrames(long counted) {
        frames = counted;
    }

    /** Has the world correct the run's traffic, where it has counted better than the coordinator can. */
    public void recount(UnaryOperator<Traffic> correction) {
        recount = correction;
    }

    /** A coordinator with no timers, for which any fault ends the run. */
    Coordinator faultFreeCoordinator() {
        return new Coordinator(RunConfig.of(setup), telemetry, Clock.NONE, Timing.NONE, Journal.NONE);
    }

    Agent faultFreeAgent(int node, Dialer dialer, int maxLinks) {
        return agent(node, onDemand(node), Environment.faultFree(dialer, maxLinks), 0);
    }

    /**
     * A new agent for the node.
     *
     * @param averagesBytes how much of its latest live averages it holds, for a coordinator that has missed them
     */
    public Agent agent(int node, SampleSource samples, Environment environment, long averagesBytes) {
        return new Agent(
                new Identity(setup.names().get(node), setup.zoneOf(node)),
                samples,
                listener(node),
                environment,
                plugins,
                LiveStorage.inMemory(averagesBytes));
    }

    Outcome outcome() {
        Traffic traffic = recount.apply(completion.join().withFrames(frames));
        List<QuantityOutcome> quantities = new ArrayList<>();
        for (List<BlockOutcome> own : blocks) {
            Quantity quantity = latest.quantities().get(quantities.size());
            String unit = units.getOrDefault(quantity.sensed(), "");
            quantities.add(new QuantityOutcome(latest, quantity, unit, Collections.unmodifiableList(own), lateness));
        }
        return new Outcome(latest, quantities, traffic, startup.total(), warnings);
    }
}
