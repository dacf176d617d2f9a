package io.meanmesh.agent;

import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.averaging.view.MeshNode;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SharedPlan;
import java.util.List;
import java.util.stream.IntStream;

/** A {@link BlockOutput} for each quantity that is shown. Readings are given for each sensed quantity. */
final class BlockOutputs {
    private final Quantities quantities;
    private final List<BlockOutput> outputs;

    BlockOutputs(SharedPlan plan, LiveContext context) {
        quantities = plan.quantities();
        outputs = IntStream.range(0, quantities.shown().size())
                .mapToObj(index -> new BlockOutput(
                        plan,
                        context.time(),
                        context.listener().of(quantities, index),
                        context.averages(quantities, index)))
                .toList();
    }

    /** Takes the answers that are sound. */
    void offer(long block, MeshGroup group) {
        for (int index = 0; index < outputs.size(); index++) {
            MeshNode node = group.node(index);
            if (node.isSound()) {
                outputs.get(index).offer(block, node.estimate(), node.attendance());
            }
        }
    }

    void withdraw() {
        outputs.forEach(BlockOutput::withdraw);
    }

    void publish(long block, List<double[]> readings, LiveTiming timing) {
        for (int index = 0; index < outputs.size(); index++) {
            outputs.get(index).publish(block, readings.get(quantities.sensedIndex(index)), timing);
        }
    }

    void close(long block, List<double[]> readings) {
        for (int index = 0; index < outputs.size(); index++) {
            outputs.get(index).close(block, readings.get(quantities.sensedIndex(index)));
        }
    }
}
