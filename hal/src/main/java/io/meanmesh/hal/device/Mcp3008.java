package io.meanmesh.hal.device;

import com.pi4j.io.spi.Spi;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The driver for Microchip's MCP3008, a 10-bit converter. SPI has no acknowledgement, so the driver checks two other
 * things: the chip sends a zero bit before its code, and repeats the code in reverse order if the clock keeps running
 * (data sheet, figure 5-2).
 */
final class Mcp3008 implements Driver {
    private static final String SYNTAX = "mcp3008:BUS:SELECT:CHANNEL[:VREF], such as mcp3008:0:0:3";
    /** Below the 1.35 MHz that the chip allows at its lowest supply voltage. */
    private static final int CLOCK_HERTZ = 1_000_000;

    private static final int START = 0x01;
    private static final int SINGLE_ENDED = 0x80;

    private final Board board;
    private final int bus;
    private final int select;
    private final int channel;
    private final double reference;
    /** Null before the first reading, and after a failure. */
    private @Nullable Spi connection;

    Mcp3008(SensorSpec spec, Board board) {
        this.board = board;
        List<String> fields = spec.fields(3, 4, SYNTAX);
        // Pi4J supports no higher numbers, and would silently use bus 0 in place of a higher bus.
        bus = spec.number("bus", fields.get(0), 6);
        select = spec.number("chip select", fields.get(1), 2);
        channel = spec.number("channel", fields.get(2), 7);
        String volts = fields.size() > 3 ? fields.get(3) : "3.3";
        reference = KernelFile.isNumber(volts) ? Double.parseDouble(volts) : 0;
        if (reference < 0.25 || reference > 5.5) {
            throw spec.error("VREF is \"" + volts + "\". Give the volts at that pin, from 0.25 to 5.5.");
        }
    }

    @Override
    public double read(long tick) throws SensorException {
        if (connection == null) {
            connection = board.spi(bus, select, CLOCK_HERTZ);
        }
        byte[] out = {START, (byte) (SINGLE_ENDED | channel << 4), 0, 0, 0};
        byte[] in = new byte[out.length];
        if (connection.transfer(out, 0, in, 0, out.length) != out.length) {
            throw new SensorException(
                    Reason.IO_ERROR, "A transfer on " + location() + " failed. \"dmesg\" may say why.");
        }
        if ((in[1] & 0b100) != 0) {
            throw new SensorException(
                    Reason.NO_DEVICE,
                    "No MCP3008 answers on " + location()
                            + ". Check its power, that DOUT goes to MISO (pin 21) and DIN to"
                            + " MOSI (pin 19), and that CS goes to pin 24 for select 0 or pin 26 for select 1.");
        }
        int code = (in[1] & 0b11) << 8 | (in[2] & 0xff);
        int reversedCode = (in[3] & 0xff) << 8 | (in[4] & 0xff); // bits 1 to 9, then zeros
        if (reversedCode != Integer.reverse(code >> 1) >>> 16) {
            throw new SensorException(
                    Reason.BAD_CHECKSUM,
                    "The two copies of the reading on " + location()
                            + " differ. If this lasts, check that the chip is an"
                            + " MCP3008, and keep its wires short.");
        }
        return code * reference / 1024;
    }

    private String location() {
        return "SPI bus " + bus + " with chip select " + select;
    }

    /** Pi4J 2.8.0 declares ioctl's request as a Java long, which is twice the size that a 32-bit C library reads. */
    @Override
    public Optional<String> advice() {
        return Optional.of("This Java is 32-bit, and Pi4J's SPI calls are made for 64 bits, so they may fail. Use a"
                        + " 64-bit system and Java, or load the kernel's mcp320x driver and use sysfs:.")
                .filter(text -> "32".equals(System.getProperty("sun.arch.data.model")));
    }

    @Override
    public String unit() {
        return "V";
    }

    @Override
    public void disconnect() {
        connection = null;
        board.release();
    }
}
