package io.meanmesh.datasets.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.datasets.Position;
import io.meanmesh.hal.Sensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BuildingTest {
    private static final int HOUR = 120;
    private static final int DAY = 24 * HOUR;

    @Test
    void ticksAreThirtySecondsFromMidnight() {
        Building building = new Building(1, 1);
        assertThat(building.time(0)).isEqualTo("2026-03-02T00:00:00Z");
        assertThat(building.time(DAY + 1)).isEqualTo("2026-03-03T00:00:30Z");
    }

    @Property(tries = 10, seed = "1")
    void roomsStayHabitableAndNeverJump(@ForAll long seed, @ForAll @IntRange(max = 23) int node) {
        Sensor sensor = new Building(Building.DEFAULT_NODES, seed).sensor(node);
        double[] week = IntStream.range(0, 8 * DAY).mapToDouble(sensor::read).toArray();
        assertThat(IntStream.range(1, week.length))
                .allMatch(t -> week[t] > 14 && week[t] < 30 && Math.abs(week[t] - week[t - 1]) < 0.25);
    }

    @Test
    void aWorkingDayIsWarmerThanItsNight() {
        Building building = new Building(Building.DEFAULT_NODES, 1);
        for (int node = 0; node < Building.DEFAULT_NODES; node++) {
            Sensor sensor = building.sensor(node);
            assertThat(sensor.read(4 * HOUR) + 1).isLessThan(sensor.read(14 * HOUR));
        }
    }

    @Test
    void nearSensorsMoveMoreAlikeThanFarOnes() {
        Building building = new Building(600, 1); // 30 in a row; these three are far from any facade
        assertThat(varianceOfGap(building.sensor(308), building.sensor(309)))
                .isLessThan(varianceOfGap(building.sensor(308), building.sensor(320)) / 2);
    }

    private static double varianceOfGap(Sensor a, Sensor b) {
        double[] gaps = IntStream.range(0, 1000)
                .mapToDouble(i -> a.read(60L * i) - b.read(60L * i))
                .toArray();
        double mean = Arrays.stream(gaps).average().orElseThrow();
        return Arrays.stream(gaps)
                .map(gap -> (gap - mean) * (gap - mean))
                .average()
                .orElseThrow();
    }

    @Property(tries = 30, seed = "2")
    void aRangeOfSevenMetresConnectsTheFloor(@ForAll @IntRange(min = 1, max = 120) int nodes, @ForAll long seed) {
        List<Position> unreached = new ArrayList<>(new Building(nodes, seed).positions());
        List<Position> reached = new ArrayList<>(List.of(unreached.remove(0)));
        for (int i = 0; i < reached.size(); i++) {
            Position from = reached.get(i);
            unreached.removeIf(to -> Math.hypot(to.x() - from.x(), to.y() - from.y()) < 7 && reached.add(to));
        }
        assertThat(reached).hasSize(nodes);
    }

    @Test
    void theFloorGrowsToAHundredThousandNodes() {
        Building building = new Building(100_000, 1);
        assertThat(building.positions().get(99_999).name()).isEqualTo("node100000");
        assertThat(building.sensor(99_999).read(5))
                .isBetween(14.0, 30.0)
                .isEqualTo(new Building(100_000, 1).sensor(99_999).read(5));
    }
}
