package io.meanmesh.coordinator.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.coordinator.report.TestBlocks;
import io.meanmesh.coordinator.report.Totals;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Warning;
import org.junit.jupiter.api.Test;

class StatusTest {
    private final Dashboard dashboard = new Dashboard(TestBlocks.INFO, new Controls(), new Totals());

    private String status() {
        return dashboard.report().at("/status/state").asText() + ": "
                + dashboard.report().at("/status/text").asText();
    }

    private void all(Event.Kind kind) {
        TestBlocks.NAMES.forEach(name -> dashboard.event(new Event(kind, name, "")));
    }

    @Test
    void followsTheClusterFromWellToDead() {
        assertThat(status()).startsWith("idle");
        all(Event.Kind.JOINED);
        dashboard.begun(TestBlocks.block(0).block().slot(), TestBlocks.PLAN, TestBlocks.NAMES);
        dashboard.publish(TestBlocks.block(0));
        assertThat(status()).isEqualTo("ok: All is well.");

        Warning stuck = new Warning(Event.Kind.STUCK, TestBlocks.NAMES.get(0), "It is stuck.");
        dashboard.warning(stuck, true);
        assertThat(status()).isEqualTo("warning: It is stuck.");
        dashboard.warning(stuck, false);
        dashboard.expected("attic");
        assertThat(status()).startsWith("warning: No contact with attic");

        all(Event.Kind.LOST);
        // A live plan stores its last stretch after its nodes have gone.
        dashboard.begun(TestBlocks.block(9).block().slot(), TestBlocks.PLAN, TestBlocks.NAMES);
        assertThat(status()).startsWith("failed: No agent is connected");
        assertThat(dashboard.snapshot().nodes()).noneMatch(node -> node.state().equals(NodeRow.UP));
    }
}
