package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.RunContext;
import io.meanmesh.simulator.RunFailedException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;

/** One run in the field: it turns the wheel of time, and stands between the coordinator and those who listen to it. */
final class FieldRun implements FaultInjector.Hosts, Telemetry {
    /** In patiences: by then the longest cut of an edge is over, and its nodes have called again. */
    private static final int SETTLING = 80;

    private final RunContext stage;
    private final RunPlan plan;
    private final Conditions conditions;
    private final Timing timing;
    private final EventQueue time = new EventQueue();
    private final List<Host> hosts = new ArrayList<>();
    private final TrafficMeter meter;
    private final Referee referee;
    private final FaultInjector mischief;
    private final ProcessLauncher firmware;
    private final DoubleSummaryStatistics converging = new DoubleSummaryStatistics();
    private final long period;
    private Traffic counted = Traffic.NONE;
    private long block = -1;
    private long begunAt;
    private long progressAt;
    private int calmAttempts;
    private boolean done;
    private String lastTrouble = "";

    FieldRun(RunContext stage, Conditions conditions) {
        this.stage = stage;
        this.conditions = conditions;
        plan = stage.plan();
        timing = conditions.timing(plan);
        period = timing.interval() * plan.length(0);
        SplitMix random = new SplitMix(SplitMix.derive(plan.method().seed(), 'r'));
        for (int host = 0; host <= plan.nodes(); host++) {
            hosts.add(new Host(host, time, random));
        }
        List<Fault> faults = new ArrayList<>(conditions.faults());
        faults.addAll(conditions.randomFaults() ? RandomFaults.draw(plan, timing) : List.of());
        meter = new TrafficMeter(plan.nodes());
        referee = new Referee(plan, meter);
        mischief = new FaultInjector(faults, time, random, timing.patience(), this);
        firmware = new ProcessLauncher(
                stage,
                conditions,
                time,
                new RadioNetwork(conditions, hosts, time, random, mischief, meter),
                meter,
                referee);
    }

    FieldReport run(BooleanSupplier interrupted) {
        hosts.forEach(this::revive);
        while (!done && !stage.over().isDone()) {
            if (interrupted.getAsBoolean()) {
                done = true;
            } else if (!time.step() || stuck()) {
                throw new RunFailedException("Block " + converging.getCount() + " cannot be finished in this field."
                        + (lastTrouble.isEmpty() ? " The coordinator hears no agent." : " " + lastTrouble));
            }
        }
        double seconds = time.now() / 1e9;
        List<FieldReport.Incident> incidents = mischief.incidents();
        // The last frames still cost their airtime.
        hosts.stream().map(host -> host.life).filter(Objects::nonNull).forEach(life -> life.endpoint = null);
        long drained = time.now() + timing.patience();
        while (hosts.stream().anyMatch(host -> host.radioFreeAt >= time.now()) && time.now() < drained) {
            time.step();
        }
        stage.telemetry()
                .finished(new Traffic(
                        counted.rounds(),
                        counted.messages(),
                        meter.descriptionBits,
                        meter.peerAirBits,
                        meter.controlAirBits,
                        meter.largestMessageBits));
        return report(seconds, incidents);
    }

    private boolean stuck() {
        return time.now() - Math.max(progressAt, mischief.calmFrom())
                        > 6.0 * period + 3.0 * SETTLING * timing.patience()
                || calmAttempts > 100 + 4 * plan.nodes()
                || time.now() >= EventQueue.END;
    }

    private FieldReport report(double seconds, List<FieldReport.Incident> incidents) {
        Radio radio = conditions.radio();
        return new FieldReport(
                radio,
                seconds,
                converging.getAverage(),
                converging.getMax(),
                meter.airSeconds,
                meter.packets,
                meter.retries,
                meter.retryBits,
                hosts.subList(0, plan.nodes()).stream()
                        .map(host -> new FieldReport.Node(
                                plan.names().get(host.number),
                                host.sendSeconds,
                                host.hearSeconds,
                                host.sendSeconds * radio.sendWatts() + host.hearSeconds * radio.hearWatts()))
                        .toList(),
                incidents);
    }

    @Override
    public Host get(int number) {
        return hosts.get(number);
    }

    @Override
    public void kill(Host host, boolean tell) {
        Host.Life life = host.life;
        if (life != null) {
            host.life = null;
            referee.crashed(host.number, firmware.unflushedFrom());
            life.ends.stream().filter(end -> tell).forEach(RadioNetwork.End::abort);
        }
    }

    @Override
    public void revive(Host host) {
        if (!done) {
            firmware.start(host, this);
        }
    }

    @Override
    public void distrust(Host host) {
        referee.distrust(host.number);
    }

    @Override
    public void begun(BlockSlot slot, RunPlan current, List<String> members) {
        if (slot.index() > block) {
            block = slot.index();
            begunAt = time.now();
            calmAttempts = 0;
        }
        calmAttempts += time.now() > mischief.calmFrom() ? 1 : 0;
        progressAt = time.now();
        mischief.blockBegun(block);
        stage.telemetry().begun(slot, current, members);
    }

    @Override
    public void wave(long index, long rounds, List<Message> messages, double auditedDistortion) {
        progressAt = time.now();
        stage.telemetry().wave(index, rounds, messages, auditedDistortion);
    }

    @Override
    public void block(BlockResult result) {
        // Where packets are lost by distance or by heavy chance, links may fail with no fault to blame.
        boolean calm = !mischief.lasting()
                && conditions.loss() <= 0.3
                && (conditions.places().isEmpty() || conditions.radio().equals(Radio.PLAIN))
                && begunAt - mischief.calmFrom() > 1.2 * period + (double) SETTLING * timing.patience();
        referee.block(result, calm, firmware.regridded());
        counted = counted.plus(result.traffic());
        converging.accept((time.now() - begunAt) / 1e9);
        progressAt = time.now();
        mischief.blockStored();
        stage.telemetry().block(result);
    }

    @Override
    public void event(Event event) {
        if (event.kind() != Event.Kind.JOINED && event.kind() != Event.Kind.REDO) {
            lastTrouble = event.text();
        }
        stage.telemetry().event(event);
    }

    /** The coordinator's total is not passed on: it knows nothing of headers, retries or its earlier lives. */
    @Override
    public void finished(Traffic traffic) {
        referee.finished(traffic);
        done = true;
    }

    @Override
    public void failed(RuntimeException cause) {
        stage.telemetry().failed(cause);
    }
}
