package io.meanmesh.simulator.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class EventQueueTest {
    @Test
    void eventsRunByTimeAndThenInTheOrderInWhichTheyWereScheduled() {
        EventQueue queue = new EventQueue();
        List<String> ran = new ArrayList<>();
        queue.at(9, () -> {
            ran.add("last of its moment");
            queue.after(0, () -> ran.add("added by the last"));
        });
        queue.at(5, () -> {
            ran.add("first");
            queue.at(1, () -> ran.add("overdue, at " + queue.now()));
        });
        queue.at(5, () -> ran.add("second"));

        while (queue.nextTime() < Long.MAX_VALUE) {
            queue.step();
        }

        assertThat(ran).containsExactly("first", "second", "overdue, at 5", "last of its moment", "added by the last");
        assertThat(queue.step()).isFalse();
    }
}
