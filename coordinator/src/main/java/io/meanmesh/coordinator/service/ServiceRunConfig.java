package io.meanmesh.coordinator.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.NodeNames;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A coordinator's settings, as an agenda. A file of edges or positions fixes the members. Without one any agent may
 * join, and the topology is laid over those present, in the order of their names.
 */
final class ServiceRunConfig implements RunConfig {
    private static final long ENDLESS = Long.MAX_VALUE / 2;

    /** pi2 comes before pi10. */
    private static final Comparator<String> BY_NAME = Comparator.comparing(
                    (String name) -> name.replaceAll("\\d+$", ""))
            .thenComparingInt(String::length)
            .thenComparing(Comparator.naturalOrder());

    private final CoordinatorCommand settings;
    private final NetworkOptions network;
    private final @Nullable RunPlan fixed;

    /** Refuses settings that could not average a block. */
    ServiceRunConfig(CoordinatorCommand settings) {
        this.settings = settings;
        network = settings.network.withNodes(null);
        SignalOptions.checkBlock(settings.block);
        if (settings.blocks != null && settings.blocks < 1) {
            throw new BadSettingException("--blocks must be at least 1.");
        }
        boolean listed = network.edges != null || network.positions != null;
        if (!listed
                && (!settings.weights.isEmpty()
                        || Schedules.named(settings.how.schedule).isEmpty())) {
            throw new BadSettingException(listed(settings));
        }
        fixed = listed ? over(network.names(NodeNames::numbered, 1)) : null;
        int most = fixed == null ? Coordinator.MOST_MEMBERS : fixed.nodes();
        if (expected() < 1 || expected() > most) {
            throw new BadSettingException("--nodes must be from 1 to " + most + " here.");
        }
        RunPlan trial = example();
        trial.requireRealCodec();
        trial.requireFeasible();
    }

    private static String listed(CoordinatorCommand settings) {
        return (settings.weights.isEmpty()
                        ? "There is no schedule \"" + settings.how.schedule + "\"; a file of edges as a schedule needs"
                        : "--weights need")
                + " a fixed list of nodes. Give --edges or --positions.";
    }

    /** The plan if the expected agents come, whatever their names. */
    RunPlan example() {
        return plan(NodeNames.numbered(expected()));
    }

    @Override
    public List<String> names() {
        return fixed == null ? List.of() : fixed.names();
    }

    @Override
    public int expected() {
        return settings.network.nodes != null ? settings.network.nodes : fixed == null ? 1 : fixed.nodes();
    }

    @Override
    public int length(long block) {
        return settings.blocks != null && block >= settings.blocks ? 0 : settings.block;
    }

    @Override
    public RunPlan plan(List<String> present) {
        return fixed != null ? fixed : over(present.stream().sorted(BY_NAME).toList());
    }

    private RunPlan over(List<String> names) {
        Target target = settings.goal.target();
        Graph graph = network.graph(names, List.of(), settings.how.coding.seed, warning -> {});
        return new RunPlan(
                names,
                graph,
                settings.weights,
                settings.how.protocol(target),
                settings.how.method(names, graph, target),
                target,
                settings.block,
                ENDLESS);
    }
}
