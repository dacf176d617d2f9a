package io.meanmesh.agent.sensor;

import io.meanmesh.datasets.sensor.Sensors;
import io.meanmesh.hal.device.Driver;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.SensorKind;
import io.meanmesh.hal.device.SensorSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Opens one node's sensors, so that those with the same command share a process, and those of a topic a connection. */
public final class Feeds {
    /** Under the 3 s after which the sampler takes a read for hung. A slower program's result serves a later read. */
    private static final Duration START_WAIT = Duration.ofSeconds(2);

    /** No program is stopped sooner. Python may take seconds to load its libraries on a small board. */
    private static final Duration MIN_PATIENCE = Duration.ofSeconds(10);

    private static final Duration RECONNECT_PAUSE = Duration.ofSeconds(2);

    private final Program.Limits limits;
    private final String password;
    private final Map<Object, Feed> feeds = new HashMap<>();

    /**
     * Makes a set of feeds.
     *
     * @param firstMessage how long a program may take for its first message, if that is over 10 s
     * @param nextMessage the same for each later one
     * @param password for the brokers whose specs name a user
     */
    public Feeds(Duration firstMessage, Duration nextMessage, String password) {
        limits = new Program.Limits(
                START_WAIT,
                Collections.max(List.of(MIN_PATIENCE, firstMessage)),
                Collections.max(List.of(MIN_PATIENCE, nextMessage)));
        this.password = password;
    }

    /** Whether a spec, with or without a quantity's name, is of a program or a topic. */
    public static boolean isFeed(String spec) {
        return Sensors.isOfKind(spec, "exec") || isTopic(spec);
    }

    /** Whether it is of a topic. */
    public static boolean isTopic(String spec) {
        return Stream.of("mqtt", "mqtts").anyMatch(prefix -> Sensors.isOfKind(spec, prefix));
    }

    /** As {@link Sensors#open}, with these kinds too. Nothing is started or dialled before the first reading. */
    public Instrument open(String spec, Path base) {
        return Sensors.open(
                spec,
                base,
                SensorKind.of("exec", this::program),
                SensorKind.of("mqtt", this::topic),
                SensorKind.of("mqtts", this::topic));
    }

    private Driver program(SensorSpec spec) {
        ExecSpec exec = ExecSpec.parse(spec);
        return driver(exec.words(), () -> new Program(exec.words(), spec.base(), limits), exec.field());
    }

    private Driver topic(SensorSpec spec) {
        MqttSpec mqtt = MqttSpec.parse(spec);
        return driver(mqtt.withoutField(), () -> new Topic(mqtt, password, RECONNECT_PAUSE), mqtt.field());
    }

    private Driver driver(Object source, Supplier<Feed> feed, String field) {
        return new FieldDriver(feeds.computeIfAbsent(source, key -> feed.get()), source.toString(), field);
    }
}
