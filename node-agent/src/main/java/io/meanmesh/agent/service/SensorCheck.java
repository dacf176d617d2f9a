package io.meanmesh.agent.service;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.agent.sampling.GapRule;
import io.meanmesh.agent.sensor.Feeds;
import io.meanmesh.console.doctor.CheckResult;
import io.meanmesh.console.json.Json;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.hal.device.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/** {@code doctor}'s check of a node's sensors: it takes a reading from each. */
final class SensorCheck {
    /** How long it waits for the first messages of all topics and programs. A program that has hung shows by then. */
    private static final Duration FEED_WAIT = Duration.ofSeconds(11);

    private static final Duration POLL = Duration.ofMillis(100);

    private final AgentOptions options;
    private final ObjectNode firstReading = Json.object();
    private final Map<String, String> units = new LinkedHashMap<>();

    SensorCheck(AgentOptions options) {
        this.options = options;
    }

    /** The first sensor's value and unit; empty if it gave none. */
    ObjectNode firstReading() {
        return firstReading;
    }

    /** By quantity; the first sensor's also under the empty name. */
    Map<String, String> units() {
        return units;
    }

    /** The result, and then any advice. */
    List<CheckResult> run() {
        List<CheckResult> results = new ArrayList<>();
        results.add(0, CheckResult.of("sensor", () -> {
            List<NamedInstrument> sensors =
                    options.instruments(advice -> results.add(CheckResult.note("sensor", advice)));
            try {
                return read(sensors, options.gapRules(sensors));
            } finally {
                sensors.forEach(each -> each.instrument().close());
            }
        }));
        return results;
    }

    /** A chip's other quantities are on offer, but one that it lacks is no failure. */
    private CheckResult read(List<NamedInstrument> sensors, Map<String, GapRule> rules) {
        units.put("", sensors.get(0).instrument().unit());
        sensors.forEach(each -> units.put(each.quantity(), each.instrument().unit()));
        List<Measurement> measurements = measure(sensors);
        List<String> lines = new ArrayList<>();
        boolean isUndecided = false;
        for (int i = 0; i < sensors.size(); i++) {
            Instrument instrument = sensors.get(i).instrument();
            GapRule rule = rules.get(sensors.get(i).quantity());
            Measurement measurement =
                    rule == null ? measurements.get(i) : rule.judge(measurements.get(i), instrument.age());
            boolean isGiven = i < options.sensors.size();
            if (measurement instanceof Measurement.Value reading) {
                String what = isGiven
                        ? options.sensors.get(i) + " reads"
                        : sensors.get(i).quantity();
                lines.add((what + " " + reading.value() + " " + instrument.unit()).strip());
                if (i == 0) {
                    firstReading.put("value", reading.value()).put("unit", instrument.unit());
                }
            } else if (isGiven && measurement instanceof Measurement.Missing missing) {
                // A topic that publishes by the minute may be sound, though nothing has come yet.
                if (!isAwaited(i, missing) || rule == null || rule.maxAge().compareTo(FEED_WAIT) <= 0) {
                    return CheckResult.failed("sensor", missing.problem());
                }
                isUndecided = true;
                lines.add("Not known after " + FEED_WAIT.toSeconds() + " s: " + missing.problem());
            }
        }
        String text = String.join("; ", lines);
        return isUndecided ? CheckResult.note("sensor", text) : CheckResult.ok("sensor", text);
    }

    private List<Measurement> measure(List<NamedInstrument> sensors) {
        long start = System.nanoTime();
        List<Measurement> measurements = new ArrayList<>();
        sensors.forEach(each -> measurements.add(each.instrument().measure(0)));
        boolean isWaiting = true;
        for (long tick = 1; isWaiting && System.nanoTime() - start < FEED_WAIT.toNanos(); tick++) {
            isWaiting = false;
            for (int i = 0; i < sensors.size(); i++) {
                if (isAwaited(i, measurements.get(i))) {
                    LockSupport.parkNanos(POLL.toNanos());
                    measurements.set(i, sensors.get(i).instrument().measure(tick));
                    isWaiting = true;
                }
            }
        }
        return measurements;
    }

    private boolean isAwaited(int index, Measurement measurement) {
        return index < options.sensors.size()
                && Feeds.isFeed(options.sensors.get(index))
                && measurement instanceof Measurement.Missing missing
                && missing.reason() == Reason.NO_DATA;
    }
}
