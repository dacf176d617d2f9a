package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.belief.Steps;
import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.protocol.Target;

/**
 * The root's change to all bands, which goes down the tree.
 *
 * @param exponent of the error that bands are now set for, in {@link Steps} from the target's. Under a budget it is of
 *     the audited RMSE, in steps from 1, and only sets how finely sketches are rounded.
 */
public record Amendment(int exponent) {
    public static Amendment read(byte[] frame) {
        return new Amendment(FrameKind.fields(frame).signedCount(0, 3));
    }

    public byte[] toFrame() {
        RangeEncoder out = new RangeEncoder();
        out.signedCount(exponent, 3);
        return FrameKind.AMENDMENT.frame(out);
    }

    /** The error that bands are now set for. */
    public double bandError(Target target) {
        return (target.accuracy() > 0 ? target.accuracy() : 1) * Steps.step(exponent);
    }
}
