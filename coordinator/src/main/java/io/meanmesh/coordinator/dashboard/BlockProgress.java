package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.theory.Bounds;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.Series;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One block's distortion against the bits that it has spent, and the links that it has lately used. */
final class BlockProgress {
    private static final int MAX_POINTS = 256;
    private static final int MAX_LINKS = 1024;
    private static final int BOUND_POINTS = 40;

    private final RunSetup setup;
    private final BlockSlot slot;
    private final Series curve = Series.whole(2, MAX_POINTS);

    /** The curve of the last finished block, to look at while this one has hardly begun. */
    private final @Nullable Series previousCurve;

    private final long[] sent;
    private final long[] received;

    /** The latest messages' senders, receivers and waves, in a ring. */
    private final int[] links = new int[3 * MAX_LINKS];

    private long messages;
    private int waves;
    private long bits;
    private boolean done;
    private double lowest = Double.POSITIVE_INFINITY;

    BlockProgress(RunSetup setup, BlockSlot slot, @Nullable BlockProgress earlier) {
        previousCurve = earlier == null ? null : earlier.done ? earlier.curve : earlier.previousCurve;
        this.setup = setup;
        this.slot = slot;
        sent = new long[setup.nodes()];
        received = new long[setup.nodes()];
    }

    RunSetup setup() {
        return setup;
    }

    long sent(int node) {
        return sent[node];
    }

    long received(int node) {
        return received[node];
    }

    void wave(List<Telemetry.Message> newMessages, double distortion) {
        waves++;
        for (Telemetry.Message message : newMessages) {
            int at = (int) (messages++ % MAX_LINKS) * 3;
            links[at] = message.from();
            links[at + 1] = message.to();
            links[at + 2] = waves;
            sent[message.from()] += message.bits();
            received[message.to()] += message.bits();
            bits += message.bits();
        }
        addPoint(distortion);
    }

    void finish(double distortion) {
        addPoint(distortion);
        done = true;
    }

    /** A logarithmic axis has no place for 0. */
    private void addPoint(double distortion) {
        if (distortion > 0) {
            curve.add((double) bits / setup.nodes() / slot.length(), distortion);
            lowest = Math.min(lowest, distortion);
        }
    }

    void write(ObjectNode json, boolean paperSources) {
        double target = QuantitySettings.of(setup.quantities().get(0)).targetDistortion();
        json.put("block", slot.index())
                .put("messages", messages)
                .put("target_distortion", Json.finite(target))
                .set("curve", curve.toJson());
        json.put("done", done).set("before", done || previousCurve == null ? null : previousCurve.toJson());
        ArrayNode used = json.putArray("links");
        for (long message = Math.max(0, messages - MAX_LINKS); message < messages; message++) {
            int at = (int) (message % MAX_LINKS) * 3;
            used.addArray().add(links[at]).add(links[at + 1]).add(links[at + 2]);
        }
        double floor = (target > 0 ? Math.min(target, lowest) : lowest) / 2;
        ObjectNode bounds = json.putObject("bounds");
        int nodes = setup.nodes();
        if (paperSources && nodes > 1 && floor < Bounds.silent(nodes)) {
            bound(bounds, "Cutset bound", floor, distortion -> OptionalDouble.of(Bounds.cutset(nodes, distortion)));
            if (setup.protocol().name().equals("gossip")) {
                bound(bounds, "Gossip bound, for large m", floor, distortion -> Bounds.gossipLower(nodes, distortion));
            } else if (setup.graph().isComplete()) {
                bound(bounds, "Star, with ideal codes", floor, distortion -> Bounds.starEnvelope(nodes, distortion));
            }
        }
    }

    private void bound(ObjectNode bounds, String name, double floor, Function<Double, OptionalDouble> rate) {
        Series points = Series.recent(2, BOUND_POINTS + 1);
        double silent = Bounds.silent(setup.nodes());
        for (int i = 0; i <= BOUND_POINTS; i++) {
            double distortion = silent * StrictMath.pow(floor / silent, (double) i / BOUND_POINTS);
            rate.apply(distortion).ifPresent(bitsNeeded -> points.add(bitsNeeded, distortion));
        }
        bounds.set(name, points.toJson());
    }
}
