package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.BeliefWriter;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.AttendanceFeed;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.HolderFeed;
import io.meanmesh.averaging.frame.ReadingRange;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.Neighbour;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A node's state for one link. */
final class MeshLink implements Neighbour {
    final Replica heard;
    final AttendanceFeed attendanceIn;
    final AttendanceFeed attendanceOut;

    /** Frames that wait for the next flush. */
    final List<byte[]> outbox = new ArrayList<>(2);

    private final int number;
    private final boolean child;

    /** What goes out as this link's main belief; null if nothing does. */
    private @Nullable Replica shared;

    /** Null unless the protocol has channels. */
    private final @Nullable LinkChannels channels;

    // Null unless the quantity names its node.
    private final @Nullable HolderFeed holdersIn;
    private final @Nullable HolderFeed holdersOut;

    /** @param number of the node at the other end */
    MeshLink(ViewSettings settings, int number, boolean child) {
        this.number = number;
        this.child = child;
        heard = new Replica(settings.beliefs());
        attendanceIn = settings.attendanceFeed();
        attendanceOut = settings.attendanceFeed();
        channels = settings.channels() > 0 ? new LinkChannels(settings, heard) : null;
        holdersIn = settings.namesNode() ? settings.holderFeed() : null;
        holdersOut = settings.namesNode() ? settings.holderFeed() : null;
    }

    /** Throws {@link MalformedCodeException} unless the quantity names its node. */
    HolderFeed holdersIn() {
        if (holdersIn == null) {
            throw new MalformedCodeException("a frame is of another plan");
        }
        return holdersIn;
    }

    HolderFeed holdersOut() {
        return Objects.requireNonNull(holdersOut);
    }

    @Override
    public int number() {
        return number;
    }

    @Override
    public Belief heard() {
        return heard;
    }

    @Override
    public Belief heard(int channel) {
        return requireChannels().heard(channel);
    }

    @Override
    public List<Integer> channels() {
        return channels == null ? List.of() : channels.in.channels();
    }

    @Override
    public void share(Belief belief) {
        if (shared != null || belief.known()) {
            throw new IllegalStateException("a link's belief is set once, at the start");
        }
        shared = replica(belief);
    }

    @Override
    public void share(int channel, Belief belief) {
        requireChannels().share(channel, replica(belief));
    }

    @Override
    public double[] weights() {
        return child ? attendanceIn.weights() : new double[heard.values().length];
    }

    /** Returns whether an attendance may have changed. */
    boolean advance(long block) {
        if (channels == null) {
            heard.advance(block);
        } else {
            channels.advance(block);
        }
        if (holdersIn != null) {
            holdersIn.advance(block);
            holdersOut().advance(block);
        }
        boolean changed = attendanceIn.advance(block);
        return attendanceOut.advance(block) || changed;
    }

    /** Takes a correction, or a frame about channels. Throws {@link MalformedCodeException}. */
    void receive(FrameKind kind, byte[] frame) {
        if (channels != null) {
            channels.in.receive(frame);
        } else if (kind == FrameKind.CORRECTION) {
            heard.receive(frame);
        } else {
            throw new MalformedCodeException("a frame is of another plan");
        }
    }

    /** Whether the last correction was for an earlier block. */
    boolean isBehind() {
        return channels == null ? heard.isBehind() : channels.in.isBehind();
    }

    /** Whether a correction may have come that is yet to be passed on. */
    boolean mayHaveNews() {
        return channels != null || heard.hasUnsent();
    }

    /** All beliefs that come in over this link. */
    List<Replica> heardBeliefs() {
        return channels == null ? List.of(heard) : channels.in.beliefs();
    }

    /** Queues the unsent corrections of the beliefs that go out over this link. */
    void queueCorrections() {
        if (channels != null) {
            channels.queueCorrections(shared, outbox);
        } else if (shared != null && shared.hasUnsent()) {
            outbox.addAll(shared.unsent());
        }
    }

    /** The corrections that have come in are passed on. */
    void markSent() {
        if (channels == null) {
            heard.markSent();
        } else {
            channels.in.markSent();
        }
    }

    /** Queues an attendance, unless the other end expects just this. */
    void tell(Attendance attendance, @Nullable ReadingRange range) {
        byte[] frame = attendanceOut.change(attendance, range);
        if (frame != null) {
            outbox.add(frame);
        }
    }

    /** Queues the holders of a maximum, unless the other end expects just these. Returns whether it has. */
    boolean tell(int[] holders) {
        byte[] frame = holdersOut().change(holders);
        return frame != null && outbox.add(frame);
    }

    /** Passes on what another link has said. The first range is never skipped, as all nodes must agree on it. */
    void relay(AttendanceFeed feed) {
        if (attendanceOut.firstRange().isEmpty() && !feed.firstRange().isEmpty()) {
            tell(feed.value(), feed.firstRange());
        }
        tell(feed.value(), feed.range());
    }

    private LinkChannels requireChannels() {
        if (channels == null) {
            throw new IllegalStateException("its channels() is 0, so a link has only its main belief");
        }
        return channels;
    }

    private static Replica replica(Belief belief) {
        return belief instanceof BeliefWriter writer ? writer.replica() : (Replica) belief;
    }
}
