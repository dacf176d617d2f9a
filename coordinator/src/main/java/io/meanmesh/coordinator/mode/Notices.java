package io.meanmesh.coordinator.mode;

import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Telemetry;

/** Tells the operator of events that concern the whole cluster. */
public final class Notices {
    private final Telemetry telemetry;
    private String lastCondition = "";

    public Notices(Telemetry telemetry) {
        this.telemetry = telemetry;
    }

    public void report(Event.Kind kind, String text) {
        telemetry.event(new Event(kind, "", text));
    }

    /** For a condition that lasts: it is not reported again until another has been, or the run has moved on. */
    public void reportOnce(Event.Kind kind, String text) {
        if (!text.equals(lastCondition)) {
            lastCondition = text;
            report(kind, text);
        }
    }

    /** The run has moved on. */
    public void clear() {
        lastCondition = "";
    }
}
