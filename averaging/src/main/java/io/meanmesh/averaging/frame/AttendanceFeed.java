package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.belief.FrameQueue;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Attendance} that goes one way over a link. Both ends hold one of these. It is sent only when it differs
 * from what both expect, as the changes from one run to the next.
 *
 * <p>A frame may end with the {@link ReadingRange} of the same nodes. Release 0.1.0 neither reads nor writes that, so a
 * range that comes down from the root also shows that no node of the view is of that release.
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

    /** Whether the next block has the same value, unless a frame comes: it is one run, and no frame waits. */
    private boolean steady = true;

    /** Whether every sample of the value has a contributor. */
    private boolean gapless;

    /** Null while the sender has told none. */
    private @Nullable ReadingRange range;

    /** The first that held any readings. */
    private ReadingRange firstRange = ReadingRange.EMPTY;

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

    /** The blocks since the last frame. */
    public long gap() {
        return block - frameBlock;
    }

    /** Whether the sender has spoken. */
    public boolean known() {
        return known;
    }

    /** The nearest value to this one that the range of the readings allows; itself if none has been told. */
    public double limit(double average) {
        return range == null ? average : range.limit(average);
    }

    public @Nullable ReadingRange range() {
        return range;
    }

    public ReadingRange firstRange() {
        return firstRange;
    }

    public double[] weights() {
        if (weights == null) {
            weights = value.weights(length);
        }
        return weights;
    }

    /** Whether anyone contributes to a sample of the present block. */
    public boolean isAttended(int sample) {
        return gapless || !value.at(sample).nodes().isEmpty();
    }

    /** Moves on to a block, counted from the view's first. Returns whether that may have changed anything. */
    public boolean advance(long next) {
        if (steady) {
            block = next;
            return false;
        }
        set(next == block ? value : value.continued());
        block = next;
        applyDue();
        return true;
    }

    /** Takes the sender's next frame, now or once its block begins. Throws {@link MalformedCodeException}. */
    public void receive(byte[] frame) {
        early.add(frame);
        steady = false;
        applyDue();
    }

    /**
     * Makes this the present block's attendance. Returns the frame that tells the other end; null if it knows.
     *
     * @param readings null to tell none
     */
    public byte @Nullable [] change(Attendance wanted, @Nullable ReadingRange readings) {
        ReadingRange news = readings == null || readings.equals(range) ? null : readings;
        if (known && Objects.equals(wanted, value) && news == null) {
            return null;
        }
        RangeEncoder out = new RangeEncoder();
        long gap = block - frameBlock;
        out.count((int) (gap & 0xfffffff), GAP_ORDER);
        out.number(gap >>> 28);
        code(out, wanted);
        codeRange(out, news);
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
            codeRange(in, null);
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

    /** Writes or reads a new range, if there is one. A frame's last zeros are not sent, so none costs nothing. */
    private void codeRange(RangeCoder coder, @Nullable ReadingRange given) {
        if (coder.flag(given != null)) {
            range = Objects.requireNonNullElse(given, ReadingRange.EMPTY)
                    .code(coder, Objects.requireNonNullElse(range, ReadingRange.EMPTY));
            firstRange = firstRange.isEmpty() ? range : firstRange;
        }
    }

    private void set(Attendance next) {
        weights = Objects.equals(next, value) ? weights : null;
        value = next;
        steady = next.runs().size() == 1 && early.isEmpty();
        gapless = true;
        for (Attendance.Run run : next.runs()) {
            gapless &= !run.nodes().isEmpty();
        }
    }
}
