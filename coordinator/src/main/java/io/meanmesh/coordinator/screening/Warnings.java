package io.meanmesh.coordinator.screening;

import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import java.util.HashMap;
import java.util.Map;

/** The warnings that stand. Each is told once when it is raised, and once when it is cleared. */
public final class Warnings {
    private final Telemetry telemetry;
    private final Map<String, Warning> active = new HashMap<>();

    public Warnings(Telemetry telemetry) {
        this.telemetry = telemetry;
    }

    public void raise(Warning warning) {
        if (active.putIfAbsent(warning.key(), warning) == null) {
            telemetry.warning(warning, true);
            telemetry.event(new Event(warning.kind(), warning.node(), warning.text()));
        }
    }

    /** Raises a warning in the place of any that stands. */
    public void replace(Warning warning) {
        active.remove(warning.key());
        raise(warning);
    }

    /** Clears a warning, if it stands, with this text for the log. */
    public void clear(Event.Kind kind, String node, String text) {
        clear(kind, node, "", text);
    }

    void clear(Event.Kind kind, String node, String sensed, String text) {
        Warning warning = active.isEmpty() ? null : active.remove(new Warning(kind, node, sensed, "").key());
        if (warning != null) {
            telemetry.warning(warning, false);
            telemetry.event(new Event(Event.Kind.CLEARED, node, text));
        }
    }
}
