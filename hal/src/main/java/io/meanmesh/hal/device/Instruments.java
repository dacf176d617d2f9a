package io.meanmesh.hal.device;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongToDoubleFunction;
import java.util.stream.Stream;

/** Opens the sensor that a spec names. */
public final class Instruments {
    private static final List<SensorKind> BUILT_IN = List.of(
            new SensorKind("bme280", (spec, buses) -> new Bme280(spec, new LinuxBoard(buses))),
            new SensorKind("bmp280", (spec, buses) -> new Bme280(spec, new LinuxBoard(buses))),
            new SensorKind("ads1115", (spec, buses) -> new Ads1115(spec, new LinuxBoard(buses))),
            new SensorKind("mcp3008", (spec, buses) -> new Mcp3008(spec, new LinuxBoard(buses))),
            new SensorKind("ds18b20", Ds18b20::of),
            new SensorKind("sysfs", Sysfs::of),
            SensorKind.of("sim", SimulatedDriver::of));

    private Instruments() {}

    /**
     * Checks a spec and makes its instrument, without touching any hardware. A sensor that is absent gives missing
     * measurements until it is plugged in. A {@link SensorPlugin} adds a kind of spec.
     *
     * @param base the folder that relative file names are resolved against
     * @param extraKinds kinds of sensor that other modules define, such as {@code replay:}. A plug-in that has
     *     the prefix of one takes its place, so that a new kind breaks no plug-in.
     * @throws io.meanmesh.hal.BadInputException if the spec is malformed, or its driver refuses it
     */
    public static Instrument open(String spec, Path base, SensorKind... extraKinds) {
        return open(new SensorSpec(spec.strip(), base), LinuxBuses.THIS_MACHINE, extraKinds);
    }

    static Instrument open(SensorSpec spec, LinuxBuses buses, SensorKind... extraKinds) {
        List<SensorKind> plugins = PluginDriver.loadKinds();
        List<SensorKind> extra = Stream.of(extraKinds)
                .filter(kind ->
                        plugins.stream().noneMatch(plugin -> plugin.prefix().equals(kind.prefix())))
                .toList();
        List<SensorKind> kinds =
                Stream.of(BUILT_IN, extra, plugins).flatMap(List::stream).toList();
        List<SensorKind> matching = kinds.stream()
                .filter(kind -> kind.prefix().equals(spec.prefix()))
                .toList();
        if (matching.isEmpty()) {
            throw spec.error("there is no such kind of sensor. Start with one of "
                    + String.join(", ", kinds.stream().map(SensorKind::prefix).toList()) + ".");
        }
        if (matching.size() > 1) {
            throw spec.error("a plug-in has the prefix \"" + spec.prefix()
                    + "\", which another kind of sensor has too. Rename it, or remove its jar.");
        }
        try {
            return new ReconnectingInstrument(matching.get(0).factory().apply(spec, buses));
        } catch (LinkageError e) {
            return new ReconnectingInstrument(new UnloadableDriver(e));
        }
    }

    /** Replaces a driver whose class cannot be linked, as when pi4j-core is missing, so that each reading says so. */
    private record UnloadableDriver(LinkageError error) implements Driver {
        @Override
        public double read(long tick) {
            throw error;
        }

        @Override
        public String unit() {
            return "";
        }
    }

    /** The thermometer of the BME280 driver on a simulated chip, whose air is given for each tick. It never blocks. */
    public static Instrument simulatedBme280(
            LongToDoubleFunction celsius, LongToDoubleFunction pascals, LongToDoubleFunction humidity) {
        return new ReconnectingInstrument(SimulatedDriver.bme280(celsius, pascals, humidity));
    }

    /**
     * The other quantities that an instrument's chip gives from the same conversion, by name. Read all on one thread.
     */
    public static Map<String, Instrument> siblings(Instrument instrument) {
        return instrument instanceof ReconnectingInstrument own ? own.siblings() : Map.of();
    }

    /** See {@link Driver#advice}. It takes an instrument as {@link #open} gave it. */
    public static Optional<String> advice(Instrument instrument) {
        return instrument instanceof ReconnectingInstrument own ? own.advice() : Optional.empty();
    }

    /**
     * Which I²C, SPI and 1-Wire buses this machine has, whether this user may open them, and what to do if not. Each
     * line starts with {@code I2C:}, {@code SPI:} or {@code 1-Wire:}. Nothing is sent on any bus.
     */
    public static List<String> describeBuses() {
        return LinuxBuses.THIS_MACHINE.describe();
    }
}
