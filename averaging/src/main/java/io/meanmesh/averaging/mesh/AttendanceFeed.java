package io.meanmesh.averaging.mesh;

import io.meanmesh.averaging.belief.FrameQueue;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Attendance} that goes one way over a link. Both ends hold one of these. It is sent only when it differs
 * from what both expect, as the changes from one run to the next.
 */
public final class AttendanceFeed {
    private static final int GAP_ORDER = 3;

    private final int nodes;
    private final int length;

    /** Frames for blocks that have not begun here. */
    private final FrameQueue early;

    private Attendance value = Attendance.NOBODY;
    private double @Nullable [] weights;
    private long block;

    private boolean known;
    private boolean late;

    /** The block of the last frame. */
    private long frameBlock;

    public AttendanceFeed(int nodes, int length) {
        this.nodes = nodes;
        this.length = length;
        early = new FrameQueue(length);
    }

    /** For the present block. */
    public Attendance value() {
        return value;
    }

    /** Whether a change has come after its block, since this was last asked. */
    public boolean takeLateness() {
        boolean taken = late;
        late = false;
        return taken;
    }

    /** Whether the sender has spoken. */
    public boolean known() {
        return known;
    }

    double[] weights() {
        if (weights == null) {
            weights = value.weights(length);
        }
        return weights;
    }

    /** Moves on to a block, counted from the view's first. */
    public void advance(long next) {
        set(next == block ? value : value.continued());
        block = next;
        applyDue();
    }

    /** Takes the sender's next frame, now or once its block begins. Throws {@link MalformedCodeException}. */
    public void receive(byte[] frame) {
        early.add(frame);
        applyDue();
    }

    /** Makes this the present block's attendance. Returns the frame that tells the other end; null if it knows. */
    byte @Nullable [] change(Attendance wanted) {
        if (known && wanted.equals(value)) {
            return null;
        }
        RangeEncoder out = new RangeEncoder();
        long gap = block - frameBlock;
        out.count((int) (gap & 0xfffffff), GAP_ORDER);
        out.number(gap >>> 28);
        code(out, wanted);
        frameBlock = block;
        set(wanted);
        known = true;
        return FrameKind.ATTENDANCE.frame(out);
    }

    private void applyDue() {
        while (!early.isEmpty()) {
            RangeDecoder in = FrameKind.fields(early.element());
            long gap = in.count(0, GAP_ORDER) + (in.number(0) << 28);
            if (gap > block - frameBlock) {
                return;
            }
            early.remove();
            frameBlock += gap;
            late |= frameBlock < block;
            known = true;
            Attendance sent = code(in, Attendance.NOBODY);
            set(frameBlock == block ? sent : sent.continued());
        }
    }

    /** Writes or reads the runs. A weight is left out where it is the number of nodes. */
    private Attendance code(RangeCoder coder, Attendance given) {
        int count = length == 1 ? 1 : 1 + coder.count(given.runs().size() - 1, 0);
        int order = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(Math.max(1, length / count));
        List<Attendance.Run> runs = new ArrayList<>();
        Attendance.Run before = value.last();
        for (int i = 0; i < count; i++) {
            Attendance.Run run = given.runs().get(Math.min(i, given.runs().size() - 1));
            int start =
                    i == 0 ? 0 : before.start() + 1 + coder.count(Math.max(0, run.start() - before.start() - 1), order);
            NodeSet changes =
                    NodeSet.toggle(List.of(before.nodes(), run.nodes())).code(coder, nodes);
            NodeSet present = NodeSet.toggle(List.of(before.nodes(), changes));
            double weight = coder.flag(run.weight() != present.size())
                    ? Double.longBitsToDouble(coder.bits(Double.doubleToLongBits(run.weight()), Long.SIZE - 1))
                    : present.size();
            if (start >= length || !Double.isFinite(weight)) {
                throw new MalformedCodeException("an attendance does not fit its block");
            }
            before = new Attendance.Run(start, present, weight);
            runs.add(before);
        }
        return new Attendance(runs);
    }

    private void set(Attendance next) {
        weights = next.equals(value) ? weights : null;
        value = next;
    }
}
