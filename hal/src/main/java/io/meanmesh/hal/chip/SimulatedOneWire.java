package io.meanmesh.hal.chip;

import java.util.Arrays;
import java.util.HexFormat;

/**
 * Stands in for Linux's w1_therm driver, since Pi4J has no 1-Wire. It starts a conversion, waits for it, and prints the
 * scratchpad with the result of its checksum test.
 */
public final class SimulatedOneWire {
    private static final int CONVERSION_MICROS = 750_000;

    private SimulatedOneWire() {}

    /** What Linux's {@code w1_slave} file would hold after a new conversion. */
    public static String slaveFile(SimulatedCircuit circuit) {
        byte[] bytes = new byte[9];
        if (circuit.fault() != ChipFault.UNPLUGGED && circuit.chip() instanceof Chip.OnOneWire chip) {
            chip.startConversion();
            circuit.advance(CONVERSION_MICROS);
            if (circuit.fault() != ChipFault.LINE_LOW) {
                bytes = chip.scratchpad();
            }
        } else {
            Arrays.fill(bytes, (byte) 0xff);
        }
        if (circuit.fault() == ChipFault.NOISE) {
            bytes[0] ^= 0x10;
        }
        byte checksum = checksum(bytes);
        String hex = HexFormat.ofDelimiter(" ").formatHex(bytes);
        int thousandths = (short) (bytes[1] << 8 | (bytes[0] & 0xff)) * 1000 / 16;
        return hex + " : crc=" + HexFormat.of().toHexDigits(checksum) + (checksum == bytes[8] ? " YES\n" : " NO\n")
                + hex + " t=" + thousandths + "\n";
    }

    /** The CRC of the first eight bytes, with the polynomial x⁸ + x⁵ + x⁴ + 1, lowest bit first. */
    static byte checksum(byte[] bytes) {
        int crc = 0;
        for (int i = 0; i < 8; i++) {
            crc ^= bytes[i] & 0xff;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 1) == 0 ? crc >>> 1 : (crc >>> 1) ^ 0x8c;
            }
        }
        return (byte) crc;
    }
}
