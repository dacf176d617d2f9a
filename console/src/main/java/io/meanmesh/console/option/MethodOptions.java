package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.schedule.ReplaySchedule;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.averaging.schedule.Schedules;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that choose how the average is computed: the protocol, the codec and the schedule. */
public final class MethodOptions {
    @Option(
            names = "--protocol",
            paramLabel = "NAME",
            completionCandidates = ProtocolNames.class,
            description = "${COMPLETION-CANDIDATES}. Default: tree; gossip with --rounds;"
                    + " live-tree with --max-error, zones, or a min, max, sum or direction.")
    @Nullable
    String protocol;

    @Option(
            names = "--codec",
            paramLabel = "NAME",
            completionCandidates = CodecNames.class,
            description = "${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
    public String codec = "trellis";

    @Option(
            names = "--schedule",
            paramLabel = "NAME",
            completionCandidates = ScheduleNames.class,
            description =
                    "How pairs are picked: ${COMPLETION-CANDIDATES}, or a file of edges. Default: ${DEFAULT-VALUE}.")
    public String schedule = "random";

    @Mixin
    public CodingOptions coding;

    @Mixin
    public HeartbeatOption heartbeat;

    /** The values of {@code --protocol}, for help and shell completion. They include those of plug-ins. */
    public static final class ProtocolNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Protocols.names().iterator();
        }
    }

    /** The values of {@code --codec}. */
    public static final class CodecNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Codecs.names().iterator();
        }
    }

    /** The values of {@code --schedule}. */
    public static final class ScheduleNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Schedules.names().iterator();
        }
    }

    public Protocol protocol(Quantities quantities) {
        Target target = quantities.get(0).target();
        boolean needsTree = quantities.shown().stream()
                .anyMatch(quantity -> quantity.aggregate().needsCommonEstimate()
                        // Lock step would fill a silent gauge's readings in.
                        || quantity.aggregate().isSum()
                        || !quantity.zone().isEmpty());
        String implied = target instanceof Target.FixedPlan
                ? "gossip"
                : target instanceof Target.MaxError || needsTree ? "live-tree" : "tree";
        Protocol named = Protocols.named(protocol != null ? protocol : implied);
        coding.checkParameters(List.of(named));
        return coding.configured(named);
    }

    public Method method(List<String> names, Graph graph, Target target) {
        Schedule chosen = schedule(schedule, names);
        Schedules.check(chosen, graph);
        if (chosen instanceof ReplaySchedule replay
                && target instanceof Target.Distortion
                && !replay.connects(graph.size())) {
            throw new BadSettingException(schedule + ": these edges do not connect all " + graph.size()
                    + " nodes, so repeating them cannot find the average. Add edges, or give a fixed plan with"
                    + " --rounds and --local-distortion.");
        }
        return coding.method(Codecs.named(codec), chosen, coding.seed);
    }

    /** The schedule of that name, or else the edges in the file of that name. */
    public static Schedule schedule(String name, List<String> nodes) {
        return Schedules.named(name).orElseGet(() -> {
            if (name.isEmpty() || !Files.exists(Path.of(name))) {
                throw new BadSettingException("There is no schedule or file \"" + name + "\". Choose from "
                        + String.join(", ", Schedules.names()) + ", or give a file with an edge on each line.");
            }
            return NodeNames.schedule(Path.of(name), nodes);
        });
    }
}
