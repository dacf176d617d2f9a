package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.Steps;
import io.meanmesh.averaging.frame.Amendment;
import io.meanmesh.averaging.frame.AuditReport;
import org.jspecify.annotations.Nullable;

/** Under a budget, the root tells the nodes the error that the audits find, to within a factor of two. */
final class ErrorTracker implements BandSteering {
    private final int nodes;

    /** Null before the first. */
    private @Nullable Amendment last;

    ErrorTracker(int nodes) {
        this.nodes = nodes;
    }

    @Override
    public @Nullable Amendment audited(AuditReport report, int length, boolean isInterim) {
        double distortion = report.worseDistortion(nodes);
        if (!(distortion > 0)) {
            return null;
        }

        int found = Steps.exponent(Math.sqrt(distortion));
        if (last != null && Math.abs(found - last.exponent()) <= Steps.PER_OCTAVE) {
            return null;
        }
        last = new Amendment(found);
        return last;
    }
}
