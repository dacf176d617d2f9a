package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.chip.Ads1115Chip;
import io.meanmesh.hal.chip.Bme280Chip;
import io.meanmesh.hal.chip.Breadboard;
import io.meanmesh.hal.chip.Chip;
import io.meanmesh.hal.chip.Ds18b20Chip;
import io.meanmesh.hal.chip.Mcp3008Chip;
import io.meanmesh.hal.chip.SimulatedOneWire;
import io.meanmesh.hal.chip.Trouble;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.function.LongToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A real driver on a simulated chip, whose surroundings and troubles follow the tick. */
final class Simulated implements Driver {
    private static final String FORM = "sim:CHIP[:QUANTITY][:seed=N][:TROUBLE[@FROM..TO]], such as sim:bme280";
    private static final Pattern SPELL = Pattern.compile("([a-z-]+)(?:@(\\d{1,18})(?:\\.\\.(\\d{1,18}))?)?");
    private static final SensorSpec THERMOMETER = new SensorSpec("bme280:1:0x76", Path.of(""));

    /** A trouble, from one tick to another inclusive. */
    private record Spell(Trouble trouble, long from, long to) {}

    /** The tick being read, which the chip's surroundings look at. */
    private static final class Now {
        long tick;
        int seed;

        /** A slow swing and a quick one, within {@code size} of {@code mean}. */
        DoubleSupplier swing(double mean, double size) {
            return () -> mean
                    + size
                            * (0.9 * StrictMath.sin(tick / 450.0 + seed)
                                    + 0.1 * StrictMath.sin(tick / 7.0 + 2.0 * seed));
        }
    }

    private final Now now;
    private final Breadboard breadboard;
    private final Driver driver;
    private final List<Spell> spells;

    private Simulated(Now now, Breadboard breadboard, Driver driver, List<Spell> spells) {
        this.now = now;
        this.breadboard = breadboard;
        this.driver = driver;
        this.spells = List.copyOf(spells);
    }

    static Simulated thermometer(LongToDoubleFunction celsius) {
        Now now = new Now();
        Breadboard breadboard =
                new Breadboard(Bme280Chip.bme280(() -> celsius.applyAsDouble(now.tick), () -> 101_325, () -> 45), 0x76);
        return new Simulated(now, breadboard, new Bme280(THERMOMETER, new SimulatedBoard(breadboard)), List.of());
    }

    static Simulated of(SensorSpec spec) {
        List<String> fields = spec.fields(1, Integer.MAX_VALUE, FORM).stream()
                .map(field -> field.toLowerCase(Locale.ROOT))
                .toList();
        Now now = new Now();
        Kit kit = kit(spec, fields.get(0), now);
        Breadboard breadboard = new Breadboard(kit.chip, kit.address);
        List<Spell> spells = new ArrayList<>();
        String quantity = "";
        for (String field : fields.subList(1, fields.size())) {
            if (field.startsWith("seed=")) {
                now.seed = spec.number("seed", field.substring("seed=".length()), 999_999_999);
            } else if (kit.quantities.contains(field) && quantity.isEmpty()) {
                quantity = ":" + field;
            } else {
                spells.add(spell(spec, field, kit));
            }
        }
        SensorSpec wired = new SensorSpec(fields.get(0) + kit.wiring + quantity, spec.base());
        return new Simulated(now, breadboard, kit.driver.apply(wired, new SimulatedBoard(breadboard)), spells);
    }

    /** A chip, where it sits, and the driver for it with the rest of its spec. */
    private record Kit(
            Chip chip,
            int address,
            String wiring,
            List<String> quantities,
            BiFunction<SensorSpec, SimulatedBoard, Driver> driver) {}

    private static Kit kit(SensorSpec spec, String chip, Now now) {
        DoubleSupplier celsius = now.swing(21, 2);
        DoubleSupplier pascals = now.swing(101_325, 300);
        DoubleSupplier volts = now.swing(1.65, 0.5);
        return switch (chip) {
            case "bme280" ->
                new Kit(
                        Bme280Chip.bme280(celsius, pascals, now.swing(45, 8)),
                        0x76,
                        ":1:0x76",
                        List.of("temperature", "pressure", "humidity"),
                        Bme280::new);
            case "bmp280" ->
                new Kit(
                        Bme280Chip.bmp280(celsius, pascals),
                        0x76,
                        ":1:0x76",
                        List.of("temperature", "pressure"),
                        Bme280::new);
            case "ads1115" ->
                new Kit(new Ads1115Chip(input -> volts.getAsDouble()), 0x48, ":1:0x48:0", List.of(), Ads1115::new);
            case "mcp3008" ->
                new Kit(new Mcp3008Chip(3.3, input -> volts.getAsDouble()), 0, ":0:0:0", List.of(), Mcp3008::new);
            case "ds18b20" ->
                new Kit(
                        new Ds18b20Chip(celsius),
                        0,
                        "",
                        List.of(),
                        (wired, board) ->
                                new Ds18b20(spec.text(), () -> SimulatedOneWire.slaveFile(board.breadboard())));
            default ->
                throw spec.error("there is no such simulated chip. Give bme280, bmp280, ads1115, mcp3008 or ds18b20.");
        };
    }

    private static Spell spell(SensorSpec spec, String field, Kit kit) {
        List<Trouble> troubles = kit.chip.troubles().stream()
                .filter(trouble -> trouble != Trouble.NONE)
                .toList();
        List<String> names = troubles.stream()
                .map(trouble -> trouble.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        Matcher spell = SPELL.matcher(field);
        if (!spell.matches() || !names.contains(spell.group(1))) {
            throw unknown(spec, field, kit.quantities, names);
        }
        long from = spell.group(2) == null ? Long.MIN_VALUE : Long.parseLong(spell.group(2));
        long last = spell.group(2) == null ? Long.MAX_VALUE : from;
        long to = spell.group(3) == null ? last : Long.parseLong(spell.group(3));
        if (to < from) {
            throw spec.error("\"" + field + "\" ends before it begins.");
        }
        return new Spell(troubles.get(names.indexOf(spell.group(1))), from, to);
    }

    private static BadInputException unknown(
            SensorSpec spec, String field, List<String> quantities, List<String> troubles) {
        return spec.error("\"" + field + "\" does not fit. Give "
                + (quantities.isEmpty() ? "" : "one quantity (" + String.join(", ", quantities) + "), ")
                + "seed=N, or a trouble (" + String.join(", ", troubles)
                + ") with @TICK or @FROM..TO if it is to pass.");
    }

    @Override
    public double read(long tick) throws SensorException {
        now.tick = tick;
        Trouble trouble = Trouble.NONE;
        for (int i = 0; i < spells.size(); i++) {
            Spell spell = spells.get(i);
            trouble = tick >= spell.from && tick <= spell.to ? spell.trouble : trouble;
        }
        breadboard.suffer(trouble);
        return driver.read(tick);
    }

    @Override
    public String unit() {
        return driver.unit();
    }

    @Override
    public void disconnect() {
        driver.disconnect();
    }
}
