package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Telemetry;

/** Tells the operator of events that concern the whole cluster. */
final class Notices {
    private final Telemetry telemetry;
    private String lastCondition = "";

    Notices(Telemetry telemetry) {
        this.telemetry = telemetry;
    }

    void report(Event.Kind kind, String text) {
        telemetry.event(new Event(kind, "", text));
    }

    /** For a condition that lasts: it is not reported again until another has been, or the run has moved on. */
    void reportOnce(Event.Kind kind, String text) {
        if (!text.equals(lastCondition)) {
            lastCondition = text;
            report(kind, text);
        }
    }

    /** The run has moved on. */
    void clear() {
        lastCondition = "";
    }
}
