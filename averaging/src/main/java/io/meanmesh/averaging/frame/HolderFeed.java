package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.belief.FrameQueue;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The number of the node that holds a minimum or maximum, for each sample, as it goes one way over a link. Both ends
 * hold one of these. A block is taken to have the last holder of the one before, and only what differs is sent.
 */
public final class HolderFeed {
    /** No node has a reading, or none has been named. */
    public static final int NOBODY = -1;

    private static final int GAP_ORDER = 4;
    private static final int LOW_GAP_BITS = 28;

    private final int nodes;

    /** Frames for blocks that have not begun here. */
    private final FrameQueue early;

    /** For the present block. It is replaced, and never changed. */
    private int[] value;

    private long block;

    /** The block of the last frame. */
    private long frameBlock;

    private boolean late;

    /** @param nodes all numbers are below this */
    public HolderFeed(int nodes, int length) {
        this.nodes = nodes;
        early = new FrameQueue(length);
        value = new int[length];
        Arrays.fill(value, NOBODY);
    }

    public int[] value() {
        return value;
    }

    /** The blocks since the last frame. */
    public long gap() {
        return block - frameBlock;
    }

    /** Whether a change has come after its block, since this was last asked. */
    public boolean takeLateness() {
        boolean taken = late;
        late = false;
        return taken;
    }

    /** Moves on to a block, counted from the view's first. Throws {@link MalformedCodeException}. */
    public void advance(long next) {
        value = next == block ? value : continued(value);
        block = next;
        applyDue();
    }

    /** Takes the sender's next frame, now or once its block begins. Throws {@link MalformedCodeException}. */
    public void receive(byte[] frame) {
        early.add(frame);
        applyDue();
    }

    /** Makes these the present block's holders. Returns the frame that tells the other end; null if it knows. */
    public byte @Nullable [] change(int[] wanted) {
        if (Arrays.equals(wanted, value)) {
            return null;
        }
        RangeEncoder out = new RangeEncoder();
        codeGap(out, gap());
        value = code(out, wanted);
        frameBlock = block;
        byte[] fields = out.finish();
        // A frame of one byte would be a correction.
        return FrameKind.HOLDER.frame(Arrays.copyOf(fields, Math.max(1, fields.length)));
    }

    private void applyDue() {
        while (!early.isEmpty()) {
            RangeDecoder in = FrameKind.fields(early.element());
            long gap = codeGap(in, 0);
            if (gap < 0 || gap > gap()) {
                return;
            }
            early.remove();
            frameBlock += gap;
            late |= frameBlock < block;
            int[] sent = code(in, value);
            value = frameBlock == block ? sent : continued(sent);
        }
    }

    private static long codeGap(RangeCoder coder, long gap) {
        return coder.count((int) (gap % (1 << LOW_GAP_BITS)), GAP_ORDER)
                + (coder.number(gap >>> LOW_GAP_BITS) << LOW_GAP_BITS);
    }

    /** Writes or reads each run of samples with one holder: its number, and where the next begins. */
    private int[] code(RangeCoder coder, int[] given) {
        int[] holders = new int[given.length];
        for (int start = 0, end; start < holders.length; start = end) {
            int holder = (int) coder.bits(given[start] + 1L, Integer.SIZE - Integer.numberOfLeadingZeros(nodes)) - 1;
            int from = start;
            int length = (int) IntStream.range(from, given.length)
                    .takeWhile(i -> given[i] == given[from])
                    .count();
            boolean isLast = start == holders.length - 1 || !coder.flag(start + length < holders.length);
            end = isLast ? holders.length : start + 1 + coder.count(length - 1, 0);
            if (holder >= nodes || end <= start || end > holders.length) {
                throw new MalformedCodeException("a holder is not in the plan, or does not fit its block");
            }
            Arrays.fill(holders, start, end, holder);
        }
        return holders;
    }

    private static int[] continued(int[] holders) {
        if (holders.length == 1) {
            return holders;
        }
        int[] next = new int[holders.length];
        Arrays.fill(next, holders[holders.length - 1]);
        return next;
    }
}
