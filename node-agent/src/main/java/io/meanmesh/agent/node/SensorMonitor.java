package io.meanmesh.agent.node;

import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.screening.Level;
import io.meanmesh.averaging.screening.LevelMeter;
import io.meanmesh.proto.message.Gaps;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.wire.Wire;
import java.util.BitSet;
import java.util.List;

/** What an agent tells the coordinator of its readings themselves, and whether it has been told to leave them out. */
public final class SensorMonitor {
    /** A change in the readings' size by more than so many powers of two outdates the coordinator's survey of them. */
    private static final int RESCALED_OCTAVES = 10;

    private final SampleSource source;
    private final int sensed;
    private final LevelMeter meter = new LevelMeter();

    /** The largest reading of the last block that was told as rescaled, or of the first; 0 before that. */
    private double size;

    private boolean excluded;

    SensorMonitor(SampleSource source, int sensed) {
        this.source = source;
        this.sensed = sensed;
    }

    public boolean isExcluded() {
        return excluded;
    }

    void setExcluded(boolean value) {
        excluded = value;
    }

    /** Takes a live block's samples, and returns the levels that are due. */
    public List<Level> levels(long firstTick, double[] samples, int length) {
        return meter.add(firstTick, samples, length, source.held(sensed, firstTick, length));
    }

    /** See {@link LevelMeter#samplesBeforeLevel}. */
    public int samplesBeforeLevel(long tick) {
        return meter.samplesBeforeLevel(tick);
    }

    /** Takes a block in lock step. */
    public Wire.BlockReady.Builder describe(long firstTick, double[] samples, Readings readings, boolean listGaps) {
        BitSet held = source.held(sensed, firstTick, samples.length);
        Wire.BlockReady.Builder ready = Wire.BlockReady.newBuilder()
                .setMissing(readings.missing())
                .setHeld(held.cardinality())
                .setLevels(LevelReport.pack(meter.add(firstTick, samples, samples.length, held)));
        if (listGaps && readings.missing() + ready.getHeld() > 0 && 2 * readings.missing() <= samples.length) {
            ready.addAllGaps(Gaps.toWire(samples.length, i -> held.get(i) || Readings.isMissing(samples[i])));
        }
        double largest = 0;
        for (double value : readings.values()) {
            largest = Math.abs(value) > largest ? Math.abs(value) : largest;
        }
        boolean rescaled = largest > 0
                && size > 0
                && Math.abs(Math.getExponent(largest) - Math.getExponent(size)) > RESCALED_OCTAVES;
        size = rescaled || size == 0 ? largest : size;
        return ready.setRescaled(rescaled);
    }
}
