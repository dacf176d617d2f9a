package io.meanmesh.hal.chip;

import java.util.EnumSet;
import java.util.Set;
import java.util.function.DoubleSupplier;

/** A model of the DS18B20 with its factory settings: 12 bits, steps of 1/16 °C, and 750 ms for a conversion. */
public final class Ds18b20Chip implements Chip.OnOneWire {
    /** 85 °C, in sixteenths of a degree. */
    private static final int POWER_ON_VALUE = 0x0550;

    private static final int POWER_ON_COUNT_REMAIN = 0x0c;

    private final DoubleSupplier celsius;
    /** The last temperature measured, in sixteenths of a degree. */
    private int sixteenths = POWER_ON_VALUE;
    /** Byte 6 of the scratchpad, by which a driver tells the power-on value from a measured 85 °C. */
    private int countRemain = POWER_ON_COUNT_REMAIN;
    /** The time left in the running conversion; 0 while the chip is idle. */
    private int busyMicros;

    public Ds18b20Chip(DoubleSupplier celsius) {
        this.celsius = celsius;
    }

    @Override
    public void powerUp() {
        sixteenths = POWER_ON_VALUE;
        countRemain = POWER_ON_COUNT_REMAIN;
        busyMicros = 0;
    }

    @Override
    public void startConversion() {
        busyMicros = 750_000;
    }

    @Override
    public void advance(int micros) {
        if (busyMicros > 0 && micros >= busyMicros) {
            sixteenths = (int) Math.round(16 * Math.max(-55, Math.min(125, celsius.getAsDouble())));
            countRemain = 0x10 - (sixteenths & 0x0f);
        }
        busyMicros = Math.max(0, busyMicros - micros);
    }

    @Override
    public byte[] scratchpad() {
        byte[] bytes = {
            (byte) sixteenths, (byte) (sixteenths >> 8), 0x4b, 0x46, 0x7f, (byte) 0xff, (byte) countRemain, 0x10, 0
        };
        bytes[8] = SimulatedOneWire.checksum(bytes);
        return bytes;
    }

    @Override
    public Set<ChipFault> supportedFaults() {
        return EnumSet.complementOf(EnumSet.of(ChipFault.STUCK));
    }
}
