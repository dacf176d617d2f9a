package io.meanmesh.simulator;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.simulator.time.EventQueue;
import java.util.concurrent.TimeUnit;

/**
 * The times that a live plan goes by, in a world where time is virtual. Both are in nanoseconds.
 *
 * @param heartbeat 0 for the default
 */
public record LivePace(long interval, long heartbeat) {
    public static final LivePace DEFAULT = new LivePace(TimeUnit.SECONDS.toNanos(30), 0);

    /** The timeout grows with a long interval, so that the coordinator's checks do not outnumber the samples. */
    public Timing timing(RunSetup setup, boolean watched) {
        if (!watched && (double) interval * (setup.samples() + setup.blockLength()) > EventQueue.END) {
            throw new BadSettingException("These samples would last over a hundred years. Shorten --interval.");
        }
        return new Timing(Math.max(Timing.DEFAULT_TIMEOUT, interval / 3), interval, heartbeat, watched);
    }
}
