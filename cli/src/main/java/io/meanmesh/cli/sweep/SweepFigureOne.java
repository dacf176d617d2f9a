package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.console.OptionValues;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The sweep behind the paper's Figure 1: 50 independent Gaussian sources on a complete graph. */
final class SweepFigureOne {
    private static final int NODES = 50;
    private static final int SEEDS = 8;
    private static final Set<String> PROTOCOLS = Set.of("gossip", "tree", "flow");
    private static final Set<String> FREE =
            Set.of("--distortion", "--rmse", "--codec", "--block", "--blocks", "--seeds", "--seed", "--transform");

    private SweepFigureOne() {}

    /** @param given the options that were given, of those that decide the runs */
    static SweepGrid grid(SweepLists lists, SweepScene scene, List<String> given, Consumer<String> tell) {
        List<String> fixed = given.stream().filter(name -> !FREE.contains(name)).toList();
        if (!fixed.isEmpty()) {
            throw new BadSettingException("--figure-1 sets the network, the sources and the protocols. Leave out "
                    + String.join(", ", fixed) + ".");
        }
        lists.nodes = List.of(NODES);
        lists.protocols = Protocols.names().stream().filter(PROTOCOLS::contains).toList();
        lists.sideInfo = List.of(OptionValues.Switch.values());
        if (!given.contains("--seeds")) {
            lists.seeds = SEEDS;
        }
        SweepGrid all = lists.grid(scene, tell);
        List<SweepPoint> points = all.points().stream()
                .filter(point -> point.sideInfo() || point.protocol().equals("gossip"))
                .toList();
        return new SweepGrid(points, all.seeds(), all.scene(), true);
    }
}
