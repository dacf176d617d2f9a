package io.meanmesh.agent.live;

import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.sampling.AverageSpool;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.averaging.view.MeshNode;
import io.meanmesh.proto.message.HeldAverages;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.transport.TimeSource;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives out a node's answers for one quantity: each as it comes, and each block's last one to the listener and the
 * spool.
 */
final class BlockOutput {
    /** While a view is repaired, the spool keeps the last sound average for up to this share of a heartbeat. */
    private static final double HELD_HEARTBEATS = 0.375;

    private final SharedPlan plan;
    private final int quantity;
    private final int sensed;
    private final TimeSource time;
    private final EstimateListener listener;
    private final AverageSpool spool;
    private final boolean spools;

    /** The last sound answer, which may be of an earlier block; null before the first. */
    private @Nullable Answer last;

    /** Whether the view that gave it has turned out to be broken. */
    private boolean withdrawn;

    /** @param holders as in {@link HeldAverages}, and the name of the last */
    private record Answer(long block, double[] estimate, Attendance attendance, int[] holders, String holder) {
        int[] holders(int from, int to) {
            return holders.length == 0 ? holders : Arrays.copyOfRange(holders, from, to);
        }
    }

    BlockOutput(SharedPlan plan, int quantity, LocalNode node, TimeSource time) {
        this.plan = plan;
        this.quantity = quantity;
        this.time = time;
        listener = node.listener().of(plan.quantities(), quantity);
        spool = node.storage()
                .averages(
                        plan.quantities().get(quantity).name(),
                        plan.quantities().listed().size());
        spools = spool.hasCapacity();
        sensed = plan.quantities().sensedIndex(quantity);
    }

    /** Whether averages are kept for a coordinator that has missed them. */
    boolean spools() {
        return spools;
    }

    /** Whether anyone has a use for {@link #publish}. */
    boolean isFollowed() {
        return listener.followsCurrent();
    }

    /** The tick after the last that is spooled; 0 if none is. */
    long spooledUpTo() {
        return spool.end(plan.wire().getGrid().getRun());
    }

    /** Takes the node's answer for a block in place of any earlier one, if it is sound. */
    void offer(long block, MeshGroup group) {
        if (group.hasAnswer(quantity)) {
            MeshNode node = group.node(quantity);
            int[] holders = node.holders();
            String holder = holders.length == 0 ? "" : node.nameOf(holders[length(block) - 1]);
            last = new Answer(block, node.estimate(), node.attendance(), holders, holder);
            withdrawn = false;
        }
    }

    /** Takes the last answer under the plan before, for the spool to hold until this one has a view. */
    void inherit(BlockOutput before) {
        Answer answer = before.last;
        if (answer != null) {
            // As one of the block before, so that it is never taken for an answer of this plan.
            long block = Math.floorDiv(before.plan.tick(answer.block()) - plan.tick(0), plan.length()) - 1;
            last = new Answer(block, answer.estimate(), answer.attendance(), answer.holders(), answer.holder());
        }
    }

    /** The node has learnt that its answers may be wrong. */
    void withdraw() {
        withdrawn = true;
        listener.current(CurrentAverage.NONE);
    }

    /** Tells the listener of the block's last sample, as it now stands. */
    void publish(long block, double[][] readings, LiveTiming timing) {
        Answer answer = soundAnswer(block);
        int sample = length(block) - 1;
        if (answer == null) {
            listener.current(CurrentAverage.NONE);
            return;
        }
        NodeSet nodes = answer.attendance().at(sample).nodes();
        listener.current(new CurrentAverage(
                answer.estimate()[sample],
                nodes.size(),
                nodes,
                answer.holder(),
                readings[sensed][sample],
                plan.tick(block + 1) - 1,
                time.timeOf(plan.tick(block + 1) - 1),
                timing.period() + timing.window() + plan.timeout() / 10));
    }

    /** The block has begun under a guessed time. Its ticks may be wrong, so nothing of it is kept. */
    void discard() {
        last = null;
    }

    /** What the node holds for a block; NaN where it has no sound answer. */
    double[] estimate(long block) {
        Answer answer = soundAnswer(block);
        return answer == null ? Vectors.filled(length(block), Double.NaN) : first(length(block), answer.estimate());
    }

    void close(long block, double[][] readings) {
        int length = length(block);
        Answer answer = soundAnswer(block);
        listener.held(
                plan.tick(block),
                first(length, readings[sensed]),
                estimate(block),
                answer == null ? Attendance.NOBODY : answer.attendance());
        if (spools && last != null) {
            spool(block, last);
        }
    }

    private void spool(long block, Answer answer) {
        int length = length(block);
        if (answer.block() == block) {
            List<Attendance.Run> runs = answer.attendance().runs();
            for (int i = 0; i < runs.size() && runs.get(i).start() < length; i++) {
                int end = i + 1 < runs.size() ? Math.min(length, runs.get(i + 1).start()) : length;
                store(
                        plan.tick(block) + runs.get(i).start(),
                        runs.get(i).nodes(),
                        Arrays.copyOfRange(answer.estimate(), runs.get(i).start(), end),
                        answer.holders(runs.get(i).start(), end));
            }
        } else if (isRecent(answer, block)) {
            store(
                    plan.tick(block),
                    answer.attendance().last().nodes(),
                    Vectors.filled(length, answer.estimate()[answer.estimate().length - 1]),
                    Arrays.stream(answer.holders())
                            .limit(length)
                            .map(any -> answer.holders()[answer.holders().length - 1])
                            .toArray());
        }
    }

    /** The plan's last block may be short. */
    private static double[] first(int length, double[] values) {
        return length == values.length ? values : Arrays.copyOf(values, length);
    }

    private boolean isRecent(Answer answer, long block) {
        return (double) (block - answer.block()) * plan.length() * plan.interval()
                <= HELD_HEARTBEATS * plan.heartbeat();
    }

    private void store(long tick, NodeSet contributors, double[] values, int[] holders) {
        if (!contributors.isEmpty()) {
            spool.add(plan.wire().getGrid().getRun(), new HeldAverages(tick, contributors, values, holders));
        }
    }

    private @Nullable Answer soundAnswer(long block) {
        return last != null && last.block() == block && !withdrawn ? last : null;
    }

    private int length(long block) {
        return (int) (plan.tick(block + 1) - plan.tick(block));
    }
}
