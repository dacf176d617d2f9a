package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Faults drawn from a seed. They begin in the first half of the run, most of them in the middle of a block. */
final class RandomFaults {
    private static final int MAX_FAULTS = 8;
    private static final int HANG_ONE_IN = 4;

    /** An edited interval is so many times the run's. It is not much shorter, as the radio must still keep up. */
    private static final double SHORTER = 0.8;

    private static final double LONGER = 1.5;

    private final RunSetup setup;
    private final Timing timing;
    private final SplitMix random;

    private RandomFaults(RunSetup setup, Timing timing) {
        this.setup = setup;
        this.timing = timing;
        random = new SplitMix(SplitMix.derive(setup.method().seed(), 'f'));
    }

    static List<Fault> draw(RunSetup setup, Timing timing, Conditions conditions) {
        if (conditions.drawn() == Conditions.Drawn.NONE) {
            return List.of();
        }
        RandomFaults generator = new RandomFaults(setup, timing);
        List<Fault> faults = new ArrayList<>();
        for (int left = 2 + generator.random.nextInt(MAX_FAULTS - 1); left > 0; left--) {
            faults.add(generator.next(
                    Fault.KINDS.get(generator.random.nextInt(Fault.KINDS.indexOf(Fault.Kind.HUNG_SENSOR)))));
        }
        // A file alone must tell what each average should be, so its reads do not hang.
        if (!conditions.recorded() && generator.random.nextInt(HANG_ONE_IN) == 0) {
            faults.add(generator.next(Fault.Kind.HUNG_SENSOR));
        }
        if (conditions.drawn() == Conditions.Drawn.WILD) {
            faults.add(generator.next(Fault.Kind.WILD_READING));
        }
        if (conditions.drawn() == Conditions.Drawn.OPERATOR) {
            faults.addAll(generator.operators());
        }
        if (conditions.datagrams() != null) {
            faults.addAll(generator.ofRadios(conditions.gateway().orElseThrow()));
        }
        return faults;
    }

    /** Half of the time each: the border node is lost, and a link works one way only. */
    private List<Fault> ofRadios(int border) {
        List<Fault> faults = new ArrayList<>();
        if (random.nextInt(2) == 0) {
            Fault drawn = next(random.nextInt(2) == 0 ? Fault.Kind.CRASH : Fault.Kind.POWER_CUT);
            faults.add(new Fault(drawn.kind(), drawn.trigger(), List.of(border), drawn.duration(), 0));
        }
        if (random.nextInt(2) == 0) {
            faults.add(next(Fault.Kind.ONE_WAY));
        }
        return faults;
    }

    /** An edit, and then a new interval, an older copy of the state that spans another edit, or a full disk. */
    private List<Fault> operators() {
        List<Fault> faults = new ArrayList<>(List.of(next(Fault.Kind.EDIT_SETTINGS)));
        Fault drawn = next(Fault.Kind.EDIT_SETTINGS);
        switch (random.nextInt(3)) {
            case 0 -> {
                double interval = timing.interval() / 1e9 * (random.nextInt(2) == 0 ? SHORTER : LONGER);
                faults.add(new Fault(
                        Fault.Kind.EDIT_INTERVAL, drawn.trigger(), drawn.hosts(), drawn.duration(), interval));
            }
            case 1 -> {
                double half = (double) timing.interval() * setup.samples() / 2;
                Duration at = Duration.ofNanos((long) (random.nextDouble() * half));
                Duration age = Duration.ofNanos((long) (random.nextDouble() * half));
                faults.add(new Fault(Fault.Kind.RESTORE_STATE, new Fault.Trigger.At(at), drawn.hosts(), age, 0));
                faults.add(new Fault(
                        Fault.Kind.EDIT_SETTINGS,
                        new Fault.Trigger.At(at.plus(age.dividedBy(2))),
                        drawn.hosts(),
                        Duration.ZERO,
                        0));
            }
            default -> faults.add(new Fault(Fault.Kind.FULL_DISK, drawn.trigger(), drawn.hosts(), drawn.duration(), 0));
        }
        return faults;
    }

    private Fault next(Fault.Kind kind) {
        long blocks = Math.min(Integer.MAX_VALUE, (setup.blocks() + 1) / 2);
        double period = (double) timing.interval() * setup.blockLength();
        Fault.Trigger trigger = random.nextInt(4) == 0
                ? new Fault.Trigger.At(Duration.ofNanos((long) (random.nextDouble() * blocks * period)))
                : new Fault.Trigger.InBlock(random.nextInt((int) blocks), (long) logUniform(1, 100.0 * setup.nodes()));
        double maxDuration = Math.max(
                setup.isLive() ? 5.0 * timing.liveHeartbeat(setup.blockLength()) : 1.5 * period,
                10.0 * timing.timeout());
        Duration duration =
                Duration.ofNanos((long) logUniform(timing.timeout() / (random.nextInt(3) == 0 ? 1e3 : 1), maxDuration));
        double amount = kind.affectsFrames()
                ? logUniform(0.01, kind == Fault.Kind.REPEAT ? 1 : 0.3)
                : (random.nextInt(2) == 0 ? -1 : 1) * logUniform(1, 1e9);
        return new Fault(kind, trigger, hosts(kind), duration, amount);
    }

    private List<Integer> hosts(Fault.Kind kind) {
        int coordinator = setup.nodes();
        int node = random.nextInt(setup.nodes());
        int degree = setup.graph().degree(node);
        boolean atCoordinator = random.nextInt(3) == 0;
        return switch (kind) {
            case LOSE, DELAY, REPEAT, DAMAGE -> atCoordinator ? List.of(node) : List.of();
            case CUT, ONE_WAY ->
                List.of(
                        node,
                        atCoordinator || degree == 0
                                ? coordinator
                                : setup.graph().neighbour(node, random.nextInt(degree)));
            case PARTITION ->
                IntStream.rangeClosed(0, coordinator)
                        .filter(host -> host == node || random.nextInt(3) == 0)
                        .boxed()
                        .toList();
            case DEAD_SENSOR, HUNG_SENSOR, WILD_READING -> List.of(node);
            case EDIT_SETTINGS, EDIT_INTERVAL, RESTORE_STATE -> List.of(coordinator);
            case POWER_CUT ->
                random.nextInt(5) == 0
                        ? IntStream.rangeClosed(0, coordinator).boxed().toList()
                        : List.of(atCoordinator ? coordinator : node);
            default -> List.of(atCoordinator ? coordinator : node);
        };
    }

    /** A number whose logarithm is uniform. */
    private double logUniform(double low, double high) {
        return low * StrictMath.pow(high / low, random.nextDouble());
    }
}
