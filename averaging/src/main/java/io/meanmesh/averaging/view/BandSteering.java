package io.meanmesh.averaging.view;

import io.meanmesh.averaging.frame.Amendment;
import io.meanmesh.averaging.frame.AuditReport;
import org.jspecify.annotations.Nullable;

/** How a root amends its view's bands. A method returns the amendment to send at once, or null if the bands stay. */
interface BandSteering {
    /** For a node that is not the root, and for bands that hold a bound. */
    BandSteering NONE = (report, length, isInterim) -> null;

    /** Takes a report on so many samples. */
    @Nullable
    Amendment audited(AuditReport report, int length, boolean isInterim);

    /** On a shared channel: takes a report before {@link #audited}, to see whether the channel has kept up. */
    default void checkDelay(AuditReport report) {}

    /** Takes the news that a node runs short of its duty cycle. */
    default @Nullable Amendment overloaded() {
        return null;
    }

    /** Takes the mean square of the present block's corrections of the average. */
    default @Nullable Amendment moved(double meanSquare) {
        return null;
    }

    default void blockEnded() {}
}
