package io.meanmesh.simulator.packets;

import java.util.List;

/**
 * One transmission. Hosts are numbered as the run's nodes, and the coordinator comes after the last.
 *
 * @param seconds of virtual time since the run's start
 * @param bytes that it adds to the run's all bytes
 * @param airSeconds 0 in a world without radios
 * @param kind a word in lower case, such as {@code correction} or {@code start_epoch}
 * @param heardBy the hosts that it reached
 */
public record Packet(double seconds, int sender, long bytes, double airSeconds, String kind, List<Integer> heardBy) {}
