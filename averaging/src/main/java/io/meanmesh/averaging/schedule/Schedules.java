package io.meanmesh.averaging.schedule;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.registry.NamedRegistry;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.theory.GossipMatrix;
import io.meanmesh.averaging.theory.OptimalGossipMatrix;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** The schedules that a run can name. */
public final class Schedules {
    /** The paper's, with uniform Q: a node at random, then one of its neighbours at random. */
    public static final Schedule RANDOM = new Named("random", Schedules::uniform);

    /** The paper's, with the Q that minimises λ₂. */
    public static final Schedule OPTIMAL = new Named("optimal", Schedules::optimal);

    /** Random maximal matchings. */
    public static final Schedule MATCHING = new Named("matching", graph -> seed -> {
        SplitMix random = new SplitMix(seed);
        return (maxEdges, gaps) -> Matchings.random(graph, random, maxEdges);
    });

    /** The disjoint pairs whose sketches differ most. */
    public static final Schedule GREEDY = new Named("greedy", graph -> seed -> {
        SplitMix random = new SplitMix(seed);
        return (maxEdges, gaps) -> Matchings.greedy(graph, random, maxEdges, gaps);
    });

    /** Internal: where a program adds its plug-ins. */
    public static final NamedRegistry<Schedule> REGISTRY =
            new NamedRegistry<>("schedule", Schedule::name, List.of(RANDOM, OPTIMAL, MATCHING, GREEDY));

    private record Named(String name, Function<Graph, LongFunction<Schedule.Sequence>> start) implements Schedule {
        @Override
        public LongFunction<Sequence> on(Graph graph) {
            return start.apply(graph);
        }
    }

    private Schedules() {}

    public static List<String> names() {
        return REGISTRY.names();
    }

    public static Optional<Schedule> named(String name) {
        return REGISTRY.find(name);
    }

    /** Refuses what {@link Schedule#on} would, without doing its work. */
    public static void check(Schedule schedule, Graph graph) {
        if (schedule instanceof ReplaySchedule replay) {
            replay.check(graph);
        } else if (schedule.equals(OPTIMAL) && graph.size() > 1 && !OptimalGossipMatrix.supports(graph)) {
            throw new BadSettingException("--schedule optimal is for networks of up to " + OptimalGossipMatrix.MAX_NODES
                    + " nodes, and this one has " + graph.size() + ". Use --schedule random.");
        }
    }

    private static LongFunction<Schedule.Sequence> uniform(Graph graph) {
        return randomSequence(graph, GossipMatrix.uniform(graph)::draw);
    }

    private static LongFunction<Schedule.Sequence> optimal(Graph graph) {
        check(OPTIMAL, graph);
        return randomSequence(
                graph,
                OptimalGossipMatrix.of(graph).map(OptimalGossipMatrix::matrix).orElse(GossipMatrix.uniform(graph))
                        ::draw);
    }

    private static LongFunction<Schedule.Sequence> randomSequence(Graph graph, Function<SplitMix, Edge> draw) {
        return seed -> {
            SplitMix random = new SplitMix(seed);
            return new PipelinedSequence(
                    graph.size(), Stream.generate(() -> draw.apply(random)).iterator());
        };
    }
}
