package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.FramePacker;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.view.SharedLink;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The coordinator as one more leaf of a view: it decodes what the root sends. */
final class ViewFeed {
    private final SharedPlan plan;
    private final ViewPart view;
    private final SharedLink link;

    /** By the quantity's index. That of a zone with no node in the view is not among them. */
    private final Map<Integer, QuantityFeed> feeds = new TreeMap<>();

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
        link = new SharedLink(view.group().upward());
        view.group()
                .parts()
                .forEach(part -> feeds.put(
                        part.quantity(),
                        new QuantityFeed(part.settings(), part.layout().node())));
        view.group()
                .passages()
                .forEach(
                        passage -> feeds.put(passage.quantity(), new QuantityFeed(passage.settings(), passage.root())));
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
        for (QuantityFeed feed : feeds.values()) {
            blocks = Math.min(blocks, feed.auditedBlocks());
        }
        return blocks;
    }

    /** Takes a frame, and returns the audit that it completes. Throws {@link MalformedCodeException}. */
    Optional<Audit> received(byte[] frame) {
        long audited = auditedBlocks();
        for (FramePacker.Part part : frame.length == 0 ? List.<FramePacker.Part>of() : link.unpack(frame)) {
            Traffic reported =
                    Objects.requireNonNull(feeds.get(part.quantity())).received(part.frame());
            traffic = part.quantity() == view.group().parts().get(0).quantity() ? traffic.plus(reported) : traffic;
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
        double ofOthers = plan.quantities().partner(quantity).stream()
                .mapToDouble(partner -> ownAccuracy(partner).distortion())
                .sum();
        for (int need : plan.quantities().needs(quantity)) {
            ofOthers += ownAccuracy(need).distortion();
        }
        return ownAccuracy(quantity).finished(1, ofOthers);
    }

    private Accuracy ownAccuracy(int quantity) {
        QuantityFeed feed = feeds.get(quantity);
        return feed == null ? Accuracy.UNKNOWN : feed.accuracy();
    }

    /** How many quantities are shown. They are the first. */
    private int shown() {
        return plan.quantities().shown().size();
    }

    /** The first tick that was taken already, and that the last frame has shown to be wrong; empty if there is none. */
    OptionalLong wrongFrom() {
        long late = -1;
        for (Map.Entry<Integer, QuantityFeed> feed : feeds.entrySet()) {
            if (feed.getKey() < shown()
                    || plan.quantities().partner(feed.getKey()).isPresent()) {
                late = Math.max(late, feed.getValue().takeLateness().orElse(-1));
            }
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
        for (QuantityFeed feed : feeds.values()) {
            answered &= feed.advance(block);
        }
        if (!answered) {
            return Optional.empty();
        }
        int length = view.settings().timeline().samplesIn(block, block + 1);
        List<LiveBlock.Track> tracks = new ArrayList<>(shown());
        for (int quantity = 0; quantity < shown(); quantity++) {
            QuantityFeed feed = feeds.get(quantity);
            QuantityFeed partner = feeds.get(plan.quantities().partner(quantity).orElse(quantity));
            tracks.add(
                    feed == null || partner == null
                            ? new LiveBlock.Track(
                                    Vectors.filled(length, Double.NaN), new int[0], Attendance.NOBODY, Accuracy.UNKNOWN)
                            : feed.track(length, partner, accuracy(quantity)));
        }
        return Optional.of(new LiveBlock(plan.tick(planBlock), members(), tracks));
    }
}
