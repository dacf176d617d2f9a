package io.meanmesh.coordinator.live.record;

import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The readings that nodes have reported as held, until their stretch is stored. */
final class HeldReadings {
    /** Of one sensor. That is all of the longest report. */
    private static final int MAX_RUNS = 8192;

    private final Map<Sensor, Deque<Run>> runs = new HashMap<>();

    private record Sensor(String node, int sensed) {}

    private record Run(long firstTick, long endTick) {}

    /** A report replaces all that the node has said of the ticks from its first on. */
    void add(String node, Wire.Held report) {
        Deque<Run> own = runs.computeIfAbsent(new Sensor(node, report.getSensed()), key -> new ArrayDeque<>());
        long tick = report.getFirstTick();
        while (!own.isEmpty() && own.getLast().endTick() > tick) {
            Run last = own.removeLast();
            if (last.firstTick() < tick) {
                own.add(new Run(last.firstTick(), tick));
            }
        }
        for (int i = 0; i + 1 < report.getRunsCount() && own.size() < MAX_RUNS; i += 2) {
            long first = tick + Integer.toUnsignedLong(report.getRuns(i));
            tick = first + Integer.toUnsignedLong(report.getRuns(i + 1));
            own.add(new Run(first, tick));
        }
    }

    /**
     * What the contributors held in some samples, as far as they have said.
     *
     * @param withLate for a stretch: reports that came too late for their own count too, so that the run's total is
     *     right. The counts for each sample are then left out.
     */
    QuantityResult.Filled filled(
            List<String> contributors, int sensed, long firstTick, int length, boolean withLate, boolean details) {
        if (runs.isEmpty()) {
            return QuantityResult.Filled.NONE;
        }
        int[] bySample = new int[length];
        long count = 0;
        long late = 0;
        for (String node : contributors) {
            for (Run run : runs.getOrDefault(new Sensor(node, sensed), new ArrayDeque<>(0))) {
                late += withLate ? Math.max(0, Math.min(run.endTick(), firstTick) - run.firstTick()) : 0;
                long end = Math.min(run.endTick(), firstTick + length);
                for (long tick = Math.max(run.firstTick(), firstTick); tick < end; tick++) {
                    bySample[(int) (tick - firstTick)]++;
                    count++;
                }
            }
        }
        return new QuantityResult.Filled(count + late, details && count > 0 && late == 0 ? bySample : new int[0]);
    }

    /** The ticks before this one are stored. */
    void release(long tick) {
        for (Deque<Run> own : runs.values()) {
            while (!own.isEmpty() && own.element().firstTick() < tick) {
                Run run = own.remove();
                if (run.endTick() > tick) {
                    own.addFirst(new Run(tick, run.endTick()));
                }
            }
        }
        runs.values().removeIf(Deque::isEmpty);
    }
}
