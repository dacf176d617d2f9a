package io.meanmesh.proto.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.live.LiveHub;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.wire.Wire;
import org.junit.jupiter.api.Test;

class SharedPlanTest {
    private static final LiveProtocol CHANGED = new LiveHub().with("root-band", 3);

    private static SharedPlan received(LiveProtocol protocol) {
        Wire.LivePlan plan = SharedPlan.builder(
                        protocol, Method.standard(1), Quantities.unnamed(new Target.Distortion(1)))
                .setBlockLength(1)
                .setHeartbeatMillis(1)
                .setTimeoutMillis(1)
                .setGrid(Wire.Grid.newBuilder().setIntervalNanos(1))
                .build();
        return SharedPlan.fromWire(SharedPlan.sign(plan, message -> new byte[0]).signed());
    }

    @Test
    void agentRunsTheCoordinatorsParametersWhateverItsOwnWere() {
        assertThat(received(CHANGED).configured(new LiveHub()).parameters()).containsEntry("root-band", 3.0);
        assertThat(received(new LiveHub()).configured(CHANGED).parameters()).containsEntry("root-band", 1.0);
    }

    @Test
    void defaultsCostNoBytes() {
        assertThat(received(new LiveHub()).wire().getParametersList()).isEmpty();
    }

    @Test
    void parameterThatTheAgentsProtocolLacksIsRefused() {
        assertThatThrownBy(() -> received(CHANGED).configured(new LiveTree()))
                .hasMessageContaining("root-band is unknown");
    }
}
