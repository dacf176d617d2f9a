package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.Steps;
import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.frame.FrameKind;

/**
 * The root's change to all bands, which goes down the tree.
 *
 * @param level of the new unit, which bands are multiples of, in {@link Steps} from the plan's own. Under a budget it
 *     is the audited RMSE, from a unit of 1, and only sets how finely sketches are rounded.
 */
record Amendment(int level) {
    static Amendment read(byte[] frame) {
        return new Amendment(FrameKind.fields(frame).signedCount(0, 3));
    }

    byte[] toFrame() {
        RangeEncoder out = new RangeEncoder();
        out.signedCount(level, 3);
        return FrameKind.AMENDMENT.frame(out);
    }

    double unit(ViewSettings settings) {
        return (settings.unit() > 0 ? settings.unit() : 1) * Steps.step(level);
    }
}
