package io.meanmesh.agent.live;

import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.view.MeshNode;
import io.meanmesh.averaging.view.NodeLayout;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Neighbours;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.LongSupplier;

/** Carries one view's frames: to the neighbours, and from the root to the coordinator while that listens. */
final class ViewLinks implements MeshNode.Outbound {
    /** Up to this pressure it is left to the root to widen all bands. Beyond it, each step widens this node's own. */
    private static final int ROOTS_PRESSURE = Neighbours.MAX_PRESSURE / 2;

    private static final int OCTAVES_PER_STEP = 2;

    private final NodeLayout layout;
    private final Neighbours neighbours;
    private final RootFeed feed;
    private final LocalNode node;
    private final Clock clock;

    /** Gives the block under way, for the listener. */
    private final LongSupplier block;

    /** By each neighbour's number. The root of a star has all the nodes for neighbours. */
    private final Map<Integer, Integer> indices = new HashMap<>(2);

    /**
     * Whether the target is one for the mean error, which a small correction that is now and then late hardly moves.
     */
    private boolean toleratesDelay;

    /** The links whose next frames are not lazy. */
    private final BitSet hurried = new BitSet();

    /** By how many octaves the parent has told this node to widen its bands, and this node its children. */
    private int inherited;

    private int passedOn;
    // The radio's pressure when it was last looked at, and the block in which it last rose.
    private int lastPressure;
    private long risenIn = -1;

    private boolean ended;

    ViewLinks(
            NodeLayout layout, Neighbours neighbours, RootFeed feed, LocalNode node, Clock clock, LongSupplier block) {
        this.block = block;
        this.layout = layout;
        this.neighbours = neighbours;
        this.feed = feed;
        this.node = node;
        this.clock = clock;
        for (int index = 0; index < layout.neighbours().size(); index++) {
            indices.putIfAbsent(layout.neighbours().get(index), index);
        }
    }

    /** A node's index among the view's neighbours; −1 if it is none of them. */
    int indexOf(int peer) {
        return indices.getOrDefault(peer, -1);
    }

    /** Lets small corrections go with no acknowledgement of their own. */
    void tolerateDelay() {
        toleratesDelay = true;
    }

    void inheritWidening(int octaves) {
        inherited = octaves;
    }

    /** The widening that the children are to be told of; empty if they know it. Their frames pass through this node. */
    OptionalInt takeNewWidening() {
        int before = passedOn;
        passedOn = widening();
        return passedOn == before ? OptionalInt.empty() : OptionalInt.of(passedOn);
    }

    @Override
    public int widening() {
        return Math.max(inherited, OCTAVES_PER_STEP * (neighbours.pressure() - ROOTS_PRESSURE));
    }

    /** Pressure ebbs slowly, so one that has stopped rising has been relieved. */
    @Override
    public boolean isOverloaded() {
        int pressure = neighbours.pressure();
        risenIn = pressure > lastPressure ? block.getAsLong() : risenIn;
        lastPressure = pressure;
        return pressure > ROOTS_PRESSURE || (pressure > 0 && risenIn == block.getAsLong());
    }

    @Override
    public boolean toleratesDelay() {
        return toleratesDelay;
    }

    @Override
    public void hurry(int index) {
        hurried.set(index);
    }

    /** The view is over. */
    void end() {
        ended = true;
    }

    @Override
    public void send(int index, List<byte[]> frames) {
        if (index != MeshNode.COORDINATOR) {
            int peer = layout.neighbours().get(index);
            for (byte[] frame : frames) {
                if (CorrectionFormat.isCorrection(frame)) {
                    node.listener().corrected(block.getAsLong(), peer, (long) Byte.SIZE * frame.length);
                }
            }
            if (toleratesDelay && !hurried.get(index) && frames.stream().allMatch(ViewLinks::mayBeLate)) {
                neighbours.sendLazily(peer, frames);
            } else {
                neighbours.send(peer, frames);
            }
            hurried.clear(index);
        } else {
            feed.send(frames);
        }
    }

    private static boolean mayBeLate(byte[] frame) {
        return switch (FrameKind.of(frame)) {
            case CORRECTION, SEEK, AUDIT -> true;
            default -> false;
        };
    }

    @Override
    public void malformed(int index, MalformedCodeException cause) {
        // The link's end breaks the view, which must not happen in the middle of its step.
        clock.after(0, () -> {
            if (!ended) {
                neighbours.refuse(layout.neighbours().get(index), cause);
            }
        });
    }

    @Override
    public String name() {
        return node.identity().name();
    }

    @Override
    public LinkTraffic takeTraffic() {
        return neighbours.takeTraffic();
    }

    @Override
    public void reported(LinkTraffic traffic) {
        if (!feed.isFeeding()) {
            neighbours.meter().add(traffic);
        }
    }
}
