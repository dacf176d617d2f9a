package io.meanmesh.agent.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.proto.wire.Wire;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeldMarksTest {
    /** What the reports have said, read as meanmesh.proto describes them. */
    private final BitSet heard = new BitSet();

    private int reports;

    private void report(HeldMarks marks) {
        Wire.ToCoordinator.Builder message = Wire.ToCoordinator.newBuilder();
        marks.moveTo(message, 0);
        for (Wire.Held held : message.getHeldList()) {
            reports++;
            int tick = (int) held.getFirstTick();
            heard.clear(tick, Integer.MAX_VALUE);
            for (int i = 0; i < held.getRunsCount(); i++) {
                heard.set(tick, tick + held.getRuns(i), i % 2 == 1);
                tick += held.getRuns(i);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"true, 1, 1", "true, 4, 1", "true, 1, 50", "false, 1, 128", "false, 100, 2"})
    void eachReportLeavesTheCoordinatorWithTheTruthSoFar(boolean foretells, int length, int blocksPerReport) {
        HeldMarks marks = new HeldMarks(foretells);
        BitSet truth = new BitSet();
        Random random = new Random(1);
        for (int tick = 0; tick < 6400; tick += random.nextInt(1, 9)) {
            int run = random.nextBoolean() ? 1 : random.nextInt(150);
            truth.set(tick, tick + run);
            tick += run;
        }
        for (int end = length; end <= 6400; end += length) {
            marks.add(end - length, length, truth.get(end - length, end));
            if (end / length % blocksPerReport == 0) {
                report(marks);
                assertThat(heard.get(0, end)).isEqualTo(truth.get(0, end));
            }
        }
        marks.end();
        report(marks);

        assertThat(heard).isEqualTo(truth.get(0, 6400));
    }

    @Test
    void topicThatPublishesEvery60SamplesTakesThreeReportsForEachMessage() {
        HeldMarks marks = new HeldMarks(true);
        for (int tick = 1; tick <= 600; tick++) {
            marks.add(tick, 1, BitSet.valueOf(new long[] {tick % 60 == 0 ? 0 : 1}));
            report(marks);
        }

        assertThat(reports).isEqualTo(30);
    }
}
