package io.meanmesh.agent.live;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.view.ViewSettings;
import io.meanmesh.proto.message.Gaps;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Uplink;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Under a live plan: tells the coordinator which readings were held. It does so once an audit, just before that sets
 * out for the root, as the coordinator stores a stretch when its audit comes.
 */
final class HeldReporter {
    /** While the coordinator is away, the marks of so many samples wait. That is at most 8 KB on the wire. */
    private static final int MAX_WAITING_SAMPLES = 8192;

    private final SampleSource samples;
    private final Uplink uplink;

    /** For each sensed quantity that has any, the held samples that are not yet reported, from {@code firstTick}. */
    private Map<Integer, BitSet> waiting = Map.of();

    private long firstTick;

    /** Null before the first view. */
    private @Nullable ViewSettings view;

    /** The view's block after the last of the present audit. */
    private long auditEnd;

    private boolean isDue;

    HeldReporter(SampleSource samples, Uplink uplink) {
        this.samples = samples;
        this.uplink = uplink;
    }

    void viewStarted(ViewSettings settings) {
        view = settings;
        auditEnd = 0;
    }

    /** Notes what was held in a block that has just been read. */
    void read(int sensed, long tick, int length) {
        BitSet held = samples.held(sensed, tick, length);
        if (held.isEmpty()) {
            return;
        }
        if (waiting.isEmpty() || tick - firstTick > MAX_WAITING_SAMPLES) {
            waiting = new TreeMap<>();
            firstTick = tick;
        }
        BitSet all = waiting.computeIfAbsent(sensed, key -> new BitSet());
        held.stream().forEach(sample -> all.set((int) (tick - firstTick) + sample));
    }

    /** Call it once all quantities of a block are read. The block is counted from the view's first. */
    void blockRead(long block) {
        while (view != null && auditEnd <= block) {
            auditEnd = view.timeline().periodEnd(auditEnd, view.target());
        }
        isDue |= block + 1 == auditEnd;
        report();
    }

    /** The view ends, and with it a stretch. */
    void viewEnded() {
        isDue = true;
        report();
    }

    private void report() {
        if (isDue && !waiting.isEmpty() && uplink.isUp()) {
            Wire.ToCoordinator.Builder message =
                    Wire.ToCoordinator.newBuilder().setLevels(new LevelReport(List.of(), 0).toWire());
            waiting.forEach((sensed, held) -> message.addHeld(Wire.Held.newBuilder()
                    .setSensed(sensed)
                    .setFirstTick(firstTick)
                    .addAllRuns(Gaps.toWire(held.length(), held::get))));
            uplink.send(message);
            waiting = Map.of();
        }
        isDue &= !waiting.isEmpty();
    }
}
