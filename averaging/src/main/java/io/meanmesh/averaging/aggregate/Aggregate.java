package io.meanmesh.averaging.aggregate;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What is computed over the nodes' readings. Each node {@linkplain #prepare prepares} a signal from its own, a protocol
 * averages the signals, and its result is {@linkplain #finish(double) finished}. The defaults are those of a mean.
 *
 * <p>To add one, implement this and list it in {@code Aggregates}.
 */
public interface Aggregate {
    /** What a quantity's name ends with, as in {@code temperature.max}. */
    String suffix();

    /**
     * The definition, for one sample of one or more nodes. Simulations are scored by it, so it must share no code with
     * the other methods.
     */
    double exact(double[] readings, double[] weights);

    /** The aggregates of the same readings that a node must know first. They need none themselves. */
    default List<Aggregate> needs() {
        return List.of();
    }

    /**
     * A node's signal for a block. It may be the array that is given.
     *
     * @param needed the node's estimate of each of the {@link #needs}
     */
    default double[] prepare(double[] readings, List<double[]> needed) {
        return readings;
    }

    /** The aggregate, from its protocol's result. */
    default double finish(double result) {
        return result;
    }

    /** The same for a block. It may return the array that it is given. */
    default double[] finish(double[] results) {
        return Arrays.stream(results).map(this::finish).toArray();
    }

    /** The aggregate of the same readings whose result it takes to finish this one's. The two are computed together. */
    default Optional<Aggregate> partner() {
        return Optional.empty();
    }

    /** The aggregate of a block, from its own results and its {@link #partner}'s; NaN where there is none. */
    default double[] finish(double[] results, double[] partners) {
        return finish(results);
    }

    /** With a {@link #partner}: how many times its own error that of the result is, where both have these results. */
    default double pairedSlope(double result, double partner) {
        return 1;
    }

    /** How far a value is off. */
    default double error(double value, double truth) {
        return value - truth;
    }

    /** Why it can be empty though nodes have readings; empty if it never is. */
    default String whyEmpty() {
        return "";
    }

    /** What is left of a target for its own protocol, in the aggregate's unit. */
    default Target ownTarget(Target wanted) {
        return wanted;
    }

    /** What each of the {@link #needs} must achieve for it. */
    default Target neededTarget(Target wanted) {
        return wanted;
    }

    /** How many times its own error that of the result is, near a value that is known to within this error. */
    default double slope(double value, double error) {
        return 1;
    }

    /** Under a live plan: the same for the bands, which must be safe for all of a block's results. */
    default double bandScale(Supplier<double[]> results, Target target) {
        return 1;
    }

    /** The protocol that computes it under a live plan for this one. */
    default LiveProtocol protocol(LiveProtocol chosen, Target wanted) {
        return chosen;
    }

    /** In lock step: what steers it to its {@link #ownTarget}. */
    default AggregatePlanner planner(Protocol protocol, Graph graph, Method method, Target target) {
        return new AggregatePlanner(protocol, graph, method, target);
    }

    /** In lock step: what a node sketches when that planner asks for the size of the results, none below a floor. */
    default double[] sizeSignal(double[] results, double floor) {
        return results;
    }

    /** Whether its error cannot be audited, so that a live protocol must hold any target as a bound. */
    default boolean isBounded() {
        return false;
    }

    /** Whether it takes {@code live-tree} or {@code live-hub}, and a target for the error. */
    default boolean needsCommonEstimate() {
        return false;
    }

    /** Whether it is one node's reading, and names that node. */
    default boolean namesNode() {
        return false;
    }

    /** Whether each reading has the weight 1, however many there are. */
    default boolean isSum() {
        return false;
    }

    /** Whether it is an angle in degrees, so that 359 and 1 are close. */
    default boolean isAngle() {
        return false;
    }

    /**
     * Whether its readings go by its whole name. Its suffix also names things that are sensed, and the readings'
     * levels are not to be compared with each other.
     */
    default boolean hasOwnReadings() {
        return false;
    }

    /** Whether it measures how readings differ, and so is no value on their own scale. */
    default boolean isDifference() {
        return false;
    }

    /** Whether nodes may have unequal weights in it. */
    default boolean takesWeights() {
        return false;
    }
}
