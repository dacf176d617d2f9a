package io.meanmesh.simulator.field;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.Environment;
import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.sampling.Sampler;
import io.meanmesh.agent.sampling.Spool;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.simulator.RunContext;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Starts the shipped agent and coordinator on the field's hosts, and starts them again after a crash. */
final class ProcessLauncher {
    private static final long FLUSH = Sampler.USUAL_FLUSH.toNanos();

    private final RunContext stage;
    private final Conditions conditions;
    private final Timing timing;
    private final EventQueue time;
    private final RadioNetwork air;
    private final TrafficMeter meter;
    private final Referee referee;
    private final List<Sensor> sensors;
    private final Map<List<Long>, Boolean> deadBlocks = new HashMap<>();
    private Journal journal = Journal.NONE;

    ProcessLauncher(
            RunContext stage,
            Conditions conditions,
            EventQueue time,
            RadioNetwork air,
            TrafficMeter meter,
            Referee referee) {
        this.stage = stage;
        this.conditions = conditions;
        timing = conditions.timing(stage.plan());
        this.time = time;
        this.air = air;
        this.meter = meter;
        this.referee = referee;
        sensors =
                IntStream.range(0, stage.plan().nodes()).mapToObj(stage::sensor).toList();
    }

    /** What a crash may take: a timer's period, on a clock that may be slow. */
    long unflushedFrom() {
        return time.now() - FLUSH - FLUSH / 100;
    }

    boolean regridded() {
        return journal.resumed().filter(checkpoint -> checkpoint.since() > 0).isPresent();
    }

    void start(Host host, Telemetry telemetry) {
        Host.Life life = host.boot();
        try {
            if (host.number == stage.plan().nodes()) {
                journal = timing.interval() > 0 ? new DiskJournal(host.disk) : Journal.NONE;
                Coordinator coordinator = new Coordinator(RunConfig.of(stage.plan()), telemetry, life, timing, journal);
                life.endpoint = coordinator;
                coordinator.start();
            } else {
                Agent agent = new Agent(
                        stage.plan().names().get(host.number),
                        metered(host.number, timing.interval() > 0 ? sampler(life) : onDemand(host.number)),
                        referee.watch(host.number, stage.results(host.number)),
                        new Environment(
                                air.dialer(life), life, Environment.USUAL_LINKS, timing.patience(), line -> {}));
                life.endpoint = agent;
                agent.join(RadioNetwork.address(stage.plan().nodes()), RadioNetwork.address(host.number));
            }
        } catch (IOException e) {
            throw new Referee.Violation("a restart could not read its disk: " + e.getMessage());
        }
    }

    private SampleSource onDemand(int node) {
        return SampleSource.onDemand(tick -> read(node, tick));
    }

    private double read(int node, long tick) {
        double value = sensors.get(node).read(tick);
        referee.sampled(node, tick, value, time.now());
        return value;
    }

    private SampleSource sampler(Host.Life life) throws IOException {
        Host host = life.host();
        SamplerClock clock = new SamplerClock(life);
        Sampler sampler = new Sampler(
                tick -> {
                    if (tick >= stage.plan().samples()) {
                        clock.stopAt = Math.min(clock.stopAt, time.now() + 2 * FLUSH);
                        return new Measurement.Value(0);
                    }
                    return dead(host, tick)
                            ? new Measurement.Missing(Reason.NO_DEVICE, "The sensor does not answer.")
                            : Sampler.measurement(read(host.number, tick));
                },
                conditions.recorded(),
                Spool.open(host.disk, Spool.USUAL_BYTES, line -> {}),
                clock,
                line -> {});
        sampler.flushEvery(FLUSH);
        return sampler;
    }

    /** Random faults take whole blocks of a file, so that the file alone tells what each average should be. */
    private boolean dead(Host host, long tick) {
        boolean now = host.sensorFaults > 0;
        return (conditions.recorded() && conditions.randomFaults())
                ? deadBlocks.computeIfAbsent(
                        List.of((long) host.number, tick / stage.plan().blockLength()), block -> now)
                : now;
    }

    /** Stops once the last sample is on the disk: over a slow radio, the averaging may go on for months. */
    private final class SamplerClock implements Clock {
        private final Clock life;
        private long stopAt = Long.MAX_VALUE;

        SamplerClock(Clock life) {
            this.life = life;
        }

        @Override
        public long nanos() {
            return life.nanos();
        }

        @Override
        public long wallMillis() {
            return life.wallMillis();
        }

        @Override
        public void after(long nanos, Runnable task) {
            if (time.now() < stopAt) {
                life.after(nanos, task);
            }
        }
    }

    /** Lets the meter see which block a node is working on. */
    private SampleSource metered(int node, SampleSource feed) {
        return new SampleSource() {
            @Override
            public Readings take(long firstTick, int length) {
                meter.working(node, firstTick);
                return feed.take(firstTick, length);
            }

            @Override
            public boolean reached(long tick) {
                return feed.reached(tick);
            }

            @Override
            public void release(long tick) {
                feed.release(tick);
            }

            @Override
            public void adopt(Wire.Grid grid) {
                feed.adopt(grid);
            }

            @Override
            public void align(long origin) {
                feed.align(origin);
            }

            @Override
            public void describe(Wire.Hello.Builder hello) {
                feed.describe(hello);
            }

            @Override
            public Wire.Health health() {
                return feed.health();
            }
        };
    }
}
