package io.meanmesh.proto.message;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What every node's hellos and election messages have in common. A message is checked whole before any of it is used or
 * passed on, so that the link which closes is its sender's. A check throws {@link MalformedCodeException}.
 */
public final class MessageChecks {
    /** No run has so many ballots, and above it there is still room to call higher ones. */
    private static final long MAX_ROUND = 1L << 62;

    /** 146 years, which leaves a position in nanoseconds room in a long. */
    private static final long MAX_MICROS = Long.MAX_VALUE / 2000;

    /** Beyond this the weights' sum could overflow. */
    private static final double MAX_WEIGHT = 1e300;

    /** In octaves. */
    private static final int MAX_WIDENING = 16;

    private MessageChecks() {}

    /** What can be told of a message in any state. */
    public static void check(Wire.MeshMessage message) {
        require(isSound(message.getPosition()), "its time is out of range");
        require(!message.hasExplore() || isCalled(message.getExplore().getBallot()), "a ballot is out of range");
        require(message.getWidening() >= 0 && message.getWidening() <= MAX_WIDENING, "a widening is out of range");
    }

    public static boolean isSound(Wire.PeerHello hello) {
        return isSound(hello.getPosition())
                && (hello.getBallot().equals(Wire.Ballot.getDefaultInstance()) || isCalled(hello.getBallot()));
    }

    /** An echo is a tree that hangs from its receiver: it names the sender first, and each node after its parent. */
    public static void checkEcho(List<Wire.Echo.Node> nodes, int sender, int receiver, int nodeLimit) {
        require(
                !nodes.isEmpty()
                        && nodes.get(0).getNode() == sender
                        && nodes.get(0).getNeighboursList().contains(receiver),
                "an echo is not its sender's");
        Map<Integer, List<Integer>> before = new HashMap<>();
        for (Wire.Echo.Node node : nodes) {
            int number = node.getNode();
            require(
                    number >= 0 && number < nodeLimit && !before.containsKey(number),
                    "an echo names a node twice, or one that is not in the plan");
            require(Math.abs(node.getWeight()) <= MAX_WEIGHT, "a weight is out of range");
            require(
                    (node.getLossesCount() == 0 || node.getLossesCount() == node.getNeighboursCount())
                            && node.getLossesList().stream().allMatch(tenths -> tenths >= 0 && tenths < 10),
                    "a link's loss is out of range");
            require(
                    before.isEmpty()
                            || node.getNeighboursList().stream()
                                    .anyMatch(peer ->
                                            before.getOrDefault(peer, List.of()).contains(number)),
                    "an echo names a node that its sender does not reach");
            before.put(number, node.getNeighboursList());
        }
    }

    /** An install answers an echo: it has a view for each of its nodes, over the links that the node has named. */
    public static void checkInstall(List<Wire.View> views, List<Wire.Echo.Node> echo) {
        Map<Integer, List<Integer>> awaited = new HashMap<>();
        echo.forEach(node -> awaited.put(node.getNode(), node.getNeighboursList()));
        for (Wire.View view : views) {
            List<Integer> named = awaited.remove(view.getNode());
            require(
                    named != null && named.containsAll(view.getNeighboursList()),
                    "a view has a node or a link that has not answered");
        }
        require(awaited.isEmpty(), "a view leaves out a node that has answered");
    }

    private static boolean isSound(Wire.Position position) {
        return position.getMicros() >= -MAX_MICROS && position.getMicros() <= MAX_MICROS;
    }

    private static boolean isCalled(Wire.Ballot ballot) {
        return ballot.getRound() > 0 && ballot.getRound() < MAX_ROUND;
    }

    private static void require(boolean holds, String problem) {
        if (!holds) {
            throw new MalformedCodeException(problem);
        }
    }
}
