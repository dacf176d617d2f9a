package io.meanmesh.agent.live;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.view.ViewSettings;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Uplink;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Under a live plan: tells the coordinator which readings were held. It does so just before each audit sets out for the
 * root, as that ends a stretch; or before each block's corrections do, if the plan asks for that.
 */
final class HeldReporter {
    private final SampleSource samples;
    private final Uplink uplink;
    private final boolean atOnce;

    /** For each sensed quantity that has had a held sample. */
    private final Map<Integer, HeldMarks> sensors = new TreeMap<>();

    /** Null before the first view. */
    private @Nullable ViewSettings view;

    /** The view's block after the last of the present audit. */
    private long auditEnd;

    /** Stays set while the coordinator is away. */
    private boolean isDue;

    HeldReporter(SampleSource samples, Uplink uplink, boolean atOnce) {
        this.samples = samples;
        this.uplink = uplink;
        this.atOnce = atOnce;
    }

    void viewStarted(ViewSettings settings) {
        view = settings;
        auditEnd = 0;
    }

    /** Notes what was held in a block that has just been read. */
    void read(int sensed, long tick, int length) {
        BitSet held = samples.held(sensed, tick, length);
        if (!held.isEmpty() || sensors.containsKey(sensed)) {
            sensors.computeIfAbsent(sensed, key -> new HeldMarks(atOnce)).add(tick, length, held);
        }
    }

    /** Call it once all quantities of a block are read. The block is counted from the view's first. */
    void blockRead(long block) {
        if (sensors.isEmpty()) {
            return;
        }
        while (view != null && auditEnd <= block) {
            auditEnd = view.timeline().periodEnd(auditEnd, view.target());
        }
        isDue |= atOnce || block + 1 == auditEnd;
        report();
    }

    /** The view ends, and with it a stretch. */
    void viewEnded() {
        sensors.values().forEach(HeldMarks::end);
        isDue = true;
        report();
    }

    private void report() {
        if (!isDue || !uplink.isUp()) {
            return;
        }
        isDue = false;
        if (sensors.values().stream().anyMatch(HeldMarks::hasNews)) {
            Wire.ToCoordinator.Builder message =
                    Wire.ToCoordinator.newBuilder().setLevels(new LevelReport(List.of(), 0).toWire());
            sensors.forEach((sensed, marks) -> marks.moveTo(message, sensed));
            uplink.send(message);
        }
    }
}
