package io.meanmesh.coordinator.run;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A run's configuration: who may take part, how long the blocks are, and how each is averaged. */
public interface RunConfig {
    /** The most agents that may join where the members are not listed. */
    int MAX_MEMBERS = 1000;

    /** The members; empty if any agent may join. */
    List<String> names();

    /** How many agents to wait for before the first block. */
    int expected();

    /** The samples in a block; 0 if the run ends before it. */
    int length(long block, long firstTick);

    /** The setup while these agents are present. It names them all, and may name others. */
    RunSetup setup(List<String> present);

    /** A setup for whatever does not depend on who is present. */
    default RunSetup example() {
        return setup(names().isEmpty() ? List.of("node") : names());
    }

    /** The same configuration, with each of its setups changed. */
    default RunConfig with(UnaryOperator<RunSetup> change) {
        return with(this::length, change);
    }

    /** The same, with other lengths of blocks too. */
    default RunConfig with(Lengths lengths, UnaryOperator<RunSetup> change) {
        return new Parts(names(), expected(), lengths, present -> change.apply(setup(present)));
    }

    /** One setup, from the first block to the last. */
    static RunConfig of(RunSetup setup) {
        return new Parts(setup.names(), setup.nodes(), (block, tick) -> setup.lengthAt(tick), present -> setup);
    }

    /** See {@link RunConfig#length}. */
    @FunctionalInterface
    interface Lengths {
        int at(long block, long firstTick);
    }

    /** A configuration that is put together from its parts. */
    record Parts(List<String> names, int expected, Lengths lengths, Function<List<String>, RunSetup> setups)
            implements RunConfig {
        @Override
        public int length(long block, long firstTick) {
            return lengths.at(block, firstTick);
        }

        @Override
        public RunSetup setup(List<String> present) {
            return setups.apply(present);
        }
    }
}
