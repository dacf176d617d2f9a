package io.meanmesh.averaging.view;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds out that a view's estimates have first come to rest at all nodes, where they differ from node to node. Silence
 * alone does not show that: a link may have died or stalled while they were still far off.
 *
 * <p>It takes snapshots, as Chandy and Lamport's (1985). A quiet node sends a marker on each link. A correction that
 * comes after its own marker and before its neighbour's was still under way. Whether there was any goes up the tree,
 * and the root's word goes down: settled, or again.
 */
final class Settling {
    /** By the second byte of the frame that says them. */
    private static final List<Word> WORDS = List.of(Word.values());

    private final NodeLayout layout;
    private final List<MeshLink> links;

    /** For each link, the markers that have come. */
    private final int[] markers;

    private int markersSent;
    private int childrenReported;

    /** What the children's reports on this snapshot add up to. */
    private Word below = Word.AT_REST;

    private Phase phase;

    private enum Phase {
        /** The node waits for its neighbours to be quiet. */
        ACTIVE,
        /** Its markers are out. It waits for its neighbours', and for its children's reports. */
        MARKED,
        /** The same, and it has found a correction under way. */
        MARKED_BUSY,
        REPORTED,
        SETTLED
    }

    private enum Word {
        MARKER,
        AT_REST,
        BUSY,
        SETTLED,
        AGAIN
    }

    /** @param needed false where all nodes have one and the same estimate */
    Settling(NodeLayout layout, List<MeshLink> links, boolean needed) {
        this.layout = layout;
        this.links = links;
        markers = new int[needed ? links.size() : 0];
        phase = needed ? Phase.ACTIVE : Phase.SETTLED;
    }

    boolean isSettled() {
        return phase == Phase.SETTLED;
    }

    void corrected(int link) {
        if (phase == Phase.MARKED && markers[link] < markersSent) {
            phase = Phase.MARKED_BUSY;
        }
    }

    /**
     * This node's neighbours have stopped speaking.
     *
     * @param overdue whether they never do, so that only links that stall still count
     */
    void quiet(boolean overdue) {
        if (phase == Phase.ACTIVE) {
            phase = Phase.MARKED;
            markersSent++;
            links.forEach(link -> tell(link, Word.MARKER));
        }
        if ((phase != Phase.MARKED && phase != Phase.MARKED_BUSY)
                || childrenReported < layout.children()
                || Arrays.stream(markers).anyMatch(count -> count < markersSent)) {
            return;
        }
        boolean atRest = below == Word.AT_REST && (phase == Phase.MARKED || overdue);
        phase = Phase.REPORTED;
        childrenReported = 0;
        below = Word.AT_REST;
        if (layout.isRoot()) {
            decide(atRest);
        } else {
            tell(links.get(0), atRest ? Word.AT_REST : Word.BUSY);
        }
    }

    /** Returns whether there is word to pass on. Throws {@link MalformedCodeException}. */
    boolean received(int link, byte[] frame) {
        if (markers.length == 0 || frame.length != 2 || frame[1] < 0 || frame[1] >= WORDS.size()) {
            throw new MalformedCodeException("a frame is of no known kind");
        }
        Word word = WORDS.get(frame[1]);
        boolean isReport = word == Word.AT_REST || word == Word.BUSY;
        if (word == Word.MARKER) {
            markers[link]++;
        } else if (isReport && layout.isChild(link)) {
            childrenReported++;
            below = word == Word.BUSY ? word : below;
        } else if (!isReport && link == 0 && !layout.isRoot()) {
            decide(word == Word.SETTLED);
            return true;
        } else {
            throw new MalformedCodeException("a frame came from the wrong side");
        }
        return false;
    }

    private void decide(boolean settled) {
        phase = settled ? Phase.SETTLED : Phase.ACTIVE;
        IntStream.range(0, links.size())
                .filter(layout::isChild)
                .forEach(index -> tell(links.get(index), settled ? Word.SETTLED : Word.AGAIN));
    }

    private static void tell(MeshLink link, Word word) {
        link.outbox.add(FrameKind.SETTLING.frame(new byte[] {(byte) WORDS.indexOf(word)}));
    }
}
