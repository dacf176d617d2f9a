package io.meanmesh.hal.device;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The driver for the DS18B20 thermometer, through the {@code w1_slave} file of Linux's w1_therm. Reading that file
 * blocks for the 750 ms of a conversion.
 */
final class Ds18b20 implements Driver {
    /** The {@code w1_slave} file, real or simulated. Each call gives a new conversion. */
    interface SlaveFile {
        String text(long tick) throws SensorException;
    }

    private static final String SYNTAX = "ds18b20:ID or ds18b20:FOLDER, such as ds18b20:28-0316a2795aff";
    private static final String FILE = "w1_slave";
    private static final String NINE_BYTES = "(?:[0-9a-f]{2} ){9}";
    private static final Pattern CRC_LINE = Pattern.compile("(" + NINE_BYTES + "): crc=[0-9a-f]{2} (YES|NO)\\b");
    private static final Pattern READING_LINE = Pattern.compile("\\R" + NINE_BYTES + "t=(-?\\d{1,9})$");
    private static final String WIRING_HINT = "Check the wires, and the 4.7 kΩ between data and 3.3 V.";

    private final String name;
    private final SlaveFile file;

    Ds18b20(String name, SlaveFile file) {
        this.name = name;
        this.file = file;
    }

    static Ds18b20 of(SensorSpec spec, LinuxBuses buses) {
        Path folder = folder(spec, buses);
        return new Ds18b20(folder.toString(), tick -> {
            if (!Files.exists(folder)) {
                throw buses.noThermometer(folder);
            }
            return OneWireBus.read(folder.resolve(FILE), tick);
        });
    }

    private static Path folder(SensorSpec spec, LinuxBuses buses) {
        String fieldsText = spec.fieldsText();
        if (fieldsText.isEmpty()) {
            throw spec.syntaxError(SYNTAX);
        }
        Path path = spec.file(fieldsText);
        String id = fieldsText.toLowerCase(Locale.ROOT);
        if (!Files.exists(path)) {
            if (id.matches(LinuxBuses.THERMOMETER_ID_PATTERN)) {
                return buses.oneWireFolder().resolve(id);
            }
            if (id.matches("[0-9a-f]{2}-[0-9a-f]+|[0-9a-f]{12,16}")) {
                throw spec.error("an ID is 28, a hyphen and 12 hexadecimal digits. \"ls " + buses.oneWireFolder()
                        + "\" lists those that are there.");
            }
        }
        return path.endsWith(FILE) ? path.resolveSibling("") : path;
    }

    @Override
    public double read(long tick) throws SensorException {
        String text = file.text(tick).strip();
        Matcher crcLine = CRC_LINE.matcher(text);
        if (text.isEmpty() || text.startsWith("ff ".repeat(9))) { // unplugged, but Linux still lists it
            throw failure(Reason.NO_DEVICE, "does not answer. " + WIRING_HINT);
        }
        if (!crcLine.lookingAt()) {
            throw unreadable(text);
        }
        String bytes = crcLine.group(1);
        if (crcLine.group(2).equals("NO")) {
            throw failure(Reason.BAD_CHECKSUM, "sent bytes with a bad checksum. " + WIRING_HINT);
        }
        if (bytes.equals("00 ".repeat(9))) { // all zeros pass the checksum
            throw failure(Reason.LINE_LOW, "sent only zeros: the data line is held low. " + WIRING_HINT);
        }
        Matcher reading = READING_LINE.matcher(text);
        if (!reading.find()) {
            throw unreadable(text);
        }
        int thousandths = Integer.parseInt(reading.group(1));
        // Some kernels take the first two bytes, in sixteenths of a degree, as unsigned. -10 °C is then t=4086000.
        int sixteenths = Integer.parseInt(bytes.substring(3, 5) + bytes.substring(0, 2), 16);
        if (thousandths == sixteenths * 1000 / 16) {
            thousandths = (short) sixteenths * 1000 / 16;
        }
        // Byte 6 is 0x0c in the power-on value, and 0x10 in a measured 85 °C.
        if (thousandths == 85_000 && bytes.startsWith("0c", 3 * 6)) {
            throw failure(
                    Reason.POWER_ON_VALUE,
                    "gave 85 °C, its power-on value: it lost power while it measured. Wire its VDD to 3.3 V.");
        }
        if (thousandths < -55_000 || thousandths > 125_000) {
            throw failure(
                    Reason.IO_ERROR,
                    "gave " + thousandths / 1000.0 + " °C, outside its range, as it does with too little power. Wire"
                            + " its VDD to 3.3 V.");
        }
        return thousandths / 1000.0;
    }

    private SensorException unreadable(String text) {
        return failure(
                Reason.IO_ERROR,
                "gave " + SensorException.quote(text) + ", not the two lines of a w1_slave file. Check that it is a"
                        + " thermometer.");
    }

    private SensorException failure(Reason reason, String problem) {
        return new SensorException(reason, "The DS18B20 at " + name + " " + problem);
    }

    @Override
    public String unit() {
        return "°C";
    }

    @Override
    public String device() {
        return name;
    }
}
