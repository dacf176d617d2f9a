package io.meanmesh.simulator.field;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.Identity;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.sampling.Sampler;
import io.meanmesh.agent.sampling.SensorSpools;
import io.meanmesh.agent.sampling.Spool;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.simulator.RunContext;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.datagram.RadioSetup;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.helpers.NOPLogger;

/** Starts the shipped agent and coordinator on the field's hosts, and starts them again after a crash. */
final class ProcessLauncher {
    private static final long FLUSH_NANOS = Sampler.DEFAULT_FLUSH.toNanos();

    private final RunContext context;
    private final Conditions conditions;
    private final Timing timing;
    private final EventQueue events;
    private final RadioNetwork network;
    private final @Nullable SharedChannel channel;
    private final TrafficMeter meter;
    private final Referees referees;
    private final LongConsumer onBlockHeld;
    private final List<List<Sensor>> sensors;
    private final Map<List<Long>, Boolean> deadBlocks = new HashMap<>();
    private final Operator operator;

    /** For each node, the run that its present process samples for. */
    private final Map<Integer, LongSupplier> runs = new HashMap<>();

    /** The runs in which any node has started a plan. */
    private final Set<Long> plannedRuns = new HashSet<>();

    /** Whether samplers may stop after the run's last tick. Under a new interval they may have to sample it again. */
    private final boolean samplersStop;

    private Journal journal = Journal.NONE;

    /** By an earlier journal, which a restored state may have forgotten. */
    private boolean wasReanchored;

    /** The last block that a coordinator has stored, in a record that lies outside its state. */
    private @Nullable BlockResult lastStored;

    ProcessLauncher(
            RunContext context,
            Conditions conditions,
            EventQueue events,
            RadioNetwork network,
            @Nullable SharedChannel channel,
            TrafficMeter meter,
            Referees referees,
            Operator operator,
            boolean samplersStop,
            LongConsumer onBlockHeld) {
        this.operator = operator;
        this.samplersStop = samplersStop;

        this.onBlockHeld = onBlockHeld;
        this.context = context;
        this.conditions = conditions;
        timing = conditions.timing(context.setup());
        this.events = events;
        this.network = network;
        this.channel = channel;
        this.meter = meter;
        this.referees = referees;
        sensors = IntStream.range(0, context.setup().nodes())
                .mapToObj(context::sensors)
                .toList();
    }

    /** Samples since this time may be lost in a crash: one flush period, on a clock that may be slow. */
    long unflushedFrom() {
        return events.now() - FLUSH_NANOS - FLUSH_NANOS / 100;
    }

    boolean gridWasReanchored() {
        return wasReanchored
                || journal.resumed()
                        .filter(checkpoint -> checkpoint.anchorTick() > 0)
                        .isPresent();
    }

    void stored(BlockResult block) {
        lastStored = block;
    }

    /** @param output null to have the coordinator write no file */
    void start(Host host, Telemetry telemetry, @Nullable OutputCheck output) {
        Host.Instance instance = host.boot();
        try {
            if (host.number == context.setup().nodes()) {
                wasReanchored = gridWasReanchored();
                referees.coordinatorStarted(events.now());
                journal = timing.interval() > 0 ? journal(host) : Journal.NONE;
                Coordinator coordinator = new Coordinator(
                        operator.config(),
                        output == null
                                ? telemetry
                                : Telemetry.all(List.of(output.open(host.disk, instance), telemetry)),
                        instance,
                        operator.timing(),
                        journal);
                if (channel != null) {
                    coordinator.signWith(Datagrams::signature);
                }
                instance.endpoint = coordinator;
                coordinator.start();
            } else {
                LiveStorage storage = LiveStorage.open(host.disk, Spool.DEFAULT_BYTES, NOPLogger.NOP_LOGGER);
                Agent agent = new Agent(
                        new Identity(
                                context.setup().names().get(host.number),
                                context.setup().zoneOf(host.number)),
                        timing.interval() > 0 ? sampler(instance, storage) : onDemand(host),
                        listener(host.number, 0),
                        new Environment(
                                network.dialer(instance),
                                instance,
                                Environment.DEFAULT_MAX_LINKS,
                                timing.timeout(),
                                NOPLogger.NOP_LOGGER,
                                channel == null ? null : radio(channel, instance)),
                        PluginRegistry.INSTALLED,
                        storage);
                instance.endpoint = agent;
                agent.join(RadioNetwork.address(context.setup().nodes()), RadioNetwork.address(host.number));
            }
        } catch (IOException e) {
            throw new Referee.Violation("a restart could not read its disk: " + e.getMessage());
        }
    }

    private RadioSetup radio(SharedChannel shared, Host.Instance instance) {
        Host host = instance.host();
        return Datagrams.setup(
                shared.attach(host.number, instance::alive),
                host.number,
                SplitMix.derive(context.setup().method().seed(), host.number, instance.nanos()),
                host.disk,
                conditions.gateway().orElseThrow() == host.number);
    }

    private Journal journal(Host host) throws IOException {
        DiskJournal opened = new DiskJournal(host.disk);
        Optional.ofNullable(lastStored).ifPresent(opened::skipPast);
        return opened;
    }

    private SampleSource onDemand(Host host) {
        return new OnDemandSamples(
                        sensed().<Sensor>mapToObj(sensed -> tick -> read(host, sensed, tick))
                                .toList(),
                        context.units(host.number))
                .at(context::instant);
    }

    private IntStream sensed() {
        return IntStream.range(0, context.setup().quantities().sensed().size());
    }

    private String name(int sensed) {
        return context.setup().quantities().sensed().get(sensed);
    }

    private double read(Host host, int sensed, long tick) {
        int node = host.number;
        double reading = sensors.get(node).get(sensed).read(tick);
        double value = host.wildReadingDue ? Fault.WILD_VALUE : reading;
        host.wildReadingDue = false;
        // A block waits one timeout for its last sample. A read that was held up goes on a timer's step after the hang.
        boolean isOverdue = host.hangEndedAt - host.hungAt > timing.timeout() && events.now() - host.hangEndedAt <= 1;
        referees.sampled(node, name(sensed), tick, value, events.now(), isOverdue);
        return value;
    }

    private SampleSource sampler(Host.Instance instance, LiveStorage storage) throws IOException {
        Host host = instance.host();
        // It stops once the last sample is on the disk: over a slow radio, the averaging may go on for months.
        AtomicLong stopAt = new AtomicLong(Long.MAX_VALUE);
        Clock clock = instance.withTimers((nanos, task) -> {
            if (events.now() < stopAt.get()) {
                instance.after(nanos, task);
            }
        });
        host.afterHang.clear();
        List<NamedInstrument> instruments = sensed().mapToObj(
                        sensed -> new NamedInstrument(name(sensed), sensed == 0, instrument(host, sensed, stopAt)))
                .toList();
        Sampler sampler = new Sampler(
                new SensorSpools(instruments, host.disk, Spool.DEFAULT_BYTES, NOPLogger.NOP_LOGGER),
                conditions.recorded(),
                clock.withTimers((nanos, task) -> host.afterUnlessHung(clock, nanos, task)),
                NOPLogger.NOP_LOGGER);
        sampler.flushEvery(FLUSH_NANOS, storage, clock);
        HangCheck checked = new HangCheck(sampler, host, events);
        runs.put(host.number, () -> checked.grid().getRun());
        return checked;
    }

    private Instrument instrument(Host host, int sensed, AtomicLong stopAt) {
        return new Instrument() {
            @Override
            public Measurement measure(long tick) {
                if (tick >= context.setup().samples()) {
                    if (samplersStop) {
                        stopAt.accumulateAndGet(events.now() + 2 * FLUSH_NANOS, Math::min);
                    }
                    return new Measurement.Value(0);
                }
                return dead(host, tick)
                        ? new Measurement.Missing(Reason.NO_DEVICE, "The sensor does not answer.")
                        : Sampler.measurement(read(host, sensed, tick));
            }

            @Override
            public String unit() {
                return context.units(host.number).get(sensed);
            }

            @Override
            public void close() {}
        };
    }

    /** Random faults silence whole blocks of a file, so that the file alone tells what each average should be. */
    private boolean dead(Host host, long tick) {
        boolean now = host.sensorFaults > 0;
        return (conditions.recorded() && conditions.drawn() != Conditions.Drawn.NONE)
                ? deadBlocks.computeIfAbsent(
                        List.of((long) host.number, tick / context.setup().blockLength()), block -> now)
                : now;
    }

    /** A node that is out of reach when the interval changes goes on with the run that has ended. */
    private boolean isOnPresentRun(int node) {
        return journal.resumed()
                .map(Checkpoint::run)
                .equals(Optional.ofNullable(runs.get(node)).map(LongSupplier::getAsLong));
    }

    private void noteRun(int node) {
        if (isOnPresentRun(node)
                && plannedRuns.add(journal.resumed().orElseThrow().run())
                && plannedRuns.size() > 1) {
            referees.gridChanged();
        }
    }

    /** Lets the meter and the referee see a node's blocks. */
    private EstimateListener listener(int node, int quantity) {
        EstimateListener scorer = context.listener(node).of(context.setup().quantities(), quantity);
        Referee referee = referees.lockStep(quantity);
        LiveReferee liveReferee = referees.live(quantity);
        int lastLearnt = Arrays.stream(
                        context.setup().quantities().learntIn(context.setup().zoneOf(node)))
                .max()
                .orElse(-1);
        return new EstimateListener() {
            @Override
            public EstimateListener of(Quantities quantities, int other) {
                return listener(node, other);
            }

            @Override
            public void begun(long firstTick) {
                meter.blockBegun(node, firstTick);
            }

            @Override
            public void closed(Result result) {
                referee.closed(node, result);
                scorer.closed(result);
            }

            @Override
            public void committed(Result result) {
                referee.committed(node, result);
            }

            @Override
            public void held(long firstTick, double[] readings, double[] estimate, Attendance attendance) {
                scorer.held(firstTick, readings, estimate, attendance);
                if (isOnPresentRun(node)) {
                    liveReferee.held(node, firstTick, estimate, attendance);
                }
                if (quantity == lastLearnt) {
                    onBlockHeld.accept(firstTick / context.setup().blockLength());
                }
            }

            @Override
            public void current(CurrentAverage average) {
                if (context.setup().isLive()) {
                    liveReferee.answered(node, average);
                }
            }

            @Override
            public void failed(Throwable cause) {
                scorer.failed(cause);
            }

            @Override
            public void planned(int number) {
                scorer.planned(number);
                referees.planned(node, number);
                noteRun(node);
            }

            @Override
            public void corrected(long block, int to, long bits) {
                scorer.corrected(block, to, bits);
                if (channel != null) {
                    meter.corrected(bits);
                }
            }
        };
    }
}
