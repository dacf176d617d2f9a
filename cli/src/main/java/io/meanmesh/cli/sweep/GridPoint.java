package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.protocol.Target;
import java.util.Comparator;

/**
 * One combination of a sweep's lists.
 *
 * @param schedule a name or a file; empty under a protocol that follows none
 * @param scheduleDigest of a schedule's file, so that an edited file makes another combination; else empty
 * @param budget whether the target is a budget in bits, not a distortion
 */
record GridPoint(
        int nodes,
        int block,
        String protocol,
        String codec,
        String schedule,
        String scheduleDigest,
        boolean sideInfo,
        boolean budget,
        double target) {
    /** The order of rows, whatever the order of the lists: each method's targets run from loose to tight. */
    static final Comparator<GridPoint> ORDER = Comparator.comparingInt(GridPoint::nodes)
            .thenComparingInt(GridPoint::block)
            .thenComparingInt(point -> Protocols.names().indexOf(point.protocol()))
            .thenComparingInt(point -> Codecs.names().indexOf(point.codec()))
            .thenComparing(GridPoint::schedule)
            .thenComparing(GridPoint::scheduleDigest)
            .thenComparing(GridPoint::sideInfo)
            .thenComparing(GridPoint::budget)
            .thenComparingDouble(point -> point.budget() ? point.target() : -point.target());

    Target toTarget() {
        return budget ? new Target.Budget(target) : new Target.Distortion(target);
    }

    String sideInfoWord() {
        return sideInfo ? "on" : "off";
    }

    /** As {@code simulate} takes them. */
    String options() {
        return "--nodes " + nodes + " --block " + block + " --protocol " + protocol + " --codec " + codec
                + (schedule.isEmpty() ? "" : " --schedule " + schedule) + " --side-info " + sideInfoWord()
                + (budget ? " --budget " : " --distortion ") + target;
    }
}
