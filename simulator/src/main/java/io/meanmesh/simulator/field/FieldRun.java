package io.meanmesh.simulator.field;

import com.google.protobuf.Message;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checks;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.simulator.RunContext;
import io.meanmesh.simulator.RunFailedException;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.simulator.time.VirtualClock;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One run with radios or faults. It steps through the events, and shows the referee each block before passing it on.
 */
final class FieldRun implements FaultInjector.HostControl, Telemetry {
    /**
     * So many timeouts after the last fault, the longest link quarantine (60) is over, and all nodes have reconnected.
     */
    private static final int RECOVERY_TIMEOUTS = 80;

    private final RunContext context;
    private final RunSetup setup;
    private final Conditions conditions;
    private final Timing timing;
    private final EventQueue events = new EventQueue();
    private final List<Host> hosts = new ArrayList<>();
    private final TrafficMeter meter;
    private final Referees referees;
    private final FaultInjector faults;
    private final Operator operator;
    private final ProcessLauncher launcher;

    /** Null where links are connections. */
    private final @Nullable SharedChannel channel;

    /** Null unless a fault touches the coordinator. */
    private final @Nullable OutputCheck output;

    private final DoubleSummaryStatistics secondsToConverge = new DoubleSummaryStatistics();
    private final long blockNanos;
    private final long onDemandInterval;

    /** Blocks that are read on demand follow each other at once. Boards would have waited so long for samples. */
    private double skippedSeconds;

    private Traffic counted = Traffic.NONE;
    private long block = -1;

    /** Under a live plan: the last block that any node has closed. */
    private long heldBlock = -1;

    private long begunAt;
    private long progressAt;
    private int faultFreeAttempts;
    private boolean done;

    /** Set while the operator stops the coordinator, which does not end the run. */
    private boolean stopping;

    private String lastProblem = "";

    FieldRun(RunContext context, Conditions conditions, long onDemandInterval) {
        this.onDemandInterval = onDemandInterval;
        this.context = context;
        this.conditions = conditions;
        setup = context.setup();
        timing = conditions.timing(setup);

        SplitMix random = new SplitMix(SplitMix.derive(setup.method().seed(), 'r'));
        for (int host = 0; host <= setup.nodes(); host++) {
            hosts.add(new Host(host, events, random));
        }
        List<Fault> script = new ArrayList<>(conditions.faults());
        script.addAll(RandomFaults.draw(setup, timing, conditions));
        meter = new TrafficMeter(
                setup.nodes(), setup.isLive(), conditions.datagrams() != null, context.packets(), this::seconds);

        faults = new FaultInjector(script, events, random, timing.timeout(), this);
        blockNanos = faults.editedIntervals().reduce(timing.interval(), Math::max)
                * Math.min(setup.blockLength(), setup.samples());
        referees = new Referees(setup, conditions, meter, faults, events);
        output = faults.willTouch(setup.nodes()) ? new OutputCheck(setup, hosts.get(setup.nodes()).outputDisk) : null;
        operator = new Operator(setup, timing, hosts.get(setup.nodes()).disk);
        channel = conditions.datagrams() == null
                ? null
                : new SharedChannel(
                        setup,
                        conditions,
                        new VirtualClock(events, events::after),
                        new ChannelFaults(faults, hosts, events, random),
                        context.packets());
        launcher = new ProcessLauncher(
                context,
                conditions,
                events,
                new RadioNetwork(
                        conditions,
                        new Routes(setup.graph(), hosts, faults, conditions),
                        hosts,
                        events,
                        random,
                        faults,
                        meter),
                channel,
                meter,
                referees,
                operator,
                faults.editedIntervals().findAny().isEmpty(),
                this::blockHeld);
    }

    FieldReport run(BooleanSupplier interrupted) {
        hosts.forEach(this::restart);
        if (setup.isLive()) {
            faults.blockBegun(0);
        }
        while (!done && !context.completion().isDone()) {
            if (interrupted.getAsBoolean()) {
                done = true;
            } else if (heldBlock == setup.blocks() - 1 && faults.hasPermanentFault() && stuck()) {
                finishUnrecorded();
            } else if (!events.step() || stuck()) {
                throw new RunFailedException(
                        "Block " + secondsToConverge.getCount() + " cannot be finished in this field."
                                + (lastProblem.isEmpty() ? " The coordinator hears no agent." : " " + lastProblem));
            }
        }
        double seconds = seconds();
        List<FieldReport.Incident> incidents = faults.incidents();
        double[] powered = hosts.stream()
                .mapToDouble(host -> host.poweredSeconds() + skippedSeconds)
                .toArray();
        // The last frames still cost their airtime.
        hosts.stream()
                .map(host -> host.instance)
                .filter(Objects::nonNull)
                .forEach(instance -> instance.endpoint = null);
        if (channel != null) {
            finish(channel::onAir);
            return channel.report(node -> powered[node], incidents, referees.liveChecks());
        }
        long drained = events.now() + timing.timeout();
        while (hosts.stream().anyMatch(host -> host.radioFreeAt >= events.now()) && events.now() < drained) {
            events.step();
        }
        finish(UnaryOperator.identity());
        return report(seconds, powered, incidents);
    }

    /** @param onAir adds what the meter has not seen */
    private void finish(UnaryOperator<Traffic> onAir) {
        context.packets().finish();
        Traffic traffic = onAir.apply(new Traffic(
                counted.rounds(),
                counted.messages(),
                meter.descriptionBits,
                meter.peerAirBits,
                meter.controlAirBits,
                meter.largestMessageBits,
                meter.frames));
        context.setFrames(traffic.frames());
        context.telemetry().finished(traffic);
    }

    /** Since the run's start. */
    private double seconds() {
        return events.now() / 1e9 + skippedSeconds;
    }

    private boolean stuck() {
        return events.now() - Math.max(progressAt, faults.faultFreeFrom())
                        > (setup.isLive() ? 8.0 * timing.liveHeartbeat(setup.blockLength()) : 0)
                                + 6.0 * blockNanos
                                + 3.0 * RECOVERY_TIMEOUTS * timing.timeout()
                || faultFreeAttempts > 100 + 4 * setup.nodes()
                || events.now() >= EventQueue.END;
    }

    private FieldReport report(double seconds, double[] powered, List<FieldReport.Incident> incidents) {
        RadioModel radio = conditions.radio();
        return new FieldReport(
                radio,
                conditions.power().listeningShare(),
                seconds,
                setup.isLive() ? Double.NaN : secondsToConverge.getAverage(),
                setup.isLive() ? Double.NaN : secondsToConverge.getMax(),
                meter.airSeconds,
                meter.packets,
                meter.retries,
                meter.retryBits,
                hosts.subList(0, setup.nodes()).stream()
                        .map(host -> conditions
                                .power()
                                .node(
                                        setup.names().get(host.number),
                                        radio,
                                        host.sendSeconds,
                                        host.receiveSeconds,
                                        powered[host.number]))
                        .toList(),
                incidents,
                setup.isLive() ? referees.liveChecks() : null,
                null);
    }

    @Override
    public Host get(int number) {
        return hosts.get(number);
    }

    @Override
    public void kill(Host host, boolean tell) {
        Host.Instance instance = host.instance;
        if (instance != null) {
            host.instance = null;
            referees.crashed(host.number, launcher.unflushedFrom());
            instance.linkEnds.stream().filter(end -> tell).forEach(Host.OpenLink::abort);
        }
    }

    @Override
    public void stopCoordinator() {
        stopping = true;
        coordinator().ifPresent(Coordinator::leave);
        stopping = false;
        kill(get(setup.nodes()), true);
    }

    @Override
    public void reloadSettings() {
        coordinator().ifPresent(running -> running.change(operator.config()));
    }

    @Override
    public void restoreState(Fault fault) {
        operator.restoreState(fault);
        referees.lockStep(0).stateRestored();
    }

    private Optional<Coordinator> coordinator() {
        return Optional.ofNullable(get(setup.nodes()).instance).map(instance -> (Coordinator) instance.endpoint);
    }

    @Override
    public Operator operator() {
        return operator;
    }

    @Override
    public void restart(Host host) {
        if (!done) {
            launcher.start(host, this, output);
        }
    }

    @Override
    public void markDiskUnreliable(Host host) {
        referees.markDiskUnreliable(host.number);
    }

    @Override
    public void begun(BlockSlot slot, RunSetup current, List<String> members) {
        if (setup.isLive()) {
            context.telemetry().begun(slot, current, members);
            return;
        }
        if (slot.index() > block) {
            block = slot.index();
            begunAt = events.now();
            faultFreeAttempts = 0;
            if (!timing.hasGrid()) {
                skippedSeconds = Math.max(skippedSeconds, slot.endTick() * (onDemandInterval / 1e9) - begunAt / 1e9);
            }
        }
        faultFreeAttempts += events.now() > faults.faultFreeFrom() ? 1 : 0;
        progressAt = events.now();
        faults.blockBegun(block);
        context.telemetry().begun(slot, current, members);
    }

    @Override
    public void wave(long index, long rounds, List<Message> messages, double auditedDistortion) {
        progressAt = events.now();
        context.telemetry().wave(index, rounds, messages, auditedDistortion);
    }

    /** Under a live plan, a fault's block is one of the nodes' own, and not a stretch. */
    private void blockHeld(long index) {
        if (index > heldBlock) {
            heldBlock = index;
            progressAt = events.now();
            faults.blockStored();
            faults.blockBegun(index + 1);
            referees.checkRecovery(Math.min(setup.samples(), (index + 1) * setup.blockLength()) - 1);
        }
    }

    /** The nodes are done, and the coordinator is gone for good. Their estimates still count. */
    private void finishUnrecorded() {
        Referee referee = referees.lockStep(0);
        for (long tick = referee.nextTick(); tick < setup.samples(); tick = referee.nextTick()) {
            int length = (int)
                    (Math.min(setup.samples(), (tick / BlockResult.MAX_STRETCH + 1) * BlockResult.MAX_STRETCH) - tick);
            BlockSlot slot = new BlockSlot(referee.stretches(), tick, length, 0, timing.interval());
            List<QuantityResult> none = setup.quantities().shown().stream()
                    .map(quantity -> QuantityResult.empty(quantity, null))
                    .toList();
            BlockResult empty =
                    new BlockResult(slot, BlockSettings.of(setup, setup.nodes()), List.of(), 1, Traffic.NONE, none);
            referee.stretch(empty);
            context.telemetry().block(empty);
        }
        done = true;
    }

    @Override
    public void current(BlockResult result) {
        progressAt = events.now();
        referees.published();
        context.telemetry().current(result);
    }

    @Override
    public void block(BlockResult result) {
        launcher.stored(result);
        if (setup.isLive()) {
            referees.stretch(result);
            counted = counted.plus(result.traffic());
            context.telemetry().block(result);
            return;
        }

        boolean recovered = !faults.hasPermanentFault()
                && !conditions.linksMayFail(setup.graph())
                && begunAt - faults.faultFreeFrom() > 1.2 * blockNanos + (double) RECOVERY_TIMEOUTS * timing.timeout();
        referees.block(result, recovered, launcher.gridWasReanchored());
        counted = counted.plus(result.traffic());
        secondsToConverge.accept((events.now() - begunAt) / 1e9);
        progressAt = events.now();
        faults.blockStored();
        context.telemetry().block(result);
    }

    @Override
    public void event(Event event) {
        if (event.kind() == Event.Kind.JOINED) {
            referees.joined(event.node(), events.now());
        }
        if (event.kind() == Event.Kind.PLAN) {
            referees.planChanged(events.now());
        }
        if (event.kind() != Event.Kind.JOINED && event.kind() != Event.Kind.REDO) {
            lastProblem = event.text();
        }

        context.telemetry().event(event);
    }

    @Override
    public void warning(Warning warning, boolean active) {
        if (warning.kind() == Event.Kind.UNIT
                || (warning.kind() == Event.Kind.OUTLIER && setup.checks().outliers() == Checks.Outliers.EXCLUDE)) {
            referees.mayBeExcluded(warning.node(), warning.sensed());
        }
        context.telemetry().warning(warning, active);
    }

    @Override
    public void unit(String sensed, String unit) {
        context.telemetry().unit(sensed, unit);
    }

    /**
     * The coordinator's total is not passed on: it knows nothing of headers, retries or traffic before its restarts.
     */
    @Override
    public void finished(Traffic traffic) {
        if (!stopping) {
            referees.lockStep(0).finished(traffic);
            if (output != null) {
                output.finished(referees.lockStep(0).nextTick(), faults.spans(), events.now());
            }
            done = true;
        }
    }

    @Override
    public void failed(RuntimeException cause) {
        context.telemetry().failed(cause);
    }
}
