package io.meanmesh.coordinator.live.record;

import static io.meanmesh.coordinator.live.record.SpoolingNodes.nodes;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackfillTest {
    private final SpoolingNodes cluster = new SpoolingNodes(4);

    private List<AverageWindow> poll(long fromTick, long toTick) {
        return cluster.backfill.poll(cluster.plan, fromTick, toTick);
    }

    /** Answers all requests, and gives the first part; none if something else is awaited. */
    private List<String> fetch(long fromTick, long toTick) {
        List<AverageWindow> part = poll(fromTick, toTick);
        while (!cluster.requests.isEmpty()) {
            cluster.answer();
            part = poll(fromTick, toTick);
        }
        return part.stream()
                .flatMap(window -> window.pieces().stream())
                .map(piece -> piece.firstTick() + ": " + piece.values()[0] + " of "
                        + piece.contributors().size())
                .toList();
    }

    @Test
    void oneAnswerOfAllMembersEndsTheSearch() {
        cluster.spool(0, 0, 10, nodes(0, 1, 2, 3), 5);
        cluster.join(0, 1);

        assertThat(poll(0, 10)).isEmpty();
        assertThat(cluster.answer()).isEqualTo(10);

        assertThat(poll(0, 10)).singleElement().matches(window -> window.minContributors() == 4);
        assertThat(cluster.requests).isEmpty();
    }

    @Test
    void loneNodeThatAnswersFirstIsOutdoneAndOnlyBetterAveragesAreSent() {
        cluster.spool(0, 0, 4, nodes(0, 1, 2, 3), 5);
        cluster.spool(0, 4, 10, nodes(0), 800);
        for (int node = 1; node < 4; node++) {
            cluster.spool(node, 0, 4, nodes(0, 1, 2, 3), 5);
            cluster.spool(node, 4, 10, nodes(1, 2, 3), 233);
        }
        cluster.join(0, 1, 2, 3);

        List<Integer> sent = new ArrayList<>();
        List<AverageWindow> part;
        while ((part = poll(0, 10)).isEmpty()) {
            assertThat(cluster.requests).hasSize(1);
            sent.add(cluster.answer());
        }

        assertThat(sent).containsExactly(10, 6, 0, 0);
        assertThat(part.get(0).pieces().get(1).values()).containsOnly(233);
    }

    @Test
    void absentMembersAreAwaitedForOneBackoffAndAQuarterAfterTheLastThatCame() {
        cluster.spool(0, 0, 10, nodes(0), 800);
        cluster.spool(1, 0, 10, nodes(1, 2, 3), 233);
        cluster.pass(1000);
        assertThat(fetch(0, 10)).as("no one is here").isEmpty();

        cluster.join(0);
        cluster.pass(12);
        assertThat(fetch(0, 10)).isEmpty();
        cluster.join(1);
        cluster.pass(12);
        assertThat(fetch(0, 10)).isEmpty();
        cluster.pass(1);

        assertThat(fetch(0, 10)).containsExactly("0: 233.0 of 3");
    }

    @Test
    void agentThatKeepsComingAndGoingDoesNotHoldUpTheRecord() {
        cluster.spool(0, 0, 10, nodes(0), 800);
        cluster.join(0);
        for (int second = 0; second < 13; second++) {
            cluster.join(1);
            cluster.leave(1);
            cluster.pass(1);
        }

        assertThat(fetch(0, 10)).containsExactly("0: 800.0 of 1");
    }

    @Test
    void agentThatDoesNotAnswerIsOverdueAfterATimeoutAndTheNextIsAsked() {
        cluster.spool(1, 0, 10, nodes(0, 1, 2, 3), 5);
        cluster.join(0, 1);
        poll(0, 10);

        cluster.pass(9);
        assertThat(cluster.backfill.overdue()).isEmpty();
        cluster.pass(1);
        assertThat(cluster.backfill.overdue()).contains(cluster.member(0));
        cluster.leave(0);

        assertThat(fetch(0, 10)).containsExactly("0: 5.0 of 4");
    }

    @Test
    void answerThatWasNotAskedForIsIgnored() {
        cluster.spool(0, 0, 10, nodes(0, 1, 2, 3), 5);
        cluster.join(0, 1);
        poll(0, 10);
        Wire.Fetched.Builder stray = Wire.Fetched.newBuilder()
                .addAverages(new HeldAverages(0, nodes(0, 1, 2, 3), new double[] {99}).toWire(0));

        cluster.backfill.received(cluster.member(1), stray.build(), cluster.plan);
        cluster.backfill.received(cluster.member(0), stray.setFirstTick(7).build(), cluster.plan);

        assertThat(fetch(0, 10)).containsExactly("0: 5.0 of 4");
    }

    @Test
    void averageWithANodeThatTheRosterLacksCounts() {
        cluster.spool(0, 0, 5, nodes(0, 1), 5);
        cluster.spool(0, 5, 10, nodes(0, 1, 7), 6);
        cluster.join(0, 1, 2, 3);

        assertThat(fetch(0, 10)).containsExactly("0: 5.0 of 2", "5: 6.0 of 3");
        assertThat(cluster.plan.names(nodes(0, 1, 7))).containsExactly("n0", "n1", "#7");
    }

    @Test
    void longGapComesInPartsAndNodesThatHoldNothingAreAskedOnce() {
        cluster.spool(3, 0, 4096, nodes(3), 1);
        cluster.spool(3, 4096, 5000, nodes(3), 2);
        cluster.join(0, 1, 2, 3);
        assertThat(fetch(0, 5000)).containsExactly("0: 1.0 of 1");

        poll(4096, 5000);
        assertThat(cluster.requests).extracting(SpoolingNodes.Request::node).containsExactly(3);
        cluster.answer();

        assertThat(poll(4096, 5000)).singleElement().matches(window -> window.endTick() == 5000);
    }

    /** A maximum keeps each error within the target, even under an RMSE. */
    @ParameterizedTest
    @CsvSource({"t, true", "t.max, false"})
    void averagesAreCodedWithNoiseOnlyWhereTheTargetBoundsNoSingleError(String name, boolean isNoisy) {
        SpoolingNodes nodes =
                new SpoolingNodes(2, new Quantities(List.of(Quantity.parse(name, new Target.Distortion(1)))));
        nodes.join(0);

        nodes.backfill.poll(nodes.plan, 0, 10);

        assertThat(nodes.requests.element().fetch().getNoise() > 0).isEqualTo(isNoisy);
    }
}
