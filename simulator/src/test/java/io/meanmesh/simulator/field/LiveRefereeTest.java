package io.meanmesh.simulator.field;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.simulator.time.EventQueue;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The referee must be able to fail. Three nodes read 10, 20 and 60, and no fault happens. */
class LiveRefereeTest {
    private static final List<String> NAMES = List.of("a", "b", "c");
    private static final double[] READINGS = {10, 20, 60};
    private static final long TICK = 1000;
    private static final Target RMSE = new Target.Distortion(0.05 * 0.05);

    private final EventQueue events = new EventQueue();
    private RunSetup setup;
    private LiveReferee referee;

    private void start(Target target) {
        setup = new RunSetup(NAMES, Graph.complete(3), List.of(), new LiveTree(), Method.standard(1), target, 1, 2000);
        Conditions conditions = new Conditions(
                RadioModel.PLAIN,
                0,
                List.of(),
                Duration.ofSeconds(1),
                0,
                false,
                List.of(),
                OptionalInt.empty(),
                PowerSupply.DEFAULT,
                Conditions.Drawn.NONE,
                null);
        referee = new LiveReferee(
                setup,
                setup.quantities().get(0),
                conditions,
                new FaultInjector(List.of(), events, new SplitMix(1), 0, null),
                events);
        IntStream.range(0, 3).forEach(node -> referee.planned(node, node));
        events.at(EventQueue.nanos(TICK), () -> {});
        events.step();
        IntStream.range(0, 3).forEach(node -> referee.history().sampled(node, TICK, READINGS[node], events.now()));
    }

    private String breachOfStoring(double value, List<String> contributors) {
        referee.stored(
                new BlockSlot(0, TICK, 1, 0, 1),
                new QuantityResult(
                        new QuantitySettings("", setup.target()),
                        contributors,
                        QuantityResult.Filled.NONE,
                        Accuracy.UNKNOWN,
                        null,
                        new double[] {value}));
        return referee.result().breach();
    }

    @Test
    void storedValueMayBeFifteenTimesTheRmseOffAndNoMore() {
        start(RMSE);

        assertThat(breachOfStoring(30.74, NAMES)).isEmpty();
        assertThat(breachOfStoring(30.76, NAMES)).contains("the record has 30.76");
    }

    @Test
    void storedValueIsHeldToTheMaxError() {
        start(new Target.MaxError(0.1));

        assertThat(breachOfStoring(29.91, NAMES)).isEmpty();
        assertThat(breachOfStoring(29.89, NAMES)).contains("the record has 29.89");
    }

    @Test
    void underABudgetTheBoundIsTheReadingsRangeAndAnEighth() {
        start(new Target.Budget(1));

        assertThat(breachOfStoring(66.2, NAMES)).isEmpty();
        assertThat(breachOfStoring(66.3, NAMES)).contains("the record has 66.3", "a budget's bound");
    }

    @Test
    void loneNodesAverageIsWrongWhereTwoOthersHeldTheirs() {
        start(RMSE);
        Attendance pair = new Attendance(List.of(new Attendance.Run(0, NodeSet.range(0, 2), 2)));
        referee.held(0, TICK, new double[] {15}, pair);
        referee.held(1, TICK, new double[] {15}, pair);

        assertThat(breachOfStoring(60, List.of("c"))).contains("held an average of 2");
    }

    @Test
    void nodesOwnReadingIsNoLiveAnswerWhileTheOthersAreWell() {
        start(RMSE);

        referee.answered(2, new CurrentAverage(60, 1, NodeSet.range(2, 3), 60, TICK, events.now(), 0));

        assertThat(referee.result().breach()).contains("c gave as live an average of 1 nodes");
    }
}
