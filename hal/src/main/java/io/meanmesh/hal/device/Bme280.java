package io.meanmesh.hal.device;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The driver for Bosch's BME280, and for the BMP280, which is the same without humidity. It measures in forced mode,
 * and only what is asked for, so that the chip does not warm itself.
 */
final class Bme280 implements Driver {
    private static final List<Integer> ADDRESSES = List.of(0x76, 0x77);

    private static final int CALIBRATION_LOW = 0x88;
    private static final int ID = 0xd0;
    private static final int RESET = 0xe0;
    private static final int CALIBRATION_HIGH = 0xe1;
    private static final int CTRL_HUM = 0xf2;
    private static final int STATUS = 0xf3;
    private static final int CTRL_MEAS = 0xf4;
    private static final int PRESSURE_DATA = 0xf7;
    private static final int TEMPERATURE_DATA = 0xfa;
    private static final int HUMIDITY_DATA = 0xfd;

    private static final int BME280_ID = 0x60;
    private static final int RESET_WORD = 0xb6;
    private static final int MODE_MASK = 0b11;
    private static final int FORCED = 0b01;
    /** The status bits that are set while the chip measures or loads its calibration. */
    private static final int BUSY_MASK = 0b1001;

    private static final int START_UP_MICROS = 2000;

    /** Every conversion measures the temperature, which the others depend on. */
    private static final int TEMPERATURE_MICROS = 3550;
    /** Each poll waits the data sheet's maximum time, so one should do. The rest are a margin before giving up. */
    private static final int MAX_POLLS = 4;

    /**
     * What to measure, with its ctrl_meas setting, what it adds to the maximum conversion time (data sheet, section
     * 9.1) and its valid range. Pressure is oversampled four times; temperature and humidity are sampled once.
     */
    private enum Quantity {
        TEMPERATURE("°C", 0b001_000_00, 0, -40, 85),
        PRESSURE("Pa", 0b001_011_00, 9775, 30_000, 110_000),
        HUMIDITY("%RH", 0b001_000_00, 2875, 0, 100);

        final String unit;
        final int ctrlMeas;
        final int addedMicros;
        final int min;
        final int max;

        Quantity(String unit, int ctrlMeas, int addedMicros, int min, int max) {
            this.unit = unit;
            this.ctrlMeas = ctrlMeas;
            this.addedMicros = addedMicros;
            this.min = min;
            this.max = max;
        }
    }

    private record Connection(I2cRegisters chip, Bme280Calibration calibration, boolean hasHumidity) {}

    private final SensorSpec spec;
    private final Board board;
    private final int bus;
    private final int address;
    private final Quantity quantity;

    /** Whether the spec names no quantity, so that the chip's others are on offer too. */
    private final boolean offersAll;

    /** Those that have been asked for, and those of the last conversion that have not been read. */
    private final Set<Quantity> measured = EnumSet.noneOf(Quantity.class);

    private final Set<Quantity> unread = EnumSet.noneOf(Quantity.class);
    /** What they add up to: the setting of ctrl_meas, and the time of a conversion. */
    private int settings;

    private int micros = TEMPERATURE_MICROS;

    private long convertedTick;
    private byte[] burst = {};
    /** Null before the first reading, and after a failure. */
    private @Nullable Connection connection;

    Bme280(SensorSpec spec, Board board) {
        this.spec = spec;
        this.board = board;
        String prefix = spec.prefix();
        List<String> fields = spec.fields(2, 3, prefix + ":BUS:ADDRESS[:QUANTITY], such as " + prefix + ":1:0x76");
        bus = spec.number("bus", fields.get(0), 255);
        address = spec.address(fields.get(1), ADDRESSES);
        offersAll = fields.size() < 3;
        quantity = switch (fields.size() < 3 ? "temperature" : fields.get(2).toLowerCase(Locale.ROOT)) {
            case "temperature" -> Quantity.TEMPERATURE;
            case "pressure" -> Quantity.PRESSURE;
            case "humidity" -> Quantity.HUMIDITY;
            default ->
                throw spec.error("the quantity is \"" + fields.get(2) + "\". Give temperature, pressure or humidity.");
        };
        if (quantity == Quantity.HUMIDITY && prefix.equals("bmp280")) {
            throw spec.error("a BMP280 does not measure humidity. Give temperature or pressure, or use a BME280.");
        }
    }

    @Override
    public double read(long tick) throws SensorException {
        return read(tick, quantity);
    }

    @Override
    public Map<String, Driver> siblings() {
        Map<String, Driver> siblings = new LinkedHashMap<>();
        if (offersAll && !spec.prefix().equals("bmp280")) {
            siblings.put("humidity", new Sibling(Quantity.HUMIDITY));
        }
        if (offersAll) {
            siblings.put("pressure", new Sibling(Quantity.PRESSURE));
        }
        return siblings;
    }

    private final class Sibling implements Driver {
        private final Quantity own;

        Sibling(Quantity own) {
            this.own = own;
        }

        @Override
        public double read(long tick) throws SensorException {
            return Bme280.this.read(tick, own);
        }

        @Override
        public String unit() {
            return own.unit;
        }

        /** A BMP280 that lacks humidity goes on giving the rest. */
        @Override
        public void disconnect() {
            if (own != Quantity.HUMIDITY || connection == null || connection.hasHumidity()) {
                Bme280.this.disconnect();
            }
        }
    }

    private void convert(Connection open) throws SensorException {
        open.chip.writeByte(CTRL_MEAS, settings | FORCED);
        burst = awaitIdle(open.chip, micros, (measured.contains(Quantity.HUMIDITY) ? 0xff : HUMIDITY_DATA) - STATUS);
        // Detect a reset by ctrl_meas. The data's reset value, 0x80000, is also a valid room temperature.
        if ((burst[CTRL_MEAS - STATUS] & 0xff & ~MODE_MASK) != settings) {
            throw open.chip.lostPower();
        }
        unread.addAll(measured);
    }

    private double read(long tick, Quantity wanted) throws SensorException {
        if (measured.add(wanted)) {
            settings |= wanted.ctrlMeas;
            micros += wanted.addedMicros;
            connection = null;
        }
        if (connection == null || tick != convertedTick || !unread.contains(wanted)) {
            unread.clear();
            // A chip that has lost its settings was unplugged since the last reading, and may have been replaced.
            if (connection == null || (connection.chip.readByte(CTRL_MEAS) & ~MODE_MASK) != settings) {
                connection = connect();
            }
            convert(connection);
            convertedTick = tick;
        }
        unread.remove(wanted);
        I2cRegisters chip = connection.chip;
        Bme280Calibration calibration = connection.calibration;
        if (wanted == Quantity.HUMIDITY && !connection.hasHumidity()) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "The chip at " + chip.location()
                            + " is a BMP280, which is often sold as a BME280 but does not measure"
                            + " humidity. Call it bmp280, or use a real BME280.");
        }
        long tFine = calibration.tFine(counts(burst, TEMPERATURE_DATA, 20));
        double celsius = requireInRange(chip, Quantity.TEMPERATURE, Bme280Calibration.celsius(tFine));
        return switch (wanted) {
            case TEMPERATURE -> celsius;
            case PRESSURE -> requireInRange(chip, wanted, calibration.pascals(counts(burst, PRESSURE_DATA, 20), tFine));
            case HUMIDITY -> calibration.percentHumidity(counts(burst, HUMIDITY_DATA, 16), tFine);
        };
    }

    /** Waits until the chip is idle, and returns {@code length} registers from STATUS on, read in one burst. */
    private byte[] awaitIdle(I2cRegisters chip, int waitMicros, int length) throws SensorException {
        for (int poll = 0; poll < MAX_POLLS; poll++) {
            board.pause(waitMicros);
            byte[] burst = chip.read(STATUS, length);
            if ((burst[0] & BUSY_MASK) == 0) {
                return burst;
            }
        }
        throw chip.stuck();
    }

    private static int counts(byte[] burst, int register, int bits) {
        int offset = register - STATUS;
        int top = (burst[offset] & 0xff) << 8 | (burst[offset + 1] & 0xff);
        return bits == 16 ? top : top << 4 | (burst[offset + 2] & 0xff) >> 4;
    }

    private static double requireInRange(I2cRegisters chip, Quantity quantity, double value) throws SensorException {
        if (value >= quantity.min && value <= quantity.max) {
            return value;
        }
        throw new SensorException(
                Reason.IO_ERROR,
                "The chip at " + chip.location() + " gives " + value + " " + quantity.unit + ", outside its range of "
                        + quantity.min + " to " + quantity.max + ". If this lasts, check the wires, or replace it.");
    }

    private Connection connect() throws SensorException {
        I2cRegisters chip = new I2cRegisters(board, bus, address);
        if (!chip.answers()) {
            throw chip.noDevice(otherAddressHint());
        }
        int id = chip.readByte(ID);
        checkIdentity(chip, id);
        boolean humidity = id == BME280_ID && measured.contains(Quantity.HUMIDITY);
        chip.writeByte(RESET, RESET_WORD); // another program may have left it running, or filtering
        awaitIdle(chip, START_UP_MICROS, 1);
        Bme280Calibration calibration = new Bme280Calibration(
                chip.read(CALIBRATION_LOW, 26), humidity ? chip.read(CALIBRATION_HIGH, 7) : new byte[0]);
        if (!calibration.isPlausible()) {
            throw new SensorException(
                    Reason.IO_ERROR,
                    "The chip at " + chip.location() + " has no calibration. If this lasts, check the wires, or replace"
                            + " it.");
        }
        if (humidity) {
            chip.writeByte(CTRL_HUM, 1); // it takes effect when ctrl_meas is written
        }
        return new Connection(chip, calibration, humidity);
    }

    private void checkIdentity(I2cRegisters chip, int id) throws SensorException {
        if (id == 0 && chip.readWord(CALIBRATION_LOW) == 0) {
            throw chip.lineLow();
        }
        if (!isSupported(id)) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "The chip at " + chip.location() + " is " + describeChip(id)
                            + ", not a BME280 or BMP280. If Linux has a"
                            + " driver for it, load that and use sysfs:FILE.");
        }
    }

    /** 0x56 and 0x57 are early samples of the BMP280. */
    private static boolean isSupported(int id) {
        return id == BME280_ID || (id >= 0x56 && id <= 0x58);
    }

    private static String describeChip(int id) {
        return switch (id) {
            case BME280_ID -> "a BME280";
            case 0x56, 0x57, 0x58 -> "a BMP280";
            case 0x55 -> "a BMP180";
            case 0x61 -> "a BME680";
            default -> "one with the ID " + SensorSpec.hex(id);
        };
    }

    /** Suggests the chip's other address if a supported chip answers there; otherwise empty. */
    private String otherAddressHint() {
        int other = address ^ 1;
        try {
            I2cRegisters chip = new I2cRegisters(board, bus, other);
            int id = chip.answers() ? chip.readByte(ID) : 0;
            return isSupported(id)
                    ? describeChip(id) + " answers at " + SensorSpec.hex(other) + ". Try " + spec.withAddress(other)
                            + "."
                    : "";
        } catch (SensorException e) {
            return "";
        }
    }

    @Override
    public String unit() {
        return quantity.unit;
    }

    @Override
    public void disconnect() {
        connection = null;
        board.release();
    }
}
