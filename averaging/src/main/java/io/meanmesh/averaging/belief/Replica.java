package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.codec.Decoding;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.signal.Vectors;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One copy of a belief. The writer's copy and every reader's take the same frames in the same order, and so hold the
 * same values, bit for bit.
 */
public final class Replica implements Belief {
    /** After more blocks than this, a belief's error is mostly an offset. */
    private static final int MAX_FRESH_GAP = 3;

    /** A correction is small if it moves no sample by more than so many steps. A step is about a band. */
    private static final double SMALL_STEPS = 4;

    private final BeliefSettings settings;
    private final CorrectionFormat format;
    private final Basis general;
    private final Basis growing;

    /** Frames for blocks that have not begun here. No estimate may depend on a later sample. */
    private final FrameQueue early;

    /** Frames that have been applied, and not yet passed on. */
    private final List<byte[]> unsent = new ArrayList<>(1);

    private long unsentBytes;
    private boolean largeUnsent;

    /** Whether those are all the frames that it has ever applied. */
    private boolean whole = true;

    /** The state after the last corrected block, and after the one before. A block may be corrected several times. */
    private Extrapolation latest;

    private Extrapolation before;
    /** Those of the present block; null until they are asked for. */
    private double @Nullable [] values;

    private boolean known;

    /** Whether there is any early frame. */
    private boolean waits;

    private long block;

    // What the next frame is coded against.
    private long frameBlock;
    private int exponent;
    private int lastIndex;
    private int typicalIndex;

    private double lateError;

    public Replica(BeliefSettings settings) {
        this.settings = settings;
        early = new FrameQueue(settings.length());
        format = new CorrectionFormat(settings);
        general = Basis.general(settings);
        growing = settings.compact() ? Basis.growing(settings) : general;
        latest = Extrapolation.unknown(settings.length());
        before = latest;
    }

    @Override
    public double[] values() {
        if (values == null) {
            values = latest.predict(block);
        }
        return values;
    }

    @Override
    public boolean known() {
        return known;
    }

    @Override
    public boolean follow(double[] signal, double band) {
        throw new IllegalStateException("a node cannot correct a belief that it hears");
    }

    /** Moves on to a block, counted from the view's first. */
    public void advance(long next) {
        block = next;
        values = null;
        if (waits) {
            applyDue();
        }
    }

    /** Takes the writer's next frame, now or once its block begins. Throws {@link MalformedCodeException}. */
    public void receive(byte[] frame) {
        if (unsentBytes > FrameQueue.capacity(settings.length())) {
            throw new MalformedCodeException("its corrections come faster than they can be passed on");
        }
        early.add(frame);
        waits = true;
        applyDue();
    }

    /** Whether the last frame that has come is for an earlier block. */
    public boolean isBehind() {
        return early.isEmpty() && gap() > 0;
    }

    public boolean hasUnsent() {
        return unsentBytes > 0;
    }

    public boolean hasLargeUnsent() {
        return largeUnsent;
    }

    /** The frames applied since {@link #markSent}. */
    public List<byte[]> unsent() {
        return unsent;
    }

    /** Whether {@link #unsent} has all its frames so far, so that another copy can still be made of them. */
    public boolean isWhole() {
        return whole;
    }

    public void markSent() {
        if (hasUnsent()) {
            whole = false;
            unsent.clear();
            unsentBytes = 0;
            largeUnsent = false;
        }
    }

    /** The squared error, summed over samples, that corrections came too late to prevent since this was last asked. */
    public double takeLateError() {
        double taken = lateError;
        lateError = 0;
        return taken;
    }

    /** The first sample of a later block, if no correction comes. */
    double valueAfter(int blocks) {
        return latest.after((block + blocks - latest.block() - 1) * settings.length());
    }

    BeliefSettings settings() {
        return settings;
    }

    /** That of a correction with this gap, if it is the next. */
    Basis basis(long gap) {
        return known() && gap <= MAX_FRESH_GAP ? growing : general;
    }

    long block() {
        return block;
    }

    /** The blocks since the last frame. */
    public long gap() {
        return block - frameBlock;
    }

    int exponent() {
        return exponent;
    }

    int positionBits() {
        return format.positionBits();
    }

    /** The bytes of a correction, if it is the next. */
    byte[] encode(Correction correction) {
        return format.write(correction, typicalIndex);
    }

    /**
     * The frame that is next to be applied, with another gap; null if it cannot have that one. Throws
     * {@link MalformedCodeException}.
     */
    public byte @Nullable [] withGap(byte[] next, long gap) {
        Correction correction = format.read(next, typicalIndex);
        if (gap == correction.gap()) {
            return next;
        }
        return gap < 0 || gap > CorrectionFormat.maxGap(correction) ? null : encode(correction.withGap((int) gap));
    }

    /** How far the belief would run off by its slope, after this change to the present block in steps of this size. */
    double runOff(double[] change, double step) {
        return corrected(change, step, 0).runOff();
    }

    /** The lean that brings the slope nearest to a wanted one, after this change to the present block. */
    int lean(double[] change, double step, double wanted) {
        double lacking = wanted - corrected(change, step, 0).slope();
        return (int) Math.max(-1, Math.min(1, Math.rint(lacking / base().slopeStep(block, settings.trend(), step))));
    }

    private Extrapolation corrected(double[] change, double step, int lean) {
        return base().corrected(block, Vectors.plus(values(), 1, change), settings, step, lean);
    }

    /** The state that a correction of the present block starts from. */
    private Extrapolation base() {
        return latest.block() == block ? before : latest;
    }

    private void applyDue() {
        while (!early.isEmpty()) {
            Correction correction = format.read(early.element(), typicalIndex);
            if (correction.gap() > gap()) {
                return;
            }
            frameBlock += correction.gap();
            if (correction instanceof Correction.Quantized quantized) {
                apply(quantized);
            } else {
                apply((Correction.Described) correction);
            }
            unsentBytes += FrameQueue.size(early.element());
            unsent.add(early.remove());
        }
        waits = false;
    }

    private void apply(Correction.Quantized correction) {
        exponent += correction.exponentChange();
        double step = Steps.step(exponent);
        if (correction.indices().length > 0) {
            // The smaller of the last two, so that one jump does not make the next index dear. A cap leaves no room for
            // that.
            int index = Math.min(Math.abs(correction.indices()[0]), 1 << 26);
            typicalIndex = settings.method().capped() ? 0 : Math.min(index, lastIndex);
            lastIndex = index;
            if (settings.hasHints()) {
                SlopeHint hint = SlopeHint.fromIndex(correction.indices()[0]);
                add(new double[] {hint.steps() * step}, step, hint.lean());
            } else {
                add(basis(correction.gap()).samples(correction.first(), correction.indices(), step), step, 0);
            }
        } else if (correction.gap() == 0 && correction.exponentChange() == 0) {
            add(new double[settings.length()], 0, 0);
        }
    }

    private void apply(Correction.Described correction) {
        if (!(settings.method().codec().decode(correction.code(), settings.shared(frameBlock), null)
                instanceof Decoding.Done done)) {
            throw new MalformedCodeException("a correction is incomplete");
        }
        add(done.value(), 0, 0);
    }

    private void add(double[] change, double step, int lean) {
        if (latest.block() != frameBlock) {
            before = latest;
        }
        latest =
                before.corrected(frameBlock, Vectors.plus(latest.predict(frameBlock), 1, change), settings, step, lean);
        for (double each : change) {
            largeUnsent |= !known || Math.abs(each) > SMALL_STEPS * step;
        }
        values = null;
        known = true;
        lateError += gap() * Vectors.dot(change, change);
    }
}
