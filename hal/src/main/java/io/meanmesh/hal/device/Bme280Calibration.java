package io.meanmesh.hal.device;

/** One BME280's factory calibration, and the data sheet's integer compensation formulas (section 4.2.3). */
final class Bme280Calibration {
    /** Registers 0x88 to 0xa1. */
    private final byte[] low;
    /** Registers 0xe1 to 0xe7, which a BMP280 lacks. */
    private final byte[] high;

    Bme280Calibration(byte[] low, byte[] high) {
        this.low = low;
        this.high = high;
    }

    /** The data sheet's dig_T1 to dig_T3. */
    private long digT(int number) {
        return word(0, number);
    }

    /** The data sheet's dig_P1 to dig_P9. */
    private long digP(int number) {
        return word(6, number);
    }

    private long word(int start, int number) {
        int at = start + 2 * (number - 1);
        short word = (short) (low[at + 1] << 8 | (low[at] & 0xff));
        return number == 1 ? Short.toUnsignedLong(word) : word;
    }

    /** False if the bytes are all zeros or all ones, as after a failed read. */
    boolean isPlausible() {
        return digT(1) != 0 && digT(1) != 0xffff && digP(1) != 0 && digP(1) != 0xffff;
    }

    /** The data sheet's t_fine: the temperature in 1/5120 °C, which the pressure and humidity formulas need. */
    long tFine(int counts) {
        long linear = (((counts >> 3) - (digT(1) << 1)) * digT(2)) >> 11;
        long offset = (counts >> 4) - digT(1);
        return linear + ((((offset * offset) >> 12) * digT(3)) >> 14);
    }

    static double celsius(long tFine) {
        return ((tFine * 5 + 128) >> 8) / 100.0;
    }

    double pascals(int counts, long tFine) {
        long t = tFine - 128000;
        long offset = t * t * digP(6) + ((t * digP(5)) << 17) + (digP(4) << 35);
        long gain = (((1L << 47) + ((t * t * digP(3)) >> 8) + ((t * digP(2)) << 12)) * digP(1)) >> 33;
        if (gain == 0) {
            return Double.NaN;
        }
        long p = (((1048576L - counts) << 31) - offset) * 3125 / gain;
        long nonlinearity = ((digP(9) * (p >> 13) * (p >> 13)) >> 25) + ((digP(8) * p) >> 19);
        return (((p + nonlinearity) >> 8) + (digP(7) << 4)) / 256.0;
    }

    double percentHumidity(int counts, long tFine) {
        long h1 = low[25] & 0xff;
        int h2 = high[1] << 8 | (high[0] & 0xff);
        long h3 = high[2] & 0xff;
        long h4 = (long) high[3] << 4 | (high[4] & 0x0f);
        int h5 = high[5] << 4 | (high[4] >> 4 & 0x0f);
        long h6 = high[6];
        long t = tFine - 76800;
        long level = (((long) counts << 14) - (h4 << 20) - h5 * t + 16384) >> 15;
        long temperatureTerm = (((t * h6) >> 10) * (((t * h3) >> 11) + 32768)) >> 10;
        long gain = ((temperatureTerm + 2097152) * h2 + 8192) >> 14;
        long h = level * gain;
        h -= ((((h >> 15) * (h >> 15)) >> 7) * h1) >> 4;
        return (Math.max(0, Math.min(419430400, h)) >> 12) / 1024.0;
    }
}
