package io.meanmesh.averaging.theory;

import java.util.OptionalDouble;

/** The ranges of distortion in which the paper's results hold. */
final class Validity {
    private Validity() {}

    /** D₀, the distortion when nothing is sent and each node answers its own reading over m. */
    static double silentDistortion(int nodes) {
        return (nodes - 1.0) / nodes / nodes;
    }

    /** Whether the distortion is above 0 and below D₀, which most results assume. */
    static boolean needsCommunication(int nodes, double distortion) {
        return distortion > 0 && distortion < silentDistortion(nodes);
    }

    /** The value of a formula if its condition holds, and otherwise empty. */
    static OptionalDouble where(boolean holds, double value) {
        return holds ? OptionalDouble.of(value) : OptionalDouble.empty();
    }
}
