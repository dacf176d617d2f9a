package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.FramePacker;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** The coordinator as one more leaf of a view: it decodes what the root sends. */
final class ViewFeed {
    private final SharedPlan plan;
    private final ViewPart view;
    private final List<QuantityFeed> feeds;
    private final FramePacker packer;

    /** What audits have reported, until those of all quantities have come. */
    private Traffic traffic = Traffic.NONE;

    /** The last block that was taken, counted from the view's first. */
    private long block;

    /** The tick from which the record rests on this root's silence alone. */
    private long unconfirmedFrom;

    private long heardAt;

    /** The figures of the ticks before {@code endTick}. */
    record Audit(long endTick, Traffic traffic, List<Accuracy> accuracy) {}

    ViewFeed(SharedPlan plan, ViewPart view, long now) {
        this.plan = plan;
        this.view = view;
        heardAt = now;
        unconfirmedFrom = plan.tick(view.firstBlock());
        feeds = view.parts().stream().map(QuantityFeed::new).toList();
        packer = new FramePacker(
                view.parts().stream().map(part -> part.settings().beliefs()).toList(), false);
    }

    NodeSet members() {
        return view.members();
    }

    boolean startsAt(long tick) {
        return tick == plan.tick(view.firstBlock());
    }

    long heardAt() {
        return heardAt;
    }

    long unconfirmedFrom() {
        return unconfirmedFrom;
    }

    boolean isFullyAudited() {
        return auditedBlocks() == view.settings().timeline().blocks();
    }

    private long auditedBlocks() {
        long blocks = Long.MAX_VALUE;
        for (QuantityFeed feed : feeds) {
            blocks = Math.min(blocks, feed.auditedBlocks());
        }
        return blocks;
    }

    /** Takes a frame, and returns the audit that it completes. Throws {@link MalformedCodeException}. */
    Optional<Audit> received(byte[] frame) {
        long audited = auditedBlocks();
        for (FramePacker.Part part : feeds.size() == 1 || FrameKind.of(frame) == FrameKind.HEARTBEAT
                ? List.of(new FramePacker.Part(0, frame))
                : packer.unpack(frame)) {
            Traffic reported = feeds.get(part.quantity()).received(part.frame());
            traffic = part.quantity() == 0 ? traffic.plus(reported) : traffic;
        }
        if (auditedBlocks() == audited) {
            return Optional.empty();
        }
        Audit audit = new Audit(
                plan.tick(view.firstBlock() + auditedBlocks()),
                traffic,
                IntStream.range(0, shown()).mapToObj(this::accuracy).toList());
        traffic = Traffic.NONE;
        return Optional.of(audit);
    }

    private Accuracy accuracy(int quantity) {
        double ofNeeds = 0;
        for (int need : plan.quantities().needs(quantity)) {
            ofNeeds += feeds.get(need).accuracy().distortion();
        }
        return feeds.get(quantity).accuracy().finished(1, ofNeeds);
    }

    /** How many quantities are shown. They are the first. */
    private int shown() {
        return plan.quantities().shown().size();
    }

    /** The first tick that was taken already, and that the last frame has shown to be wrong; empty if there is none. */
    OptionalLong wrongFrom() {
        long late = -1;
        for (int quantity = 0; quantity < shown(); quantity++) {
            late = Math.max(late, feeds.get(quantity).takeLateness().orElse(-1));
        }
        return late < 0 ? OptionalLong.empty() : OptionalLong.of(plan.tick(view.firstBlock() + block - late));
    }

    /** The root has been heard, when the record had come to this tick. */
    void confirm(long tick, long now) {
        unconfirmedFrom = tick;
        heardAt = now;
    }

    /**
     * A block of the plan as it now stands; empty if the view has no answer yet. Throws {@link MalformedCodeException}.
     */
    Optional<LiveBlock> take(long planBlock) {
        if (planBlock - view.firstBlock() < block) {
            return Optional.empty();
        }
        block = planBlock - view.firstBlock();
        boolean answered = true;
        for (QuantityFeed feed : feeds) {
            answered &= feed.advance(block);
        }
        if (!answered) {
            return Optional.empty();
        }
        int length = view.settings().timeline().samplesIn(block, block + 1);
        List<LiveBlock.Track> tracks = new ArrayList<>(shown());
        for (int quantity = 0; quantity < shown(); quantity++) {
            tracks.add(feeds.get(quantity).track(length, accuracy(quantity)));
        }
        return Optional.of(new LiveBlock(plan.tick(planBlock), members(), tracks));
    }
}
