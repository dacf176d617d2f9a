package io.meanmesh.coordinator.service;

import io.meanmesh.console.output.Backlog;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import org.jspecify.annotations.Nullable;

/** The warning that stands while one output is behind. */
final class OutputWarning implements Backlog.Listener {
    private final Telemetry telemetry;
    private @Nullable Warning standing;

    OutputWarning(Telemetry telemetry) {
        this.telemetry = telemetry;
    }

    @Override
    public void warn(String text) {
        clear();
        standing = new Warning(Event.Kind.DISK, "", text);
        telemetry.warning(standing, true);
        telemetry.event(new Event(Event.Kind.DISK, "", text));
    }

    @Override
    public void caughtUp(String text) {
        clear();
        telemetry.event(new Event(Event.Kind.CLEARED, "", text));
    }

    private void clear() {
        if (standing != null) {
            telemetry.warning(standing, false);
            standing = null;
        }
    }
}
