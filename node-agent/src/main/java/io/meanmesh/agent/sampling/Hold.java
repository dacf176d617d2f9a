package io.meanmesh.agent.sampling;

import io.meanmesh.proto.wire.Wire;
import java.time.Duration;

/**
 * Lets one sensor's last reading stand for later ticks, as its {@link GapRule} allows. The held samples have a spool of
 * their own, so that they can still be told from readings after a restart. Any thread may use it.
 */
final class Hold {
    private final GapRule rule;
    private final Spool spool;

    /** The last reading, and the grid of its tick. */
    private double value = Double.NaN;

    private Wire.Grid grid = Wire.Grid.getDefaultInstance();

    /** It stands for the ticks from {@code next} up to {@code end}, and has been spooled for those before. */
    private long next;

    private long end;

    Hold(GapRule rule, Spool spool) {
        this.rule = rule;
        this.spool = spool;
    }

    GapRule rule() {
        return rule;
    }

    Spool spool() {
        return spool;
    }

    /** Takes a tick's reading. Returns whether it dates from before the last tick, and so is spooled as held. */
    synchronized boolean take(Wire.Grid sampledOn, long tick, double reading, Duration age) {
        holdUpTo(sampledOn, tick);
        boolean isOld = age.compareTo(Duration.ofNanos(sampledOn.getIntervalNanos())) > 0;
        value = reading;
        grid = sampledOn;
        next = isOld ? tick : tick + 1;
        end = tick + 1 + rule.heldSamples(age, sampledOn.getIntervalNanos());
        holdUpTo(sampledOn, tick + 1);
        return isOld;
    }

    /** Spools the last reading for the ticks before this one. Returns the first tick for which it does not stand. */
    synchronized long holdUpTo(Wire.Grid sampledOn, long tick) {
        if (!sampledOn.equals(grid)) {
            return 0;
        }
        for (; next < Math.min(tick, end); next++) {
            spool.put(grid, next, value);
        }
        return end;
    }
}
