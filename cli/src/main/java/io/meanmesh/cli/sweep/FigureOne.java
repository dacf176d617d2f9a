package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.console.OptionValues;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The sweep behind the paper's Figure 1: 50 independent Gaussian sources on a complete graph. */
final class FigureOne {
    private static final int NODES = 50;
    private static final int DEFAULT_SEEDS = 8;
    private static final Set<String> PROTOCOLS = Set.of("gossip", "tree", "flow");
    private static final Set<String> ALLOWED_OPTIONS =
            Set.of("--distortion", "--rmse", "--codec", "--block", "--blocks", "--seeds", "--seed", "--transform");

    private FigureOne() {}

    /** @param given the names of the options on the command line that set parameters of the runs */
    static ParameterGrid grid(ListOptions lists, Scenario scenario, List<String> given, Consumer<String> warn) {
        List<String> forbidden =
                given.stream().filter(name -> !ALLOWED_OPTIONS.contains(name)).toList();
        if (!forbidden.isEmpty()) {
            throw new BadSettingException("--figure-1 sets the network, the sources and the protocols. Leave out "
                    + String.join(", ", forbidden) + ".");
        }
        lists.nodes = List.of(NODES);
        lists.protocols = Protocols.names().stream().filter(PROTOCOLS::contains).toList();
        lists.sideInfo = List.of(OptionValues.Switch.values());
        if (!given.contains("--seeds")) {
            lists.seeds = DEFAULT_SEEDS;
        }
        ParameterGrid all = lists.grid(scenario, warn);
        List<GridPoint> points = all.points().stream()
                .filter(point -> point.sideInfo() || point.protocol().equals("gossip"))
                .toList();
        return new ParameterGrid(points, all.seeds(), all.scenario(), true);
    }
}
