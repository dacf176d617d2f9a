package io.meanmesh.agent.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.console.json.Json;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What a node knows of the average, as its API gives it.  */
final class NodeAverage {

    private final Aggregate aggregate;
    private final LongSupplier nanos;
    private final LongSupplier wallMillis;

    /** The last sound answer, and the wall clock's time of its sample; null before the first. */
    private @Nullable CurrentAverage last;

    private Instant time = Instant.EPOCH;

    /** Whether the node has lost track of the average since then. */
    private boolean interrupted;

    NodeAverage(Aggregate aggregate, LongSupplier nanos, LongSupplier wallMillis) {
        this.aggregate = aggregate;

        this.nanos = nanos;
        this.wallMillis = wallMillis;
    }

    void update(CurrentAverage average) {
        interrupted = Double.isNaN(average.value())
                && (average.contributors() == 0 || aggregate.whyEmpty().isEmpty());
        if (!interrupted) {
            last = average;
            time = Instant.ofEpochMilli(
                    wallMillis.getAsLong() - TimeUnit.NANOSECONDS.toMillis(nanos.getAsLong() - average.sampledAt()));
        }
    }

    /** In any state but "live", the average is the last that was sound, with its own time and age. */
    ObjectNode toJson(String unit) {
        long age = last == null ? 0 : Math.max(0, nanos.getAsLong() - last.sampledAt());
        String state = last == null ? "starting" : age > last.lifetime() ? "stale" : interrupted ? "repairing" : "live";
        ObjectNode json = Json.document()
                .put("state", state)
                .put("average", last == null ? null : Json.finite(last.value()))
                .put("unit", unit)
                .put("time", last == null ? null : time.toString())
                .put("age_seconds", last == null ? null : TimeUnit.NANOSECONDS.toMillis(age) / 1e3)
                .put("contributors", last == null ? 0 : last.contributors())
                .put("reading", last == null ? null : Json.finite(last.reading()));
        if (aggregate.namesNode()) {
            json.put("node", last == null || last.holder().isEmpty() ? null : last.holder());
        }
        if (last != null && Double.isNaN(last.value())) {
            json.put("state", state.equals("live") ? "empty" : state).put("reason", aggregate.whyEmpty());
        }
        return json;
    }
}
