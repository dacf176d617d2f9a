package io.meanmesh.hal.chip;

import com.pi4j.io.spi.SpiBase;
import com.pi4j.io.spi.SpiConfig;
import java.util.Arrays;

/** A Pi4J device for one chip select on a simulated circuit's SPI bus. With no chip there, every bit reads as 1. */
public final class SimulatedSpi extends SpiBase {

    private final SimulatedCircuit circuit;

    /** No Pi4J provider stands behind it. */
    public SimulatedSpi(SpiConfig config, SimulatedCircuit circuit) {
        super(null, config);
        this.circuit = circuit;
        isOpen = true;
    }

    @Override
    public int transfer(byte[] write, int writeOffset, byte[] read, int readOffset, int length) {
        if (!isOpen) {
            return -1;
        }
        if (circuit.fault() == ChipFault.LINE_LOW) {
            Arrays.fill(read, readOffset, readOffset + length, (byte) 0);
        } else if (circuit.answersAt(config.address()) && circuit.chip() instanceof Chip.OnSpi chip) {
            byte[] out = chip.transfer(Arrays.copyOfRange(write, writeOffset, writeOffset + length), config.baud());
            System.arraycopy(out, 0, read, readOffset, length);
        } else {
            Arrays.fill(read, readOffset, readOffset + length, (byte) 0xff);
        }
        if (circuit.fault() == ChipFault.NOISE && length > 0) {
            read[readOffset + length / 2] ^= 0x10;
        }
        return length;
    }

    @Override
    public int write(byte[] data, int offset, int length) {
        return transfer(data, offset, new byte[length], 0, length);
    }

    @Override
    public int write(byte b) {
        return write(new byte[] {b}, 0, 1);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) {
        return transfer(new byte[length], 0, buffer, offset, length);
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) == 1 ? one[0] & 0xff : -1;
    }
}
