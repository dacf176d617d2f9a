package io.meanmesh.hal.chip;

import com.pi4j.exception.Pi4JException;
import com.pi4j.io.i2c.I2C;
import com.pi4j.io.i2c.I2CBase;
import com.pi4j.io.i2c.I2CBus;
import com.pi4j.io.i2c.I2CConfig;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.Callable;

/** A Pi4J device for one address on a simulated circuit's I²C bus. It fails as Pi4J's linuxfs provider does. */
public final class SimulatedI2c extends I2CBase<I2CBus> {

    /** A circuit is used from one thread, so its bus needs no lock. */
    private static final I2CBus UNLOCKED_BUS = new I2CBus() {
        @Override
        public <R> R execute(I2C i2c, Callable<R> action) {
            try {
                return action.call();
            } catch (Exception e) {
                throw new Pi4JException(e);
            }
        }
    };

    private final SimulatedCircuit circuit;
    private final int address;

    /** No Pi4J provider stands behind it. */
    public SimulatedI2c(I2CConfig config, SimulatedCircuit circuit) {
        super(null, config, UNLOCKED_BUS);
        this.circuit = circuit;
        address = config.device();
    }

    private Chip.OnI2c addressedChip() {
        if (!isOpen) {
            throw new Pi4JException(new IOException("Stream Closed"));
        }
        if (!circuit.answersAt(address) || !(circuit.chip() instanceof Chip.OnI2c chip)) {
            throw new Pi4JException(new IOException("Remote I/O error"));
        }
        if (circuit.fault() == ChipFault.NOISE) {
            throw new Pi4JException(new IOException("Input/output error"));
        }
        return chip;
    }

    @Override
    public int write(byte[] data, int offset, int length) {
        addressedChip().write(data, offset, length);
        return length;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) {
        addressedChip().read(buffer, offset, length);
        if (circuit.fault() == ChipFault.LINE_LOW) {
            Arrays.fill(buffer, offset, offset + length, (byte) 0);
        }
        return length;
    }

    @Override
    public int write(byte b) {
        return write(new byte[] {b}, 0, 1);
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        read(one, 0, 1);
        return one[0] & 0xff;
    }

    @Override
    public int readRegister(int register) {
        write((byte) register);
        return read();
    }

    @Override
    public int readRegister(int register, byte[] buffer, int offset, int length) {
        return readRegister(new byte[] {(byte) register}, buffer, offset, length);
    }

    @Override
    public int readRegister(byte[] register, byte[] buffer, int offset, int length) {
        write(register, 0, register.length);
        return read(buffer, offset, length);
    }

    @Override
    public int writeRegister(int register, byte b) {
        return writeRegister(register, new byte[] {b}, 0, 1);
    }

    @Override
    public int writeRegister(int register, byte[] data, int offset, int length) {
        return writeRegister(new byte[] {(byte) register}, data, offset, length);
    }

    @Override
    public int writeRegister(byte[] register, byte[] data, int offset, int length) {
        byte[] all = Arrays.copyOf(register, register.length + length);
        System.arraycopy(data, offset, all, register.length, length);
        return write(all, 0, all.length) - register.length;
    }
}
