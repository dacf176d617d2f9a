package io.meanmesh.simulator.modem;

import java.util.List;

/**
 * One packet that a simulated modem has sent.
 *
 * @param seconds at its start, since the modems were made
 * @param bytes of the radio's whole payload
 * @param settings the radio's: frequency, bandwidth and spreading factor, or a bit rate
 * @param heardBy the modems that have received it
 */
public record Transmission(
        double seconds, int modem, int bytes, double airSeconds, String settings, List<Integer> heardBy) {}
