package io.meanmesh.hal.chip;

import java.util.function.DoubleSupplier;

/**
 * A model of the BME280 or BMP280 in sleep and forced modes, always as slow as the data sheet allows. Normal mode and
 * the IIR filter are not modelled.
 */
public final class Bme280Chip implements Chip.OnI2c {
    private static final byte[] CALIBRATION = Bme280Adc.calibrationRegisters();
    private static final int START_UP_MICROS = 2000;
    /** What a data register holds after a reset, or when its measurement is switched off. */
    private static final int SKIPPED = 0x80000;

    private final boolean hasHumidity;
    private final DoubleSupplier celsius;
    private final DoubleSupplier pascals;
    private final DoubleSupplier percent;

    /** The register that the next read or write goes to. */
    private int pointer;

    private int ctrlHum;
    /** What ctrl_hum held when ctrl_meas was last written. A change to ctrl_hum takes effect only then. */
    private int latchedCtrlHum;

    private int ctrlMeas;
    private int config;
    /** The time left until the chip has started after a reset. Until then it ignores writes. */
    private int startUpMicros;
    /** The time left in the running measurement; 0 while the chip is idle. */
    private int busyMicros;
    // Raw counts of 20 bits each. The humidity registers show only the top 16.
    private int temperature = SKIPPED;
    private int pressure = SKIPPED;
    private int humidity = SKIPPED;

    private Bme280Chip(boolean hasHumidity, DoubleSupplier celsius, DoubleSupplier pascals, DoubleSupplier percent) {
        this.hasHumidity = hasHumidity;
        this.celsius = celsius;
        this.pascals = pascals;
        this.percent = percent;
    }

    public static Bme280Chip bme280(DoubleSupplier celsius, DoubleSupplier pascals, DoubleSupplier percent) {
        return new Bme280Chip(true, celsius, pascals, percent);
    }

    public static Bme280Chip bmp280(DoubleSupplier celsius, DoubleSupplier pascals) {
        return new Bme280Chip(false, celsius, pascals, () -> 0);
    }

    @Override
    public void powerUp() {
        ctrlHum = 0;
        latchedCtrlHum = 0;
        ctrlMeas = 0;
        config = 0;
        startUpMicros = 0;
        busyMicros = 0;
        temperature = SKIPPED;
        pressure = SKIPPED;
        humidity = SKIPPED;
    }

    /** A write is pairs of register and value. A register without a value sets where the next read starts. */
    @Override
    public void write(byte[] bytes, int offset, int length) {
        for (int i = 0; i < length; i += 2) {
            pointer = bytes[offset + i] & 0xff;
            if (i + 1 < length && startUpMicros == 0) {
                writeRegister(bytes[offset + i + 1] & 0xff);
            }
        }
    }

    private void writeRegister(int value) {
        if (pointer == 0xe0 && value == 0xb6) {
            powerUp();
            startUpMicros = START_UP_MICROS;
        } else if (pointer == 0xf2 && hasHumidity) {
            ctrlHum = value & 7;
        } else if (pointer == 0xf5) {
            config = value;
        } else if (pointer == 0xf4) {
            ctrlMeas = value;
            latchedCtrlHum = ctrlHum;
            busyMicros = (value & 3) == 0 ? 0 : measurementMicros();
        }
    }

    /** The maximum measurement time, by the data sheet's section 9.1. */
    private int measurementMicros() {
        int p = oversampling(ctrlMeas >> 2);
        int h = oversampling(latchedCtrlHum);
        return 1250 + 2300 * (oversampling(ctrlMeas >> 5) + p + h) + (p > 0 ? 575 : 0) + (h > 0 ? 575 : 0);
    }

    /** The samples that an oversampling field asks for: 0 (skipped), 1, 2, 4, 8 or 16. */
    private static int oversampling(int setting) {
        return (1 << Math.min(setting & 7, 5)) >> 1;
    }

    @Override
    public void advance(int micros) {
        startUpMicros = Math.max(0, startUpMicros - micros);
        if (busyMicros > 0 && micros >= busyMicros) {
            measure();
            ctrlMeas &= ~3;
        }
        busyMicros = Math.max(0, busyMicros - micros);
    }

    private void measure() {
        double airCelsius = celsius.getAsDouble();
        int t = ctrlMeas >> 5;
        int p = ctrlMeas >> 2 & 7;
        temperature = t == 0 ? SKIPPED : quantize(Bme280Adc.temperatureCounts(airCelsius), t);
        pressure = p == 0 ? SKIPPED : quantize(Bme280Adc.pressureCounts(pascals.getAsDouble(), airCelsius), p);
        humidity = latchedCtrlHum == 0
                ? SKIPPED
                : quantize(16 * Bme280Adc.humidityCounts(percent.getAsDouble(), airCelsius), 1);
    }

    /** Rounds to the chip's resolution: 16 bits without oversampling, and one more bit for each doubling. */
    private static int quantize(double counts, int setting) {
        int step = 16 / oversampling(setting);
        return (int) Math.max(0, Math.min((1 << 20) - step, step * Math.rint(counts / step)));
    }

    @Override
    public void read(byte[] bytes, int offset, int length) {
        for (int i = 0; i < length; i++) {
            bytes[offset + i] = (byte) readRegister(pointer);
            pointer = (pointer + 1) & 0xff;
        }
    }

    private int readRegister(int register) {
        return switch (register) {
            case 0xd0 -> hasHumidity ? 0x60 : 0x58;
            case 0xf2 -> ctrlHum;
            case 0xf3 -> (busyMicros > 0 ? 8 : 0) | (startUpMicros > 0 ? 1 : 0);
            case 0xf4 -> ctrlMeas;
            case 0xf5 -> config;
            case 0xf7, 0xf8, 0xf9 -> pressure << 4 >> (8 * (0xf9 - register));
            case 0xfa, 0xfb, 0xfc -> temperature << 4 >> (8 * (0xfc - register));
            case 0xfd, 0xfe -> hasHumidity ? humidity >> 4 >> (8 * (0xfe - register)) : 0;
            default -> startUpMicros > 0 || (!hasHumidity && register > 0x9f) ? 0 : CALIBRATION[register];
        };
    }
}
