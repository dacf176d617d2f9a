package io.meanmesh.averaging.view;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.HolderFeed;
import io.meanmesh.averaging.live.ExtremeRole;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One node's part in naming the holder of a maximum. Each node names one for its subtree, and the root's choice goes
 * down. A holder stays named while it is within a band of the belief, so near ties cost nothing. The bands along a path
 * sum to the bound, so its reading is at most twice the bound below the true maximum.
 *
 * <p>Nodes know each other by number. One that is named for the first time in a view sends its name to all.
 */
final class Holders {
    private static final int MAX_NAME_BYTES = 512;
    private static final int NO_LINK = -1;

    private final ExtremeRole role;
    private final NodeLayout layout;
    private final MeshLink[] links;
    private final MeshLink upward;
    private final String ownName;
    private final int nodeLimit;

    /** What the root has named. */
    private final HolderFeed network;

    private final Map<Integer, String> names = new HashMap<>(2);

    /** @param upward the link to the parent, or at the root to the coordinator */
    Holders(ExtremeRole role, NodeLayout layout, MeshLink[] links, MeshLink upward, String ownName, int nodeLimit) {
        this.role = role;
        this.layout = layout;
        this.links = links;
        this.upward = upward;
        this.ownName = ownName;
        this.nodeLimit = nodeLimit;
        network = layout.isRoot() ? upward.holdersOut() : upward.holdersIn();
    }

    /** For each sample of the present block. */
    int[] ofNetwork() {
        return network.value();
    }

    /** Empty until it has come. */
    String nameOf(int node) {
        return names.getOrDefault(node, "");
    }

    /** Queues what has changed, and returns whether anything has. */
    boolean update() {
        boolean changed = upward.tell(choose(upward.holdersOut().value()));
        for (int link = 0; link < links.length; link++) {
            changed |= layout.isChild(link) && links[link].tell(network.value());
        }
        if (!names.containsKey(layout.node())
                && Arrays.stream(network.value()).anyMatch(each -> each == layout.node())) {
            byte[] name = ownName.getBytes(StandardCharsets.UTF_8);
            received(
                    NO_LINK,
                    FrameKind.NAME.frame(ByteBuffer.allocate(Integer.BYTES + name.length)
                            .putInt(layout.node())
                            .put(name)
                            .array()));
            changed = true;
        }
        return changed;
    }

    /** Takes a name, and passes it on over the other links. Throws {@link MalformedCodeException}. */
    void received(int from, byte[] frame) {
        int start = 1 + Integer.BYTES;
        int node = frame.length < start ? -1 : ByteBuffer.wrap(frame).getInt(1);
        if (node < 0 || node >= nodeLimit || frame.length > MAX_NAME_BYTES) {
            throw new MalformedCodeException("a name is of no node");
        }
        if (names.putIfAbsent(node, new String(frame, start, frame.length - start, StandardCharsets.UTF_8)) == null) {
            IntStream.range(0, links.length)
                    .filter(link -> link != from)
                    .forEach(link -> links[link].outbox.add(frame));
        }
    }

    /** What has been told stands if it can. Else each sample keeps the holder of the one before while it can. */
    private int[] choose(int[] told) {
        if (IntStream.range(0, told.length).allMatch(i -> choose(i, told[i]) == told[i])) {
            return told;
        }
        int[] chosen = new int[told.length];
        for (int i = 0; i < chosen.length; i++) {
            chosen[i] = choose(i, i == 0 ? told[0] : chosen[i - 1]);
        }
        return chosen;
    }

    private int choose(int sample, int preferred) {
        double least = role.least(sample);
        if (least == Double.NEGATIVE_INFINITY) {
            return preferred;
        }
        Choice choice = new Choice(preferred, least);
        role.candidates(sample, child -> ((MeshLink) child).holdersIn().value()[sample], choice);
        return choice.node;
    }

    /** The preferred node if it is high enough, and else the highest. */
    private static final class Choice implements ExtremeRole.Candidates {
        private final int preferred;
        private final double least;
        private double rank = Double.NEGATIVE_INFINITY;
        int node = HolderFeed.NOBODY;

        Choice(int preferred, double least) {
            this.preferred = preferred;
            this.least = least;
        }

        @Override
        public void offer(int candidate, double value) {
            double own = candidate == preferred && value >= least ? Double.POSITIVE_INFINITY : value;
            if (own > rank && candidate != HolderFeed.NOBODY) {
                rank = own;
                node = candidate;
            }
        }
    }
}
