package io.meanmesh.simulator.modem;

/** A modem's program, from one reset to the next. */
interface Firmware {
    /** Takes a byte from the serial line. */
    void fromHost(int value);

    /** Takes a packet, with its RSSI in dBm and its SNR in dB. */
    void fromAir(byte[] payload, int rssi, double snr);
}
