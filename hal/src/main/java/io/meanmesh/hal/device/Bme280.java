package io.meanmesh.hal.device;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Bosch's BME280, and the BMP280, which is the same without humidity. It measures in forced mode, and only what is
 * asked for, so that the chip does not warm itself.
 */
final class Bme280 implements Driver {
    private static final List<Integer> ADDRESSES = List.of(0x76, 0x77);

    private static final int TRIMMING_LOW = 0x88;
    private static final int ID = 0xd0;
    private static final int RESET = 0xe0;
    private static final int TRIMMING_HIGH = 0xe1;
    private static final int CTRL_HUM = 0xf2;
    private static final int STATUS = 0xf3;
    private static final int CTRL_MEAS = 0xf4;
    private static final int PRESSURE_DATA = 0xf7;
    private static final int TEMPERATURE_DATA = 0xfa;
    private static final int HUMIDITY_DATA = 0xfd;

    private static final int BME280_ID = 0x60;
    private static final int RESET_WORD = 0xb6;
    private static final int MODE = 0b11;
    private static final int FORCED = 0b01;
    /** Measuring, or copying its trimming. */
    private static final int BUSY = 0b1001;

    private static final int START_UP_MICROS = 2000;
    private static final int MOST_WAITS = 4;

    /** Temperature is sampled once, pressure four times, humidity once. The times are section 9.1's longest. */
    private enum Quantity {
        TEMPERATURE("°C", 0b001_000_00, 3550, -40, 85),
        PRESSURE("Pa", 0b001_011_00, 13325, 30_000, 110_000),
        HUMIDITY("%RH", 0b001_000_00, 6425, 0, 100);

        final String unit;
        final int ctrlMeas;
        final int micros;
        final int least;
        final int most;

        Quantity(String unit, int ctrlMeas, int micros, int least, int most) {
            this.unit = unit;
            this.ctrlMeas = ctrlMeas;
            this.micros = micros;
            this.least = least;
            this.most = most;
        }
    }

    private record Connection(Registers chip, Bme280Trimming trimming) {}

    private final SensorSpec spec;
    private final Board board;
    private final int bus;
    private final int address;
    private final Quantity quantity;
    private @Nullable Connection connection;

    Bme280(SensorSpec spec, Board board) {
        this.spec = spec;
        this.board = board;
        String kind = spec.kind();
        List<String> fields = spec.fields(2, 3, kind + ":BUS:ADDRESS[:QUANTITY], such as " + kind + ":1:0x76");
        bus = spec.number("bus", fields.get(0), 255);
        address = spec.address(fields.get(1), ADDRESSES);
        quantity = switch (fields.size() < 3 ? "temperature" : fields.get(2).toLowerCase(Locale.ROOT)) {
            case "temperature" -> Quantity.TEMPERATURE;
            case "pressure" -> Quantity.PRESSURE;
            case "humidity" -> Quantity.HUMIDITY;
            default ->
                throw spec.error("the quantity is \"" + fields.get(2) + "\". Give temperature, pressure or humidity.");
        };
        if (quantity == Quantity.HUMIDITY && kind.equals("bmp280")) {
            throw spec.error("a BMP280 does not measure humidity. Give temperature or pressure, or use a BME280.");
        }
    }

    @Override
    public double read(long tick) throws SensorException {
        // A chip that has lost its settings was unplugged since the last reading, and may be another one.
        if (connection == null || (connection.chip.readByte(CTRL_MEAS) & ~MODE) != quantity.ctrlMeas) {
            connection = connect();
        }
        Registers chip = connection.chip;
        Bme280Trimming trimming = connection.trimming;
        chip.writeByte(CTRL_MEAS, quantity.ctrlMeas | FORCED);
        byte[] burst = await(chip, quantity.micros, (quantity == Quantity.HUMIDITY ? 0xff : HUMIDITY_DATA) - STATUS);
        // The data's reset value, 0x80000, proves nothing: it is also a room temperature.
        if ((burst[CTRL_MEAS - STATUS] & 0xff & ~MODE) != quantity.ctrlMeas) {
            throw chip.lostPower();
        }
        long fine = trimming.fine(counts(burst, TEMPERATURE_DATA, 20));
        double celsius = inRange(chip, Quantity.TEMPERATURE, Bme280Trimming.celsius(fine));
        return switch (quantity) {
            case TEMPERATURE -> celsius;
            case PRESSURE -> inRange(chip, quantity, trimming.pascals(counts(burst, PRESSURE_DATA, 20), fine));
            case HUMIDITY -> trimming.percentHumidity(counts(burst, HUMIDITY_DATA, 16), fine);
        };
    }

    /** Waits until the chip is idle, and gives the registers from the status on, read in one burst. */
    private byte[] await(Registers chip, int micros, int length) throws SensorException {
        for (int wait = 0; wait < MOST_WAITS; wait++) {
            board.pause(micros);
            byte[] burst = chip.read(STATUS, length);
            if ((burst[0] & BUSY) == 0) {
                return burst;
            }
        }
        throw chip.stuck();
    }

    private static int counts(byte[] burst, int register, int bits) {
        int at = register - STATUS;
        int top = (burst[at] & 0xff) << 8 | (burst[at + 1] & 0xff);
        return bits == 16 ? top : top << 4 | (burst[at + 2] & 0xff) >> 4;
    }

    private static double inRange(Registers chip, Quantity quantity, double value) throws SensorException {
        if (value >= quantity.least && value <= quantity.most) {
            return value;
        }
        throw new SensorException(
                Reason.IO_ERROR,
                "The chip at " + chip.where() + " gives " + value + " " + quantity.unit + ", outside its range of "
                        + quantity.least + " to " + quantity.most + ". If this lasts, check the wires, or replace it.");
    }

    private Connection connect() throws SensorException {
        Registers chip = new Registers(board, bus, address);
        if (!chip.answers()) {
            throw chip.absent(elsewhere());
        }
        int id = chip.readByte(ID);
        identify(chip, id);
        chip.writeByte(RESET, RESET_WORD); // another program may have left it running, or filtering
        await(chip, START_UP_MICROS, 1);
        Bme280Trimming trimming = new Bme280Trimming(
                chip.read(TRIMMING_LOW, 26), quantity == Quantity.HUMIDITY ? chip.read(TRIMMING_HIGH, 7) : new byte[0]);
        if (!trimming.plausible()) {
            throw new SensorException(
                    Reason.IO_ERROR,
                    "The chip at " + chip.where() + " has no calibration. If this lasts, check the wires, or replace"
                            + " it.");
        }
        if (quantity == Quantity.HUMIDITY) {
            chip.writeByte(CTRL_HUM, 1); // it takes effect when ctrl_meas is written
        }
        return new Connection(chip, trimming);
    }

    private void identify(Registers chip, int id) throws SensorException {
        if (id == 0 && chip.readWord(TRIMMING_LOW) == 0) {
            throw chip.lineLow();
        }
        if (!readable(id)) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "The chip at " + chip.where() + " is " + name(id) + ", not a BME280 or BMP280. If Linux has a"
                            + " driver for it, load that and use sysfs:FILE.");
        }
        if (id != BME280_ID && quantity == Quantity.HUMIDITY) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "The chip at " + chip.where() + " is a BMP280, which is often sold as a BME280 but does not measure"
                            + " humidity. Ask for temperature or pressure, or use a real BME280.");
        }
    }

    /** 0x56 and 0x57 are early samples of the BMP280. */
    private static boolean readable(int id) {
        return id == BME280_ID || (id >= 0x56 && id <= 0x58);
    }

    private static String name(int id) {
        return switch (id) {
            case BME280_ID -> "a BME280";
            case 0x56, 0x57, 0x58 -> "a BMP280";
            case 0x55 -> "a BMP180";
            case 0x61 -> "a BME680";
            default -> "one with the ID " + SensorSpec.hex(id);
        };
    }

    /** Looks at the other address, only to give a hint. */
    private String elsewhere() {
        int other = address ^ 1;
        try {
            Registers chip = new Registers(board, bus, other);
            int id = chip.answers() ? chip.readByte(ID) : 0;
            return readable(id)
                    ? name(id) + " answers at " + SensorSpec.hex(other) + ". Try " + spec.withAddress(other) + "."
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
