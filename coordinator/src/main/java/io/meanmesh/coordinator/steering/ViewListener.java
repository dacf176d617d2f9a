package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.wire.Wire;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Listens to the roots of one live plan's views. In a partition it may hear several, and records the largest. */
final class ViewListener {
    /**
     * After a view ends, one with under half of its nodes is not recorded for this share of a heartbeat: its successor
     * is likely to come.
     */
    private static final double SUCCESSOR_HEARTBEATS = 0.5;

    private static final Comparator<LiveBlock> BY_SIZE = Comparator.comparingInt(
                    (LiveBlock block) -> IntStream.of(block.lastCounts()).max().orElseThrow())
            .thenComparingInt(block -> block.members().size());

    private final IssuedPlan plan;
    private final LiveRecord record;
    private final StretchStore store;
    private final MemberRegistry registry;
    private final Clock clock;
    private final Map<Member, ViewFeed> feeds = new LinkedHashMap<>();

    /** The one that the last block was taken from, which may have ended since; null before the first. */
    private @Nullable ViewFeed recorded;

    private long recordedAt;

    /** The first block that has not been taken. */
    private long block;

    private boolean fullyAudited;

    ViewListener(
            IssuedPlan plan,
            long firstBlock,
            LiveRecord record,
            StretchStore store,
            MemberRegistry registry,
            Clock clock) {
        this.plan = plan;
        this.record = record;
        this.store = store;
        this.registry = registry;
        this.clock = clock;
        block = firstBlock;
    }

    long block() {
        return block;
    }

    /** Whether the audit of the plan's last block has come. */
    boolean isFullyAudited() {
        return fullyAudited;
    }

    /** Whether several views are heard. */
    boolean isSplit() {
        return feeds.size() > 1;
    }

    boolean hears(int node) {
        for (ViewFeed feed : feeds.values()) {
            if (feed.members().contains(node)) {
                return true;
            }
        }
        return false;
    }

    /** Throws {@link MalformedCodeException} or IllegalArgumentException at a message that makes no sense. */
    void received(Member root, Wire.ToCoordinator message) {
        ViewFeed feed = feeds.get(root);
        if (message.hasViewStarted()
                && message.getViewStarted().getPlan() == plan.shared().number()) {
            feeds.put(
                    root,
                    new ViewFeed(
                            plan.shared(), plan.view(message.getViewStarted().getView()), clock.nanos()));
        } else if (message.hasViewEnded() || message.hasViewStarted()) {
            feeds.remove(root);
        } else if (message.hasLive() && feed != null) {
            Optional<ViewFeed.Audit> audit = feed.received(message.getLive().toByteArray());
            if (feed.wasLate() && feed.equals(recorded)) {
                record.distrustFrom(feed.unconfirmedFrom());
            }
            audit.ifPresent(figures -> audited(feed, figures));
            feed.confirm(record.end(), clock.nanos());
        }
    }

    /** Its view may go on, or it may have died a while ago. */
    void left(Member root) {
        ViewFeed feed = feeds.remove(root);
        if (feed != null && feed.equals(recorded) && feed.members().size() > 1) {
            record.distrustFrom(feed.unconfirmedFrom());
        }
    }

    List<Member> silentRoots() {
        return feeds.entrySet().stream()
                .filter(root -> clock.nanos() - root.getValue().heardAt()
                        > LiveTiming.FAILED_HEARTBEATS * plan.shared().heartbeat())
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Takes the next block as it now stands. */
    void takeBlock() {
        long taken = block++;
        ViewFeed best = null;
        LiveBlock average = null;
        for (ViewFeed feed : List.copyOf(feeds.values())) {
            Optional<LiveBlock> heard;
            try {
                heard = feed.take(taken);
            } catch (MalformedCodeException e) {
                feeds.values().remove(feed);
                continue;
            }
            if (heard.isPresent()
                    && !mayBeHeldElsewhere(heard.get())
                    && (average == null || BY_SIZE.compare(heard.get(), average) > 0)) {
                best = feed;
                average = heard.get();
            }
        }
        if (best == null || average == null || awaitsSuccessor(best)) {
            return;
        }
        if (!best.equals(recorded)) {
            best.confirm(average.firstTick(), best.heardAt());
            store.begin(plan, best.members(), average.firstTick());
        }
        recorded = best;
        recordedAt = clock.nanos();
        record.heard(average);
    }

    /** A sample that no node of this view has read is left as a gap, to be fetched from the nodes outside it. */
    private boolean mayBeHeldElsewhere(LiveBlock heard) {
        return heard.members().size() < plan.starts().size()
                && heard.tracks().stream()
                        .allMatch(track -> track.attendance().runs().stream()
                                .anyMatch(run -> run.nodes().isEmpty()));
    }

    private boolean awaitsSuccessor(ViewFeed other) {
        return recorded != null
                && 2 * other.members().size() < recorded.members().size()
                && clock.nanos() - recordedAt
                        < SUCCESSOR_HEARTBEATS * plan.shared().heartbeat();
    }

    private void audited(ViewFeed feed, ViewFeed.Audit audit) {
        // A node's clock may be a little ahead.
        if (plan.shared().tick(block + 1) == audit.endTick()
                && block < plan.shared().blocks()) {
            takeBlock();
        }
        if (feed.equals(recorded)) {
            record.count(registry.takeControlTraffic());
            record.audited(audit);
            fullyAudited = feed.isFullyAudited();
        } else {
            record.count(audit.traffic());
        }
    }
}
