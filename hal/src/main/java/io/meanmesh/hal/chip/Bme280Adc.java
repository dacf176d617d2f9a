package io.meanmesh.hal.chip;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.IntToDoubleFunction;

/**
 * Models a BME280's analogue-to-digital converter: the raw counts for a given temperature, pressure or humidity. It
 * inverts the data sheet's floating-point compensation formulas (section 8.1).
 */
final class Bme280Adc {
    // Calibration coefficients, indexed from 1 as in the data sheet. Those for temperature and pressure are the BMP280
    // data sheet's worked example.
    private static final int[] DIG_T = {0, 27504, 26435, -1000};
    private static final int[] DIG_P = {0, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000};
    private static final int[] DIG_H = {0, 75, 362, 0, 313, 50, 30};

    private Bme280Adc() {}

    /** All 256 registers, with only the calibration filled in. */
    static byte[] calibrationRegisters() {
        ByteBuffer registers = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);
        registers.position(0x88);
        for (int[] words : new int[][] {DIG_T, DIG_P}) {
            for (int i = 1; i < words.length; i++) {
                registers.putShort((short) words[i]);
            }
        }
        registers.put(0xa1, (byte) DIG_H[1]).putShort(0xe1, (short) DIG_H[2]).put(0xe3, (byte) DIG_H[3]);
        registers.put(0xe4, (byte) (DIG_H[4] >> 4)).put(0xe5, (byte) ((DIG_H[4] & 15) | DIG_H[5] << 4));
        return registers
                .put(0xe6, (byte) (DIG_H[5] >> 4))
                .put(0xe7, (byte) DIG_H[6])
                .array();
    }

    /** Solves 5120 °C = T2·x + T3·(x/8)², where x = counts/16384 − T1/1024. */
    static double temperatureCounts(double celsius) {
        double tFine = 5120 * celsius;
        double x = 2 * tFine / (DIG_T[2] + Math.sqrt((double) DIG_T[2] * DIG_T[2] + DIG_T[3] * tFine / 16));
        return 16384 * (x + DIG_T[1] / 1024.0);
    }

    static double pressureCounts(double pascals, double celsius) {
        double t = 5120 * celsius / 2 - 64000;
        double offset = (t * t * DIG_P[6] / 32768 + t * DIG_P[5] * 2) / 4 + DIG_P[4] * 65536.0;
        double gain = (1 + (DIG_P[3] * t * t / 524288 + DIG_P[2] * t) / 524288 / 32768) * DIG_P[1];
        return lowestCountReaching(-pascals, 20, counts -> {
            double p = (1048576 - counts - offset / 4096) * 6250 / gain;
            return -(p + (DIG_P[9] * p * p / 2147483648.0 + p * DIG_P[8] / 32768 + DIG_P[7]) / 16);
        });
    }

    static double humidityCounts(double percent, double celsius) {
        double t = 5120 * celsius - 76800;
        double gain = DIG_H[2] / 65536.0 * (1 + DIG_H[6] / 67108864.0 * t * (1 + DIG_H[3] / 67108864.0 * t));
        return lowestCountReaching(percent, 16, counts -> {
            double h = (counts - (DIG_H[4] * 64 + DIG_H[5] / 16384.0 * t)) * gain;
            return h * (1 - DIG_H[1] * h / 524288);
        });
    }

    /** Binary search for the lowest count at which an increasing function reaches the target. */
    private static int lowestCountReaching(double target, int bits, IntToDoubleFunction increasing) {
        int below = 0;
        for (int bit = 1 << (bits - 1); bit > 0; bit >>= 1) {
            if (increasing.applyAsDouble(below + bit) < target) {
                below += bit;
            }
        }
        return below + 1;
    }
}
