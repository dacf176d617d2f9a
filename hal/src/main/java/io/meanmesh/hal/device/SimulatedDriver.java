package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.chip.Ads1115Chip;
import io.meanmesh.hal.chip.Bme280Chip;
import io.meanmesh.hal.chip.Chip;
import io.meanmesh.hal.chip.ChipFault;
import io.meanmesh.hal.chip.Ds18b20Chip;
import io.meanmesh.hal.chip.Mcp3008Chip;
import io.meanmesh.hal.chip.SimulatedCircuit;
import io.meanmesh.hal.chip.SimulatedOneWire;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.function.LongToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The {@code sim:} sensor: a real driver on a simulated chip. What the chip measures depends only on the tick and the
 * seed, and the spec says at which ticks it has a fault.
 */
final class SimulatedDriver implements Driver {
    private static final String SYNTAX = "sim:CHIP[:QUANTITY][:seed=N][:TROUBLE[@FROM..TO]], such as sim:bme280";
    private static final Pattern FAULT_FIELD = Pattern.compile("([a-z-]+)(?:@(\\d{1,18})(?:\\.\\.(\\d{1,18}))?)?");
    private static final SensorSpec THERMOMETER_SPEC = new SensorSpec("bme280:1:0x76", Path.of(""));

    /** A fault that lasts from one tick to another, inclusive. Where periods overlap, the last in the spec wins. */
    private record FaultPeriod(ChipFault fault, long from, long to) {}

    /** The simulated surroundings of a chip, at the tick being read. */
    private static final class Environment {
        // Arbitrary, so that a signal looks like a slow drift with a ripple: periods of about 2,800 and 44 ticks.
        private static final double SLOW_TICKS_PER_RADIAN = 450;
        private static final double FAST_TICKS_PER_RADIAN = 7;
        private static final double SLOW_SHARE = 0.9;
        private static final double FAST_SHARE = 0.1;

        long tick;
        int seed;

        /** The sum of a slow and a fast sine, within {@code amplitude} of {@code mean}. */
        DoubleSupplier oscillation(double mean, double amplitude) {
            return () -> mean
                    + amplitude
                            * (SLOW_SHARE * StrictMath.sin(tick / SLOW_TICKS_PER_RADIAN + seed)
                                    + FAST_SHARE * StrictMath.sin(tick / FAST_TICKS_PER_RADIAN + 2.0 * seed));
        }
    }

    private final Environment environment;
    private final SimulatedCircuit circuit;
    private final Driver driver;
    private final List<FaultPeriod> faultPeriods;

    private SimulatedDriver(
            Environment environment, SimulatedCircuit circuit, Driver driver, List<FaultPeriod> faultPeriods) {
        this.environment = environment;
        this.circuit = circuit;
        this.driver = driver;
        this.faultPeriods = List.copyOf(faultPeriods);
    }

    static SimulatedDriver bme280(
            LongToDoubleFunction celsius, LongToDoubleFunction pascals, LongToDoubleFunction humidity) {
        Environment environment = new Environment();
        SimulatedCircuit circuit = new SimulatedCircuit(
                Bme280Chip.bme280(
                        () -> celsius.applyAsDouble(environment.tick),
                        () -> pascals.applyAsDouble(environment.tick),
                        () -> humidity.applyAsDouble(environment.tick)),
                0x76);
        return new SimulatedDriver(
                environment, circuit, new Bme280(THERMOMETER_SPEC, new SimulatedBoard(circuit)), List.of());
    }

    static SimulatedDriver of(SensorSpec spec) {
        List<String> fields = spec.fields(1, Integer.MAX_VALUE, SYNTAX).stream()
                .map(field -> field.toLowerCase(Locale.ROOT))
                .toList();
        Environment environment = new Environment();
        ChipSetup setup = setupFor(spec, fields.get(0), environment);
        SimulatedCircuit circuit = new SimulatedCircuit(setup.chip, setup.address);
        List<FaultPeriod> faultPeriods = new ArrayList<>();
        String quantity = "";
        for (String field : fields.subList(1, fields.size())) {
            if (field.startsWith("seed=")) {
                environment.seed = spec.number("seed", field.substring("seed=".length()), 999_999_999);
            } else if (setup.quantities.contains(field) && quantity.isEmpty()) {
                quantity = ":" + field;
            } else {
                faultPeriods.add(parseFaultPeriod(spec, field, setup));
            }
        }
        SensorSpec driverSpec = new SensorSpec(fields.get(0) + setup.driverFields + quantity, spec.base());
        return new SimulatedDriver(
                environment, circuit, setup.driverFactory.apply(driverSpec, new SimulatedBoard(circuit)), faultPeriods);
    }

    /**
     * A simulated chip, and how to make the driver that reads it.
     *
     * @param driverFields what follows the prefix in the real driver's spec, up to the quantity
     * @param quantities those that the user may choose from; empty if the chip measures only one
     */
    private record ChipSetup(
            Chip chip,
            int address,
            String driverFields,
            List<String> quantities,
            BiFunction<SensorSpec, SimulatedBoard, Driver> driverFactory) {}

    private static ChipSetup setupFor(SensorSpec spec, String chip, Environment environment) {
        DoubleSupplier celsius = environment.oscillation(21, 2);
        DoubleSupplier pascals = environment.oscillation(101_325, 300);
        DoubleSupplier volts = environment.oscillation(1.65, 0.5);
        return switch (chip) {
            case "bme280" ->
                new ChipSetup(
                        Bme280Chip.bme280(celsius, pascals, environment.oscillation(45, 8)),
                        0x76,
                        ":1:0x76",
                        List.of("temperature", "pressure", "humidity"),
                        Bme280::new);
            case "bmp280" ->
                new ChipSetup(
                        Bme280Chip.bmp280(celsius, pascals),
                        0x76,
                        ":1:0x76",
                        List.of("temperature", "pressure"),
                        Bme280::new);
            case "ads1115" ->
                new ChipSetup(
                        new Ads1115Chip(input -> volts.getAsDouble()), 0x48, ":1:0x48:0", List.of(), Ads1115::new);
            case "mcp3008" ->
                new ChipSetup(new Mcp3008Chip(3.3, input -> volts.getAsDouble()), 0, ":0:0:0", List.of(), Mcp3008::new);
            case "ds18b20" ->
                new ChipSetup(
                        new Ds18b20Chip(celsius),
                        0,
                        "",
                        List.of(),
                        (driverSpec, board) ->
                                new Ds18b20(spec.text(), tick -> SimulatedOneWire.slaveFile(board.circuit())));
            default ->
                throw spec.error("there is no such simulated chip. Give bme280, bmp280, ads1115, mcp3008 or ds18b20.");
        };
    }

    private static FaultPeriod parseFaultPeriod(SensorSpec spec, String field, ChipSetup setup) {
        List<ChipFault> faults = setup.chip.supportedFaults().stream()
                .filter(fault -> fault != ChipFault.NONE)
                .toList();
        List<String> names = faults.stream()
                .map(fault -> fault.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        Matcher period = FAULT_FIELD.matcher(field);
        if (!period.matches() || !names.contains(period.group(1))) {
            throw unknownField(spec, field, setup.quantities, names);
        }
        long from = period.group(2) == null ? Long.MIN_VALUE : Long.parseLong(period.group(2));
        long defaultTo = period.group(2) == null ? Long.MAX_VALUE : from;
        long to = period.group(3) == null ? defaultTo : Long.parseLong(period.group(3));
        if (to < from) {
            throw spec.error("\"" + field + "\" ends before it begins.");
        }
        return new FaultPeriod(faults.get(names.indexOf(period.group(1))), from, to);
    }

    private static BadInputException unknownField(
            SensorSpec spec, String field, List<String> quantities, List<String> faults) {
        return spec.error("\"" + field + "\" does not fit. Give "
                + (quantities.isEmpty() ? "" : "one quantity (" + String.join(", ", quantities) + "), ")
                + "seed=N, or a trouble (" + String.join(", ", faults)
                + ") with @TICK or @FROM..TO if it is to pass.");
    }

    @Override
    public double read(long tick) throws SensorException {
        environment.tick = tick;
        ChipFault fault = ChipFault.NONE;
        for (int i = 0; i < faultPeriods.size(); i++) {
            FaultPeriod period = faultPeriods.get(i);
            fault = tick >= period.from && tick <= period.to ? period.fault : fault;
        }
        circuit.setFault(fault);
        return driver.read(tick);
    }

    @Override
    public String unit() {
        return driver.unit();
    }

    @Override
    public Map<String, Driver> siblings() {
        Map<String, Driver> siblings = new LinkedHashMap<>();
        driver.siblings()
                .forEach((name, sibling) ->
                        siblings.put(name, new SimulatedDriver(environment, circuit, sibling, faultPeriods)));
        return siblings;
    }

    @Override
    public void disconnect() {
        driver.disconnect();
    }
}
