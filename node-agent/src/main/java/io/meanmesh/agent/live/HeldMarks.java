package io.meanmesh.agent.live;

import io.meanmesh.proto.message.Gaps;
import io.meanmesh.proto.wire.Wire;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * What the coordinator has yet to hear of one sensor's held samples. A report replaces all that it has heard of the
 * ticks from its first on, so it may foretell a long hold, and a later one take that back.
 */
final class HeldMarks {
    /** While the coordinator is away, the marks of up to so many samples wait. That is at most 8 KB on the wire. */
    private static final int MAX_WAITING_SAMPLES = 8192;

    /** A hold of two blocks is foretold for so many more samples. A topic's then takes a few reports a minute. */
    private static final int FORETOLD_SAMPLES = 64;

    private final boolean foretells;

    /** The held samples from {@code firstTick} on; null if there is no news. */
    private @Nullable BitSet marks;

    private long firstTick;

    /** The tick after the last that was read, and after the last that is foretold. */
    private long readEnd;

    private long foretoldEnd;
    private boolean wasAllHeld;

    /** @param foretells whether to, which pays only if each block's news is sent at once */
    HeldMarks(boolean foretells) {
        this.foretells = foretells;
    }

    /** Takes the marks of a block that has just been read. */
    void add(long tick, int length, BitSet held) {
        boolean allHeld = held.cardinality() == length;
        readEnd = tick + length;
        if (tick < foretoldEnd ? !allHeld || readEnd > foretoldEnd : !held.isEmpty()) {
            BitSet news = replaceFrom(tick);
            int start = (int) (tick - firstTick);
            held.stream().forEach(sample -> news.set(start + sample));
            if (foretells && allHeld && wasAllHeld) {
                foretoldEnd = readEnd + FORETOLD_SAMPLES;
                news.set(start + length, start + length + FORETOLD_SAMPLES);
            }
        }
        wasAllHeld = allHeld;
    }

    /** Takes back what is foretold and not yet read. */
    void end() {
        if (foretoldEnd > readEnd) {
            replaceFrom(readEnd);
        }
    }

    private BitSet replaceFrom(long tick) {
        if (marks == null || tick < firstTick || tick - firstTick > MAX_WAITING_SAMPLES) {
            marks = new BitSet();
            firstTick = tick;
        }
        marks.clear((int) (tick - firstTick), Integer.MAX_VALUE);
        foretoldEnd = 0;
        return marks;
    }

    boolean hasNews() {
        return marks != null;
    }

    /** Adds the news to a message, if there is any, and forgets it. */
    void moveTo(Wire.ToCoordinator.Builder message, int sensed) {
        if (marks != null) {
            message.addHeld(Wire.Held.newBuilder()
                    .setSensed(sensed)
                    .setFirstTick(firstTick)
                    .addAllRuns(Gaps.toWire(marks.length(), marks::get)));
            marks = null;
        }
    }
}
