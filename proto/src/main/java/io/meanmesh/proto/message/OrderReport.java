package io.meanmesh.proto.message;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;

/**
 * An agent's report that an order is done.
 *
 * @param sketches first one for the error of each description sent, if the order asked for those; then one for each
 *     other probe
 */
public record OrderReport(List<Received> received, List<CodedSketch> sketches) {
    /** A sketch's smoothness, from −1 to 1, is sent in so many steps a unit, which fits one byte. */
    private static final double SMOOTHNESS_STEPS = 60;

    /** One description that the agent received, with its refinements. */
    public record Received(int sender, long bits) {}

    /** Throws IllegalArgumentException if it names a sender that is not one of the nodes. */
    public static OrderReport fromWire(Wire.Report wire, int nodes) {
        List<Received> received = new ArrayList<>();
        for (int i = 0; i + 1 < wire.getReceivedCount(); i += 2) {
            long sender = wire.getReceived(i);
            if (sender < 0 || sender >= nodes || wire.getReceived(i + 1) < 0) {
                throw new IllegalArgumentException("it heard a node that is not there");
            }
            received.add(new Received((int) sender, wire.getReceived(i + 1)));
        }
        List<CodedSketch> sketches = new ArrayList<>();
        for (Wire.Sketch sketch : wire.getSketchesList()) {
            sketches.add(new CodedSketch(
                    sketch.getCode().toByteArray(),
                    sketch.hasPowerLevel() ? Levels.value(sketch.getPowerLevel()) : 0,
                    sketch.getSmoothness() / SMOOTHNESS_STEPS));
        }
        return new OrderReport(received, sketches);
    }

    public Wire.Report toWire() {
        Wire.Report.Builder wire = Wire.Report.newBuilder();
        received.forEach(each -> wire.addReceived(each.sender()).addReceived(each.bits()));
        for (CodedSketch coded : sketches) {
            Wire.Sketch.Builder sketch = Wire.Sketch.newBuilder()
                    .setCode(ByteString.copyFrom(coded.code()))
                    .setSmoothness((int) Math.round(SMOOTHNESS_STEPS * coded.smoothness()));
            wire.addSketches(coded.power() > 0 ? sketch.setPowerLevel(Levels.of(coded.power())) : sketch);
        }
        return wire.build();
    }
}
