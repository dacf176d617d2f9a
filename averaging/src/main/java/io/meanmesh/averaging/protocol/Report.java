package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.audit.Sketch;
import java.util.List;

/**
 * A node's answer to an order.
 *
 * @param bits of all the descriptions that it received
 * @param sketches what the order's probes asked for, in their order
 */
public record Report(int node, long bits, List<Sketch> sketches) {
    public static long totalBits(List<Report> reports) {
        return reports.stream().mapToLong(Report::bits).sum();
    }
}
