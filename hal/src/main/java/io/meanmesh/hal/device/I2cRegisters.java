package io.meanmesh.hal.device;

import com.pi4j.io.i2c.I2C;

/**
 * Reads and writes the registers of a chip on an I²C bus, and words the errors that I²C drivers share.
 *
 * <p>A read is two plain transfers, which the BME280 and ADS1115 data sheets allow. Pi4J's combined transfer is avoided
 * because it allocates native memory whenever the length changes.
 */
final class I2cRegisters {
    private final I2C device;
    private final int bus;
    private final int address;

    /** For transfers of a register's number and up to two bytes. */
    private final byte[] buffer = new byte[3];

    I2cRegisters(Board board, int bus, int address) throws SensorException {
        device = board.i2c(bus, address);
        this.bus = bus;
        this.address = address;
    }

    /** Whether a chip acknowledges the address. This only reads, since a write could upset an unknown chip. */
    boolean answers() {
        try {
            return device.read() >= 0;
        } catch (RuntimeException e) {
            return false;
        }
    }

    byte[] read(int register, int length) throws SensorException {
        return read(register, length, new byte[length]);
    }

    private byte[] read(int register, int length, byte[] bytes) throws SensorException {
        write(register, 0, 0);
        try {
            checkLength(length, device.read(bytes, 0, length));
        } catch (RuntimeException e) {
            throw transferFailed(SensorException.rootMessage(e));
        }
        return bytes;
    }

    int readByte(int register) throws SensorException {
        return read(register, 1, buffer)[0] & 0xff;
    }

    /** Reads 16 bits, high byte first. */
    int readWord(int register) throws SensorException {
        byte[] bytes = read(register, 2, buffer);
        return (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    }

    void writeByte(int register, int value) throws SensorException {
        write(register, value, 1);
    }

    void writeWord(int register, int value) throws SensorException {
        write(register, value, 2);
    }

    /** Writes a register's number, and then so many bytes of a value, high byte first. */
    private void write(int register, int value, int length) throws SensorException {
        buffer[0] = (byte) register;
        for (int i = 1; i <= length; i++) {
            buffer[i] = (byte) (value >> (Byte.SIZE * (length - i)));
        }
        try {
            checkLength(1 + length, device.write(buffer, 0, 1 + length));
        } catch (RuntimeException e) {
            throw transferFailed(SensorException.rootMessage(e));
        }
    }

    private void checkLength(int expected, int transferred) throws SensorException {
        if (transferred != expected) {
            throw transferFailed(transferred + " bytes of " + expected);
        }
    }

    private SensorException transferFailed(String cause) {
        return new SensorException(
                Reason.IO_ERROR,
                "A transfer with " + location() + " failed (" + cause
                        + "). If this lasts, check the wires, and keep them" + " short.");
    }

    /** The error for an address where nothing answers. The hint names another address to try, or is empty. */
    SensorException noDevice(String otherAddressHint) {
        return new SensorException(
                Reason.NO_DEVICE,
                "No device answers at " + location()
                        + (otherAddressHint.isEmpty()
                                ? ". Check its power, SDA (pin 3) and SCL (pin 5); \"i2cdetect -y " + bus
                                        + "\" lists what answers."
                                : ", but " + otherAddressHint));
    }

    SensorException lineLow() {
        return new SensorException(
                Reason.LINE_LOW,
                "Only zeros come from " + location()
                        + ". Check that SDA is not shorted to ground, and that it is the right chip.");
    }

    SensorException lostPower() {
        return new SensorException(
                Reason.POWER_ON_VALUE,
                "The chip at " + location() + " was reset while it measured. If this lasts, check its power and ground,"
                        + " and that no other program uses it.");
    }

    SensorException stuck() {
        return new SensorException(
                Reason.IO_ERROR,
                "The chip at " + location() + " stays busy. If this lasts, unplug it for a moment, or replace it.");
    }

    String location() {
        return SensorSpec.hex(address) + " on I2C bus " + bus;
    }
}
