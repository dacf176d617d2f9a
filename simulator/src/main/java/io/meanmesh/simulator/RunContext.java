package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.Environment;
import io.meanmesh.agent.EstimateListener;
import io.meanmesh.agent.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.report.WarningLog;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.Sensor;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.Dialer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a {@link World} builds a cluster from, and where its results go. */
public final class RunContext {
    private final RunPlan plan;
    private final Signals signals;
    private final Truth truth;
    private final Telemetry telemetry;
    private final List<Outcome.Block> blocks = new ArrayList<>();
    private final WarningLog warnings = new WarningLog();
    private final CompletableFuture<Traffic> completion = new CompletableFuture<>();

    /** An operator may change the protocol or the target. */
    private RunPlan latest;

    private long frames;
    private String unit;

    RunContext(RunPlan plan, Signals signals, Observer observer, Telemetry extra) {
        this.plan = plan;
        latest = plan;
        this.signals = signals;
        unit = signals.unit();
        truth = new Truth(plan);
        Telemetry watchers = Telemetry.all(List.of(extra, observer));
        telemetry = Telemetry.all(List.of(watchers, new Telemetry() {
            @Override
            public void begun(BlockSlot slot, RunPlan current, List<String> members) {
                latest = current;
            }

            /** Under a live plan no correction passes the coordinator. Here they are seen at their senders. */
            @Override
            public void current(BlockResult result) {
                List<Message> corrections = truth.takeCorrections();
                if (!corrections.isEmpty()) {
                    watchers.wave(result.index(), result.slot().endTick(), corrections, result.auditedDistortion());
                }
            }

            @Override
            public void block(BlockResult result) {
                ScoredBlock scored = truth.score(result);
                blocks.add(Outcome.Block.of(scored));
                observer.block(scored);
            }

            @Override
            public void unit(String found) {
                unit = found;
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
                completion.completeExceptionally(cause);
            }
        }));
    }

    public RunPlan plan() {
        return plan;
    }

    /** Ask once for each node. */
    public Sensor sensor(int node) {
        return signals.sensor(node);
    }

    public String unit(int node) {
        return signals.unit(node);
    }

    /** For the node's agent. */
    public EstimateListener listener(int node) {
        return truth.of(node);
    }

    /** For the coordinator. */
    public Telemetry telemetry() {
        return telemetry;
    }

    /** Completes when the coordinator is done. Complete it exceptionally if the world itself fails. */
    public CompletableFuture<Traffic> completion() {
        return completion;
    }

    /** Takes the world's count of the frames on all links. */
    public void setFrames(long counted) {
        frames = counted;
    }

    /** A coordinator with no timers, for which any fault ends the run. */
    Coordinator faultFreeCoordinator() {
        return new Coordinator(RunConfig.of(plan), telemetry, Clock.NONE, Timing.NONE, Journal.NONE);
    }

    Agent faultFreeAgent(int node, Dialer dialer, int maxLinks) {
        return agent(node, SampleSource.onDemand(sensor(node), unit(node)), Environment.faultFree(dialer, maxLinks), 0);
    }

    /** @param averagesBytes how much of its latest live averages it holds, for a coordinator that has missed them */
    Agent agent(int node, SampleSource samples, Environment environment, long averagesBytes) {
        return new Agent(
                plan.names().get(node),
                samples,
                listener(node),
                environment,
                PluginRegistry.INSTALLED.with(plan.protocol(), plan.method().codec()),
                LiveStorage.inMemory(averagesBytes));
    }

    Outcome outcome() {
        Traffic traffic = completion.join();
        return new Outcome(latest, List.copyOf(blocks), traffic.withFrames(frames), unit, warnings);
    }
}
