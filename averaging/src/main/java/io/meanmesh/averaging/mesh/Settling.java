package io.meanmesh.averaging.mesh;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds out that a view's estimates have first come to rest at all nodes, where they differ from node to node. Silence
 * alone does not show that: a link may have died while they were still far off.
 *
 * <p>A quiet node tells all neighbours that it rests. Once they all have too, and its children are ready, it tells its
 * parent that it is ready. The root's word that all are then goes down the tree.
 */
final class Settling {
    private static final byte RESTS = 0;
    private static final byte READY = 1;
    private static final byte SETTLED = 2;

    private final NodePlan plan;
    private final List<MeshLink> links;
    private final BitSet resting = new BitSet();
    private final BitSet ready = new BitSet();
    private boolean toldRests;
    private boolean toldReady;
    private boolean settled;

    /** @param needed false where all nodes have one and the same estimate */
    Settling(NodePlan plan, List<MeshLink> links, boolean needed) {
        this.plan = plan;
        this.links = links;
        settled = !needed;
    }

    boolean isSettled() {
        return settled;
    }

    /** This node's neighbours have stopped speaking. */
    void quiet() {
        if (settled) {
            return;
        }
        if (!toldRests) {
            toldRests = true;
            links.forEach(link -> tell(link, RESTS));
        }
        if (!toldReady && resting.cardinality() == links.size() && ready.cardinality() == plan.children()) {
            toldReady = true;
            if (plan.isRoot()) {
                settle();
            } else {
                tell(links.get(0), READY);
            }
        }
    }

    /** Throws {@link MalformedCodeException}. */
    void received(int link, byte[] frame) {
        if (frame[1] == RESTS) {
            resting.set(link);
        } else if (frame[1] == READY && plan.isChild(link)) {
            ready.set(link);
        } else if (frame[1] == SETTLED && link == 0 && !plan.isRoot()) {
            settle();
        } else {
            throw new MalformedCodeException("a frame came from the wrong side");
        }
    }

    private void settle() {
        settled = true;
        IntStream.range(0, links.size()).filter(plan::isChild).forEach(index -> tell(links.get(index), SETTLED));
    }

    private static void tell(MeshLink link, byte stage) {
        link.outbox.add(FrameKind.SETTLING.frame(new byte[] {stage}));
    }
}
