package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Target;
import java.util.Comparator;
import java.util.stream.Collectors;

/**
 * One combination of the values in a sweep's lists. The components' names are keys of the journal.
 *
 * @param schedule a name or a file; empty for a protocol that follows no schedule
 * @param scheduleDigest the digest of a schedule's file, so that editing the file makes a new point; else empty
 * @param budget whether the target is a budget in bits, not a distortion
 * @param maxError whether it is a bound on the error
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
        boolean maxError,
        double target,
        FieldSettings field) {
    /** The order of rows, whatever the order of the lists: each method's targets run from loose to tight. */
    static final Comparator<GridPoint> ORDER = Comparator.comparingInt(GridPoint::nodes)
            .thenComparingInt(GridPoint::block)
            .thenComparingInt(point -> Protocols.names().indexOf(point.protocol()))
            .thenComparingInt(point -> Codecs.names().indexOf(point.codec()))
            .thenComparing(GridPoint::schedule)
            .thenComparing(GridPoint::scheduleDigest)
            .thenComparing(GridPoint::sideInfo)
            .thenComparing(GridPoint::field, FieldSettings.ORDER)
            .thenComparing(GridPoint::budget)
            .thenComparing(GridPoint::maxError)
            .thenComparingDouble(point -> point.budget() ? point.target() : -point.target());

    Target toTarget() {
        return budget
                ? new Target.Budget(target)
                : maxError ? new Target.MaxError(target) : new Target.Distortion(target);
    }

    /** False for a codec that only counts bits. A codec that is named in a journal but not installed counts as real. */
    boolean realCodec() {
        return !Codecs.names().contains(codec) || Codecs.named(codec).real();
    }

    boolean hasTargetDistortion() {
        return !budget && !maxError;
    }

    boolean live() {
        return Protocols.REGISTRY
                .find(protocol)
                .filter(LiveProtocol.class::isInstance)
                .isPresent();
    }

    String sideInfoWord() {
        return sideInfo ? "on" : "off";
    }

    /** The options that make {@code simulate} run this point. */
    String options() {
        return "--nodes " + nodes + " --block " + block + " --protocol " + protocol + " --codec " + codec
                + (schedule.isEmpty() ? "" : " --schedule " + schedule) + " --side-info " + sideInfoWord()
                + (budget ? " --budget " : maxError ? " --max-error " : " --distortion ") + target
                + field.arguments().stream().map(argument -> " " + argument).collect(Collectors.joining());
    }
}
