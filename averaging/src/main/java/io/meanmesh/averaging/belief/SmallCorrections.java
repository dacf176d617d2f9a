package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Takes apart the corrections of one index that go one way over a link, and puts them together again, so that they can
 * travel in another form. Both ends hold one of these, and give it each of the link's corrections once, in order.
 */
public final class SmallCorrections {
    private final CorrectionFormat format;

    private final boolean takesLonger;

    // As in a Replica. Where a link carries several beliefs this is only a guess, and fewer corrections count.
    private int lastIndex;
    private int typicalIndex;

    /** What such a correction says, but for its gap. Its index is never 0. */
    public record Fields(int exponentChange, int index) {}

    public SmallCorrections(BeliefSettings settings) {
        format = new CorrectionFormat(settings);
        takesLonger = settings.hasHints();
    }

    /** Whether all corrections of one index count, and not only those of one byte, which never change the exponent. */
    public boolean takesLonger() {
        return takesLonger;
    }

    /** See {@link CorrectionFormat#gap}. */
    public int gap(byte[] frame) {
        return format.gap(frame);
    }

    /** The next correction's fields; null unless {@link #write} would give it back from them. */
    public @Nullable Fields read(byte[] frame) {
        try {
            if ((takesLonger || frame.length == 1)
                    && format.read(frame, typicalIndex) instanceof Correction.Quantized correction
                    && correction.indices().length == 1) {
                Fields fields =
                        new Fields(correction.exponentChange(), correction.indices()[0]);
                return Arrays.equals(write(correction.gap(), fields), frame) ? fields : null;
            }
            return null;
        } catch (MalformedCodeException ofAnotherBelief) {
            return null;
        }
    }

    /** The next correction. Throws {@link MalformedCodeException} if there is none with this gap. */
    public byte[] write(long gap, Fields fields) {
        if (gap < 0 || gap > CorrectionFormat.MAX_QUANTIZED_GAP) {
            throw new MalformedCodeException("a packed correction is out of order");
        }
        byte[] frame = format.write(
                new Correction.Quantized((int) gap, fields.exponentChange(), 0, new int[] {fields.index()}),
                typicalIndex);
        int size = Math.min(Math.abs(fields.index()), 1 << 26);
        typicalIndex = takesLonger ? Math.min(size, lastIndex) : 0;
        lastIndex = size;
        return frame;
    }
}
