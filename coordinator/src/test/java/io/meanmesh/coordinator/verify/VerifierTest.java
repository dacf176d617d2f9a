package io.meanmesh.coordinator.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.live.record.SpoolingNodes;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.coordinator.screening.Warnings;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class VerifierTest implements Telemetry {
    private static final long SECOND = 1_000_000_000;

    private final SpoolingNodes cluster = new SpoolingNodes(5);
    private final Map<String, Boolean> warned = new HashMap<>();

    @Override
    public void warning(Warning warning, boolean active) {
        warned.put(warning.text(), active);
    }

    private Verifier withBorder(int bytesPerSecond, long interval) {
        Verifier verifier = new Verifier(cluster.registry, cluster.versions, new Warnings(this), interval);
        verifier.joined(
                Wire.Hello.newBuilder().setRadioBytesPerSecond(bytesPerSecond).build());
        return verifier;
    }

    @Test
    void radioThatCannotCarryItRefusesWithAnIntervalThatWouldDo() {
        assertThat(withBorder(6, 30 * SECOND).refusal(cluster.plan.run()).orElseThrow())
                .endsWith("an interval of " + NumberFormats.seconds(220) + " or more.");
        assertThat(withBorder(6, 219 * SECOND).refusal(cluster.plan.run())).isPresent();
        assertThat(withBorder(6, 220 * SECOND).refusal(cluster.plan.run())).isEmpty();
        assertThat(withBorder(0, SECOND / 1000).refusal(cluster.plan.run())).isEmpty();
    }

    @Test
    void refusedSettingIsAWarningUntilItIsTakenBack() {
        Verifier verifier = withBorder(6, SECOND);
        verifier.setWanted(true);
        verifier.review(cluster.plan.run());
        assertThat(warned).hasSize(1).containsValue(true);
        verifier.setWanted(false);
        verifier.review(cluster.plan.run());
        assertThat(warned).hasSize(1).containsValue(false);
    }
}
