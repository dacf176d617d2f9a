package io.meanmesh.agent.election;

import static io.meanmesh.agent.TestMesh.HEARTBEAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.agent.FakeNeighbours;
import io.meanmesh.agent.TestClock;
import io.meanmesh.agent.TestMesh;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One node's election, message by message. It is node 5, and its links to nodes 1, 2 and 3 are up. */
class ElectionTest implements Election.Node {
    private static final int SELF = 5;

    private final TestClock clock = new TestClock();
    private final SharedPlan plan = TestMesh.signed(TestMesh.plan("live-tree", 10));
    private final FakeNeighbours links = new FakeNeighbours(new HashMap<>(), clock);
    private final Election election = new Election(plan, SELF, links, clock, this);

    /** What the node has done since the test last looked, such as "explore 2.5 to 1" for round 2 of leader 5. */
    private final List<String> done = new ArrayList<>();

    @BeforeEach
    void startInTheFirstView() {
        // The tests themselves tell the election what happens on the links, so nothing listens.
        links.start(plan, TestMesh.neighbourhood(SELF, IntStream.of(1, 2, 3)), null);
        links.all().forEach(this::connect);
        election.installFirst(List.of());
    }

    private void connect(int peer) {
        links.up.add(peer);
    }

    private void lose(int peer, boolean inView) {
        links.up.remove(peer);
        election.linkDown(peer, inView);
    }

    private static Wire.Ballot ballot(long round, int leader) {
        return Wire.Ballot.newBuilder().setRound(round).setLeader(leader).build();
    }

    private void explore(int peer, Wire.Ballot ballot) {
        election.received(
                peer,
                Wire.MeshMessage.newBuilder()
                        .setExplore(Wire.Explore.newBuilder().setBallot(ballot))
                        .build());
    }

    /** From the first node of a line that hangs from this one. */
    private void echo(Wire.Ballot ballot, int... line) {
        Wire.Echo.Builder echo = Wire.Echo.newBuilder().setBallot(ballot);
        for (int i = 0; i < line.length; i++) {
            Wire.Echo.Node.Builder node = echo.addNodesBuilder().setNode(line[i]);
            node.addNeighbours(i == 0 ? SELF : line[i - 1]);
            Arrays.stream(line).skip(i + 1).limit(1).forEach(node::addNeighbours);
        }
        election.received(line[0], Wire.MeshMessage.newBuilder().setEcho(echo).build());
    }

    private void sendInstall(int peer, Wire.Ballot ballot, int... nodes) {
        Wire.Install.Builder install = Wire.Install.newBuilder().setBallot(ballot);
        Arrays.stream(nodes).forEach(node -> install.addViewsBuilder().setNode(node));
        election.received(
                peer, Wire.MeshMessage.newBuilder().setInstall(install).build());
    }

    private void expect(String... actions) {
        clock.run(0);
        assertThat(done).containsExactly(actions);
        done.clear();
    }

    private void expectCall(int round) {
        expect(links.all().stream()
                .filter(links::isUp)
                .map(peer -> "explore " + round + ".5 to " + peer)
                .toArray(String[]::new));
    }

    /** Joins ballot 1.7 under node 1. */
    private Wire.Ballot join() {
        explore(1, ballot(1, 7));
        expect("explore 1.7 to 2", "explore 1.7 to 3");
        return ballot(1, 7);
    }

    private Wire.Ballot joinAndEcho() {
        Wire.Ballot ballot = join();
        echo(ballot, 2, 8);
        expect();
        explore(3, ballot);
        expect("echo 1.7 of [5, 2, 8] with links to [1, 2, 3] to 1");
        return ballot;
    }

    @Test
    void leaderFloodsItsCallAndSendsEachChildItsOwnSubtreesViews() {
        election.call();
        election.call();
        expectCall(1);
        echo(ballot(1, 5), 1, 7);
        explore(2, ballot(1, 5));
        expect();
        assertThat(election.isUnderWay()).isTrue();

        echo(ballot(1, 5), 3, 2);
        expect("design [5, 1, 7, 3, 2]", "install 1.5 of [1, 7] to 1", "install 1.5 of [3, 2] to 3", "take 1.5");
        assertThat(election.isSettled()).isFalse();
        clock.run(HEARTBEAT);
        assertThat(election.isSettled()).isTrue();
    }

    @Test
    void installCountsOnlyFromTheParentOnlyForItsBallotAndOnlyOnce() {
        Wire.Ballot ballot = joinAndEcho();
        sendInstall(3, ballot, 5, 2, 8);
        sendInstall(1, ballot(1, 6), 5, 2, 8);
        expect();

        sendInstall(1, ballot, 5, 2, 8);
        sendInstall(1, ballot, 5, 2, 8);
        expect("install 1.7 of [2, 8] to 2", "take 1.7");
    }

    @Test
    void higherRoundWinsAndThenHigherLeaderAndEchoesOfTheLoserAreIgnored() {
        Wire.Ballot loser = join();
        explore(2, ballot(1, 6));
        expect();
        explore(2, ballot(1, 8));
        expect("explore 1.8 to 1", "explore 1.8 to 3");
        explore(3, ballot(2, 0));
        expect("explore 2.0 to 1", "explore 2.0 to 2");

        echo(loser, 1);
        echo(loser, 2);
        expect();
    }

    @Test
    void neighbourThatIsBehindAndHasNotBeenToldGetsANewBallot() {
        sendInstall(1, joinAndEcho(), 5, 2, 8);
        done.clear();
        explore(3, ballot(1, 3));

        expectCall(2);
    }

    @Test
    void lostLinkOfTheViewCallsABallotAndASpareOneDoesNot() {
        lose(3, false);
        expect();
        lose(2, true);
        expectCall(1);
    }

    @Test
    void neighbourThatFailsBeforeItAnswersIsLeftOut() {
        echo(join(), 2);
        lose(3, false);

        expect("echo 1.7 of [5, 2] with links to [1, 2] to 1");
    }

    @Test
    void childThatFailsAfterItsEchoCallsANewBallot() {
        echo(join(), 2);
        lose(2, false);

        expectCall(2);
    }

    @Test
    void parentThatFailsBeforeItsInstallCallsANewBallot() {
        joinAndEcho();
        lose(1, false);

        expectCall(2);
    }

    @Test
    void neighbourThatCannotBeReachedHoldsABallotUpForAQuarterOfAHeartbeatAndLaterCallsANewOne() {
        lose(3, false);
        explore(1, ballot(1, 7));
        echo(ballot(1, 7), 2);
        clock.run(HEARTBEAT / 4);
        expect("explore 1.7 to 2", "echo 1.7 of [5, 2] with links to [1, 2] to 1");

        connect(3);
        election.linkUp(3, Wire.PeerHello.newBuilder().setBallot(ballot(4, 3)).build(), true);
        expectCall(5);
    }

    @Test
    void nodeThatRestartsAndIsEchoedTwiceCallsANewBallot() {
        Wire.Ballot ballot = join();
        echo(ballot, 2, 8);
        echo(ballot, 3, 8);

        expectCall(2);
    }

    @Test
    void malformedMessageChangesNothing() {
        Wire.Ballot ballot = join();
        assertThatThrownBy(() -> echo(ballot, 2, 10)).isInstanceOf(MalformedCodeException.class);
        echo(ballot, 2, 8);
        explore(3, ballot);
        done.clear();

        assertThatThrownBy(() -> sendInstall(1, ballot, 5, 2)).isInstanceOf(MalformedCodeException.class);
        expect();
        assertThat(election.isUnderWay()).isTrue();
    }

    @Test
    void callsInQuickSuccessionWaitEverLongerUpToAQuarterOfAHeartbeat() {
        List<Long> waits = new ArrayList<>();
        for (int round = 1; round <= 20; round++) {
            long calledAt = clock.nanos();
            election.call();
            for (clock.run(0); election.ballot().getRound() < round; ) {
                clock.run(HEARTBEAT / 1024);
            }
            waits.add(clock.nanos() - calledAt);
        }
        assertThat(waits).isSorted().startsWith(0L).endsWith(HEARTBEAT / 4);

        clock.run(HEARTBEAT);
        done.clear();
        election.call();
        expectCall(21);
    }

    private static String text(Wire.Ballot ballot) {
        return ballot.getRound() + "." + ballot.getLeader();
    }

    private static List<Integer> numbers(List<Wire.Echo.Node> nodes) {
        return nodes.stream().map(Wire.Echo.Node::getNode).toList();
    }

    @Override
    public void send(int peer, Wire.MeshMessage.Builder message) {
        Wire.Echo echo = message.getEcho();
        Wire.Install install = message.getInstall();
        String text =
                switch (message.getKindCase()) {
                    case EXPLORE -> "explore " + text(message.getExplore().getBallot());
                    case ECHO ->
                        "echo " + text(echo.getBallot()) + " of " + numbers(echo.getNodesList()) + " with links to "
                                + echo.getNodes(0).getNeighboursList();
                    default ->
                        "install " + text(install.getBallot()) + " of "
                                + install.getViewsList().stream()
                                        .map(Wire.View::getNode)
                                        .toList();
                };
        done.add(text + " to " + peer);
    }

    @Override
    public Wire.Echo.Node.Builder describe() {
        return Wire.Echo.Node.newBuilder().setNode(SELF);
    }

    @Override
    public Wire.Ballot brokenView() {
        return null;
    }

    @Override
    public Wire.Install.Builder design(List<Wire.Echo.Node> nodes) {
        done.add("design " + numbers(nodes));
        return Wire.Install.newBuilder()
                .addAllViews(numbers(nodes).stream()
                        .map(node -> Wire.View.newBuilder().setNode(node).build())
                        .toList());
    }

    /** Nodes 0 to 9, whatever the tree. */
    @Override
    public List<Wire.View> parts(Wire.Tree tree) {
        return IntStream.range(0, 10)
                .mapToObj(node -> Wire.View.newBuilder().setNode(node).build())
                .toList();
    }

    @Override
    public void check(Wire.View view) {}

    @Override
    public void install(Wire.View view, Wire.Ballot ballot) {
        assertThat(view.getNode()).isEqualTo(SELF);
        done.add("take " + text(ballot));
    }
}
