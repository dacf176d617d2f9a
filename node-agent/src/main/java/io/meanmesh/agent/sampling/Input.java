package io.meanmesh.agent.sampling;

import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.proto.wire.Wire;
import java.util.BitSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One sensor, with its samples: the readings in its spool, and those that are held.
 *
 * @param hold null if the sensor has no {@link GapRule}
 */
record Input(
        String quantity,
        Instrument instrument,
        String device,
        Spool spool,
        @Nullable Hold hold) {
    Measurement measure(long tick) {
        Measurement measurement = instrument.measure(tick);
        return hold == null ? measurement : hold.rule().judge(measurement, instrument.age());
    }

    /** Spools the reading that was measured last. */
    void put(Wire.Grid grid, long tick, double value) {
        if (hold == null || !hold.take(grid, tick, value, instrument.age())) {
            spool.put(grid, tick, value);
        }
    }

    /** See {@link Hold#holdUpTo}. */
    long holdUpTo(Wire.Grid grid, long tick) {
        return hold == null ? 0 : hold.holdUpTo(grid, tick);
    }

    /** NaN where there is no sample. A reading that is still to come is held for too, as when a read hangs. */
    double[] read(long firstTick, int length) {
        double[] values = spool.read(firstTick, length);
        if (hold != null) {
            hold.holdUpTo(spool.grid(), firstTick + length);
            double[] held = hold.spool().read(firstTick, length);
            for (int i = 0; i < length; i++) {
                values[i] = Double.isNaN(values[i]) ? held[i] : values[i];
            }
        }
        return values;
    }

    BitSet held(long firstTick, int length) {
        BitSet marks = new BitSet(0);
        if (hold != null) {
            double[] values = spool.read(firstTick, length);
            double[] held = hold.spool().read(firstTick, length);
            for (int i = 0; i < length; i++) {
                marks.set(i, Double.isNaN(values[i]) && !Double.isNaN(held[i]));
            }
        }
        return marks;
    }

    Stream<Spool> spools() {
        return hold == null ? Stream.of(spool) : Stream.of(spool, hold.spool());
    }
}
