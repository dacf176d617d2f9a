package io.meanmesh.averaging.protocol;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a steering does next. */
public sealed interface Move {
    /**
     * Orders that run at once, at most one for each node.
     *
     * @param rounds how many of the paper's rounds they come to
     * @param then is given the reports, in the order of the orders, once all are in
     */
    record Wave(List<Order> orders, int rounds, Function<List<Report>, Move> then) implements Move {
        /** An order for each of the nodes, and no rounds. */
        public static Wave toAll(int nodes, IntFunction<Order> order, Function<List<Report>, Move> then) {
            return new Wave(IntStream.range(0, nodes).mapToObj(order).toList(), 0, then);
        }
    }

    /**
     * The block is over.
     *
     * @param distortion as the audit measured it
     * @param shortfall why the target is out of reach, as a sentence; null if it is not
     */
    record Done(double distortion, @Nullable String shortfall) implements Move {}

    /** Makes these moves, and when they are done goes on with the move that {@code after} makes of the result. */
    default Move andThen(Function<Done, Move> after) {
        if (this instanceof Wave wave) {
            return new Wave(
                    wave.orders(),
                    wave.rounds(),
                    reports -> wave.then().apply(reports).andThen(after));
        }
        return after.apply((Done) this);
    }
}
