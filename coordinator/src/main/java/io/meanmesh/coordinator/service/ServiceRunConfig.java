package io.meanmesh.coordinator.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.NodeNames;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.coordinator.radio.RadioAccess;
import io.meanmesh.coordinator.run.Blocking;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.device.QuantityNames;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The run that a coordinator's options describe. A file of edges or positions fixes the members. Without one any agent
 * may join, and the topology is laid over those present, in the order of their names.
 */
final class ServiceRunConfig implements RunConfig {
    /** pi2 comes before pi10. */
    private static final Comparator<String> BY_NAME = Comparator.comparing(
                    (String name) -> name.replaceAll("\\d+$", ""))
            .thenComparingInt(String::length)
            .thenComparing(Comparator.naturalOrder());

    private final CoordinatorOptions options;
    private final NetworkOptions network;
    private final @Nullable RunSetup fixed;

    /** Under a live protocol, what is stored and numbered are stretches, each of many blocks. */
    private final boolean numbersStretches;

    /** Refuses settings that could not average a block. */
    ServiceRunConfig(CoordinatorOptions options) {
        this.options = options;
        network = options.network.withNodes(null);
        SignalOptions.checkBlock(options.block());
        if (options.blocks != null && options.blocks < 1) {
            throw new BadSettingException("--blocks must be at least 1.");
        }
        boolean listed = network.edges != null || network.positions != null;
        if (!listed
                && (!options.weights.isEmpty()
                        || Schedules.named(options.method.schedule).isEmpty())) {
            throw new BadSettingException(needsListedNodes(options));
        }
        fixed = listed ? setupFor(network.names(Signals::numbered, 1)) : null;
        for (String name : options.maintenance()) {
            if (fixed != null && !fixed.names().contains(name)) {
                throw new BadSettingException("--maintenance: there is no node \"" + name + "\". The nodes are "
                        + NodeNames.list(fixed.names()) + ".");
            }
        }
        int most = fixed == null ? RunConfig.MAX_MEMBERS : fixed.nodes();
        if (expected() < 1 || expected() > most) {
            throw new BadSettingException("--nodes must be from 1 to " + most + " here.");
        }
        RunSetup trial = expectedSetup();
        if (options.radioKey != null && !trial.isLive()) {
            throw new BadSettingException(RadioAccess.NO_LOCK_STEP);
        }
        trial.requireRealCodec();
        trial.requireFeasible();
        numbersStretches = trial.isLive();
    }

    private static String needsListedNodes(CoordinatorOptions options) {
        return (options.weights.isEmpty()
                        ? "There is no schedule \"" + options.method.schedule
                                + "\"; a file of edges as a schedule needs"
                        : "--weights need")
                + " a fixed list of nodes. Give --edges or --positions.";
    }

    /** The setup if the expected agents come, whatever their names. */
    RunSetup expectedSetup() {
        return setup(Signals.numbered(expected()));
    }

    @Override
    public List<String> names() {
        return fixed == null ? List.of() : fixed.names();
    }

    @Override
    public int expected() {
        return options.network.nodes != null ? options.network.nodes : fixed == null ? 1 : fixed.nodes();
    }

    @Override
    public int length(long block, long firstTick) {
        long done = numbersStretches ? firstTick / options.block() : block;
        return options.blocks != null && done >= options.blocks ? 0 : options.block();
    }

    @Override
    public RunSetup setup(List<String> present) {
        return fixed != null ? fixed : setupFor(present.stream().sorted(BY_NAME).toList());
    }

    private RunSetup setupFor(List<String> names) {
        Quantities quantities = options.target.quantities();
        quantities.listed().forEach(quantity -> QuantityNames.checkLabel(quantity.stem()));
        Graph graph = network.graph(names, List.of(), options.method.coding.seed, warning -> {});
        long samples = options.blocks == null
                ? Timeline.ENDLESS
                : Math.min(Timeline.ENDLESS / options.block(), options.blocks) * options.block();
        return new RunSetup(
                names,
                graph,
                options.weights,
                options.method.protocol(quantities),
                options.method.method(names, graph, quantities.get(0).target()),
                quantities,
                new Blocking(options.block(), samples, List.of()),
                options.checks.checks(quantities));
    }
}
