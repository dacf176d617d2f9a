package io.meanmesh.averaging.view;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.AttendanceFeed;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.frame.ReadingRange;
import io.meanmesh.averaging.protocol.Target;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

class MeshLinkTest {
    private static final Attendance TWO = new Attendance(List.of(new Attendance.Run(0, NodeSet.range(1, 3), 2)));

    private static AttendanceFeed feed() {
        return new AttendanceFeed(4, 1);
    }

    @Test
    void childLearnsTheFirstRangeThoughItsParentHasHeardALaterOne() {
        AttendanceFeed root = feed();
        AttendanceFeed parent = feed();
        parent.receive(Objects.requireNonNull(root.change(TWO, new ReadingRange(16, 24))));
        parent.receive(Objects.requireNonNull(root.change(TWO, new ReadingRange(16, 85))));
        MeshLink link = new MeshLink(TestPlans.settings(new Target.Budget(1), 4, 1), 1, true);
        link.relay(parent);

        AttendanceFeed child = feed();
        link.outbox.forEach(child::receive);
        assertThat(child.firstRange()).isEqualTo(new ReadingRange(16, 24));
        assertThat(child.range()).isEqualTo(new ReadingRange(16, 85));
    }
}
