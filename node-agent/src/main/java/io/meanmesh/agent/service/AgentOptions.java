package io.meanmesh.agent.service;

import io.meanmesh.agent.sampling.GapRule;
import io.meanmesh.agent.sampling.Sampler;
import io.meanmesh.agent.sampling.Spool;
import io.meanmesh.agent.sensor.Feeds;
import io.meanmesh.averaging.quantity.Zones;
import io.meanmesh.console.OptionValues;
import io.meanmesh.console.http.HttpServer;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.option.KeyOptions;
import io.meanmesh.console.option.PerQuantity;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.ValidRange;
import io.meanmesh.hal.device.Calibration;
import io.meanmesh.hal.device.Instruments;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.Tls;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** An agent's settings, which {@code doctor}, {@code survey} and {@code read} take too. */
final class AgentOptions {
    /** Where {@code init} has a node's API listen. */
    static final Address DEFAULT_HTTP = new Address("127.0.0.1", 7481);

    private static final int MAX_SPOOL_MB = 1024;
    private static final int MAX_UNIT_LENGTH = 32;

    @Option(
            names = "--coordinator",
            paramLabel = "HOST:PORT",
            description = "Default: 127.0.0.1:7400, or none with --radio.")
    @Nullable
    Address coordinator;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Where neighbours connect. Default: 0.0.0.0:7401, or with no keys any port on loopback.")
    @Nullable
    Address listen;

    @Option(
            names = "--advertise",
            paramLabel = "HOST:PORT",
            description = "What neighbours dial. Default: the address that the coordinator sees.")
    @Nullable
    Address advertise;

    @Option(
            names = "--sensor",
            paramLabel = "SPEC",
            description = "bme280:BUS:ADDRESS[:QUANTITY], ads1115:BUS:ADDRESS:CHANNEL, mcp3008:BUS:SELECT:CHANNEL,"
                    + " ds18b20:ID, sysfs:FILE[:SCALE], exec:COMMAND[#FIELD], mqtt://HOST/TOPIC[#FIELD],"
                    + " replay:FILE:COLUMN or sim:CHIP. May be repeated, and named as in outdoor=SPEC.")
    List<String> sensors = new ArrayList<>();

    @Option(
            names = "--scale",
            paramLabel = "X",
            converter = PerQuantity.Numbers.class,
            description = "A reading is this times the sensor's value,")
    PerQuantity scale = PerQuantity.NONE;

    @Option(
            names = "--offset",
            paramLabel = "X",
            converter = PerQuantity.Numbers.class,
            description = "plus this. These four are for the first sensor, or are as in humidity=-2,pressure=30.")
    PerQuantity offset = PerQuantity.NONE;

    @Option(
            names = "--valid-range",
            paramLabel = "LO..HI",
            converter = PerQuantity.Texts.class,
            description = "A reading outside this range is missing.")
    PerQuantity validRange = PerQuantity.NONE;

    @Option(
            names = "--unit",
            paramLabel = "TEXT",
            converter = PerQuantity.Texts.class,
            description = "The readings' unit. Default: the sensor's, unless --scale converts it.")
    PerQuantity unit = PerQuantity.NONE;

    @Mixin
    SensorOptions sensing;

    @Option(names = "--name", paramLabel = "NAME", description = "This node's name. Default: its certificate's.")
    @Nullable
    String name;

    @Option(names = "--zone", paramLabel = "NAME", description = "This node's zone, as in temperature/north.")
    @Nullable
    String zone;

    @Mixin
    KeyOptions keys;

    @Mixin
    RadioOptions radio;

    @Option(names = "--spool", paramLabel = "FOLDER", description = "Where samples wait. Default: in memory only.")
    @Nullable
    Path spool;

    @Option(names = "--spool-mb", paramLabel = "N", description = "The spool's limit. Default: ${DEFAULT-VALUE}.")
    int spoolMegabytes = (int) (Spool.DEFAULT_BYTES >> 20);

    @Option(
            names = "--flush",
            paramLabel = "TIME",
            description = "How often the spool is written: the most that a power cut loses. Default: 30s.")
    Duration flush = Sampler.DEFAULT_FLUSH;

    @Option(names = "--estimates", paramLabel = "FILE", description = "Append this node's estimates, as CSV.")
    @Nullable
    Path estimates;

    @Option(
            names = "--http",
            paramLabel = "HOST:PORT",
            description = "Serve the average to this machine's programs here, as at 127.0.0.1:7481. Default: off.")
    @Nullable
    String http;

    @Mixin
    CommonOptions common;

    /** Null if the node's API is off. */
    @Nullable
    Address http() {
        Address address =
                http == null ? null : HttpServer.parseOption(http, DEFAULT_HTTP).orElse(null);
        if (address != null && !address.loopback()) {
            throw new BadInputException("A node's API has no password, so --http must be on loopback, such as "
                    + DEFAULT_HTTP + ". Other machines can ask the coordinator.");
        }
        return address;
    }

    Address coordinator() {
        return coordinator == null ? new Address("127.0.0.1", 7400) : coordinator;
    }

    Address listen() {
        if (listen != null) {
            return listen;
        }
        return keys.allowsRemoteHosts() ? new Address("0.0.0.0", 7401) : new Address("127.0.0.1", 0);
    }

    /** Whether the coordinator is reached through other nodes. */
    boolean isRelayed() {
        return radio.isGiven() && coordinator == null;
    }

    /** Null if neighbours are reached by TCP. */
    @Nullable
    RadioSpec radioSpec() {
        if (radio.isGiven() && (listen != null || advertise != null)) {
            throw new BadInputException((listen != null ? "--listen" : "--advertise")
                    + " does not go with --radio, as neighbours do not connect by TCP. Leave it out.");
        }
        return radio.spec();
    }

    NodeKeys radioKeys(@Nullable Tls tls) {
        return radio.keys(tls, name(tls), keys.isInsecure());
    }

    @Nullable
    Tls tls() {
        return keys.tls(
                isRelayed() ? List.of() : radio.isGiven() ? List.of(coordinator()) : List.of(coordinator(), listen()));
    }

    /** Empty if the node is in none. */
    String zone() {
        return zone == null ? "" : Zones.checked(zone);
    }

    String name(@Nullable Tls tls) {
        if (name != null) {
            return name;
        }
        if (tls == null) {
            throw new BadInputException("With no certificate, an agent needs --name NAME.");
        }
        return tls.credentials().name();
    }

    /** Files in the spec are relative to the config file, if there is one. Advice on a spec goes to the adviser. */
    List<NamedInstrument> instruments(Consumer<String> adviser) {
        if (sensors.isEmpty()) {
            throw new BadInputException("An agent needs --sensor SPEC. With no sensor at hand, try sim:bme280, or the"
                    + " CPU's temperature: sysfs:/sys/class/thermal/thermal_zone0/temp.");
        }
        Path base = common.config == null ? Path.of("") : common.config.resolveSibling("");
        Feeds feeds = sensing.feeds();
        List<NamedInstrument> raw = NamedInstrument.open(sensors, spec -> feeds.open(spec, base));
        raw.forEach(sensor -> Instruments.advice(sensor.instrument()).ifPresent(adviser));
        List<String> names = raw.stream().map(NamedInstrument::quantity).toList();
        scale.check("--scale", names);
        offset.check("--offset", names);
        validRange.check("--valid-range", names);
        unit.check("--unit", names);
        return raw.stream()
                .map(sensor -> sensor.with(calibration(sensor.quantity(), sensor.equals(raw.get(0)))
                        .apply(sensor.instrument())))
                .toList();
    }

    Map<String, GapRule> gapRules(List<NamedInstrument> instruments) {
        return sensing.gapRules(sensors, instruments);
    }

    private Calibration calibration(String quantity, boolean isFirst) {
        ValidRange range =
                OptionValues.validRange(validRange.get(quantity, isFirst).orElse(null));
        String declared = unit.get(quantity, isFirst).orElse("").strip();
        if (declared.length() > MAX_UNIT_LENGTH) {
            throw new BadInputException("--unit has at most " + MAX_UNIT_LENGTH + " characters.");
        }
        return new Calibration(
                OptionValues.number(scale.get(quantity, isFirst).orElse("1")),
                OptionValues.number(offset.get(quantity, isFirst).orElse("0")),
                range,
                declared);
    }

    long spoolBytes() {
        long max = Math.min(MAX_SPOOL_MB, Runtime.getRuntime().maxMemory() / (2 << 20));
        if (spoolMegabytes < 1 || spoolMegabytes > max) {
            throw new BadInputException("spool-mb must be from 1 to " + max + " here. The spool is held in memory too,"
                    + " and may take half of Java's heap (JAVA_OPTS=-Xmx...), up to " + MAX_SPOOL_MB + " MB.");
        }
        return (long) spoolMegabytes << 20;
    }
}
