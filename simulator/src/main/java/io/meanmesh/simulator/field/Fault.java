package io.meanmesh.simulator.field;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One thing that goes wrong.
 *
 * @param hosts nodes by number; the coordinator comes after the last. Empty for all, in a fault that affects frames.
 * @param duration null if it never ends
 * @param amount the chance for each frame; the seconds by which a clock jumps; or those of a new interval
 */
public record Fault(
        Kind kind,
        Trigger trigger,
        List<Integer> hosts,
        @Nullable Duration duration,
        double amount) {
    public static final List<Kind> KINDS = List.of(Kind.values());

    static final double WILD_VALUE = 1e30;

    /** The new interval of an {@link Kind#EDIT_INTERVAL}, in nanoseconds. */
    long interval() {
        return Math.round(amount * 1e9);
    }

    /** What goes wrong. */
    public enum Kind {
        LOSE,
        DELAY,
        REPEAT,
        DAMAGE,
        /** The link between two hosts. */
        CUT,
        /** These hosts from all others. */
        PARTITION,
        /** The process dies, and its machine closes its connections. */
        CRASH,
        /** The machine dies, and no one is told. */
        POWER_CUT,
        FULL_DISK,
        /** The power fails in the middle of the next write. */
        TORN_WRITE,
        CLOCK_JUMP,
        DEAD_SENSOR,
        /** A read of the sensor does not return. */
        HUNG_SENSOR,
        /** The sensor's next reading is {@link #WILD_VALUE}. */
        WILD_READING,
        /** The coordinator is stopped, and started with tighter targets. With no duration it is edited as it runs. */
        EDIT_SETTINGS,
        /** It is stopped, and started with another interval. */
        EDIT_INTERVAL,
        /** Its state and targets are copied. At the end it is stopped, and started with that copy. */
        RESTORE_STATE,
        /** The first host's packets do not reach the second. A connection between them is cut. */
        ONE_WAY;

        public boolean affectsSensor() {
            return this == DEAD_SENSOR || this == HUNG_SENSOR || this == WILD_READING;
        }

        /** Whether it is something that an operator does to the coordinator. */
        public boolean isOperators() {
            return this == EDIT_SETTINGS || this == EDIT_INTERVAL || this == RESTORE_STATE;
        }

        public boolean affectsFrames() {
            return compareTo(DAMAGE) <= 0;
        }

        /** As a script spells it. */
        public String word() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** When a fault begins. */
    public sealed interface Trigger {
        /** So long after the start. */
        record At(Duration time) implements Trigger {}

        /** Once a block has begun, and so many frames have arrived anywhere; at the latest when it is stored. */
        record InBlock(long block, long frames) implements Trigger {}
    }
}
