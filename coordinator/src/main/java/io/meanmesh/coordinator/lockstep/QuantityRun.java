package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.aggregate.AggregatePlanner;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.proto.message.BlockClose;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One quantity in one epoch: its steering, and how far the present block has come. */
final class QuantityRun {
    private final EpochMembers membership;
    private final int index;
    private final OrderCoder orders;

    /** The quantities that must be done before this one begins. */
    private final List<QuantityRun> needs = new ArrayList<>(0);

    /** Null until the first block with contributors. */
    private @Nullable AggregatePlanner planner;

    /** The setup's target, or what faults have left of the first block's budget. */
    private Target target;

    private Contributors contributors = Contributors.NONE;
    private long seed;
    private int length;

    /** Null until the block's first move is made. */
    private @Nullable Move move;

    /** Whether the block has had a wave with rounds in it. */
    private boolean exchanged;

    private QuantityRun(EpochMembers membership, int index, OrderCoder orders) {
        this.membership = membership;
        this.index = index;
        this.orders = orders;
        target = membership.setup().quantities().workingTarget(index);
    }

    /** One for each quantity, in the order of their indices. */
    static List<QuantityRun> all(EpochMembers membership) {
        Quantities quantities = membership.setup().quantities();
        OrderCoder first = new OrderCoder(membership, 0, null);
        List<QuantityRun> runs = IntStream.range(0, quantities.count())
                .mapToObj(index -> new QuantityRun(
                        membership, index, index == 0 ? first : new OrderCoder(membership, index, first)))
                .toList();
        runs.forEach(run -> quantities.needs(run.index).forEach(need -> run.needs.add(runs.get(need))));
        return runs;
    }

    int index() {
        return index;
    }

    OrderCoder orders() {
        return orders;
    }

    boolean hasContributors() {
        return !contributors.names().isEmpty();
    }

    /** False if its steering was made for what was left of one block's budget, or has met readings too large for it. */
    boolean isReusable() {
        return target.equals(membership.setup().quantities().workingTarget(index))
                && !(planner != null && planner.blocks().wasBeyondPrecision());
    }

    /** Takes up a block that the members have read. */
    void prepare(Contributors next, long blockSeed, int blockLength, boolean rescaled) {
        contributors = next;
        seed = blockSeed;
        length = blockLength;
        move = null;
        exchanged = false;
        if (planner != null && rescaled) {
            planner.blocks().expireSurvey();
        }
        if (hasContributors()) {
            orders.beginBlock(seed, length, contributors.weights());
        }
    }

    /** Makes the steering, if there is none yet. */
    void steer(Supplier<Target> remainingTarget) {
        if (planner == null) {
            target = remainingTarget.get();
            planner = quantity()
                    .aggregate()
                    .planner(membership.setup().protocol(), membership.graph(), membership.method(), target);
        }
    }

    /** Its next wave; empty once it is done, and while it waits for its needs. */
    Optional<Move.Wave> nextWave() {
        if (move == null && needs.stream().allMatch(QuantityRun::isDone)) {
            move = planner().begin(seed, length);
        }
        return move instanceof Move.Wave wave ? Optional.of(wave) : Optional.empty();
    }

    /** Whether its next wave only prepares for the first exchange, as a survey does. */
    boolean isPreparing() {
        return !exchanged && nextWave().filter(wave -> wave.rounds() == 0).isPresent();
    }

    boolean isDone() {
        return move instanceof Move.Done;
    }

    void reported(Move.Wave wave, List<Report> reports) {
        exchanged |= wave.rounds() > 0;
        move = wave.then().apply(reports);
    }

    /** As the audit now has it, in the protocol's own terms; NaN if there is no figure yet. */
    double distortion() {
        return planner == null ? Double.NaN : planner.blocks().steering().distortion();
    }

    /** The node whose estimate is stored. Ask once it is done. */
    int gateway() {
        return planner().blocks().gateway().node();
    }

    BlockClose request() {
        return new BlockClose(
                index,
                StoredAverage.noise(
                        planner().protocolTarget(), done(), planner().blocks().gateway()));
    }

    /** What is stored, given the average that the gateway has sent. */
    QuantityResult result(double[] average) {
        StoredAverage stored = StoredAverage.of(
                planner().protocolTarget(), done(), planner().blocks().gateway(), average, membership.size());
        double ofNeeds =
                needs.stream().mapToDouble(need -> need.done().distortion()).sum();
        return new QuantityResult(
                QuantitySettings.of(quantity()),
                contributors.names(),
                contributors.filled(),
                stored.audit().finished(planner().errorFactor(), ofNeeds),
                stored.shortfall(),
                quantity().aggregate().finish(average));
    }

    Quantity quantity() {
        return membership.setup().quantities().get(index);
    }

    private Move.Done done() {
        return (Move.Done) Objects.requireNonNull(move);
    }

    private AggregatePlanner planner() {
        return Objects.requireNonNull(planner);
    }
}
