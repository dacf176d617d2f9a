package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Listens to the roots of one live plan's views. In a partition it may hear several, and records the largest. A block
 * of which nodes in reach may hold a better average is left as a gap, to be fetched.
 */
public final class ViewListener {
    /** While blocks are left to be fetched, that is done so many times in a heartbeat. */
    private static final int FETCHES_PER_HEARTBEAT = 2;

    private static final Comparator<LiveBlock> BY_SIZE = Comparator.comparingInt(
                    (LiveBlock block) -> IntStream.of(block.lastCounts()).max().orElseThrow())
            .thenComparingInt(block -> block.members().size());

    private final IssuedPlan plan;
    private final LiveRecord record;
    private final StretchStore store;
    private final ModeContext context;
    private final Reconnects reconnects;
    private final Clock clock;
    private final NodeSet everyone;
    private final Map<Member, ViewFeed> feeds = new LinkedHashMap<>();

    /** The one that the last block was taken from, which may have ended since; null before the first. */
    private @Nullable ViewFeed recorded;

    /** The first block that has not been taken. */
    private long block;

    private boolean fullyAudited;

    /** Whether the last block that was recorded lacks a member. */
    private boolean recordedPart;

    /** Listens from the block that is being sampled now. */
    public ViewListener(
            ModeContext context, IssuedPlan plan, LiveRecord record, StretchStore store, Reconnects reconnects) {
        this.context = context;
        this.plan = plan;
        this.record = record;
        this.store = store;
        this.reconnects = reconnects;
        clock = context.clock();
        everyone = NodeSet.of(plan.starts().values().stream()
                .mapToInt(start -> start.getNeighbourhood().getNode()));
        block = Math.max(0, plan.shared().blockDueAt(context.grid().firstTickAfter(0) - 1));
    }

    public long block() {
        return block;
    }

    /** Whether the audit of the plan's last block has come. */
    public boolean isFullyAudited() {
        return fullyAudited;
    }

    /** Whether several views are heard. */
    public boolean isSplit() {
        return feeds.size() > 1;
    }

    /** Whether one view has all of the plan's members. */
    public boolean hearsAll() {
        for (ViewFeed feed : feeds.values()) {
            if (feed.members().equals(everyone)) {
                return true;
            }
        }
        return false;
    }

    public boolean hears(int node) {
        for (ViewFeed feed : feeds.values()) {
            if (feed.members().contains(node)) {
                return true;
            }
        }
        return false;
    }

    /** Throws {@link MalformedCodeException} or IllegalArgumentException at a message that makes no sense. */
    public void received(Member root, Wire.ToCoordinator message) {
        ViewFeed feed = feeds.get(root);
        if (message.hasViewStarted()
                && message.getViewStarted().getPlan() == plan.shared().number()) {
            ViewFeed started = new ViewFeed(
                    plan.shared(), plan.view(message.getViewStarted().getView()), clock.nanos());
            feeds.put(root, started);
            // A view does its first block again, and may have more nodes than the one that it was taken from.
            if (recordedPart) {
                record.distrustFrom(started.unconfirmedFrom());
            }
        } else if (message.hasViewEnded() || message.hasViewStarted()) {
            // So may the view that follows this one, which need not be heard.
            if (recordedPart && feed != null && feed.equals(recorded)) {
                record.distrustFrom(plan.shared().tick(Math.max(0, block - 1)));
            }
            feeds.remove(root);
        } else if (message.hasLive() && feed != null) {
            Optional<ViewFeed.Audit> audit = feed.received(message.getLive().toByteArray());
            OptionalLong wrongFrom = feed.wrongFrom();
            if (feed.equals(recorded)) {
                wrongFrom.ifPresent(record::distrustFrom);
            }
            audit.ifPresent(figures -> audited(feed, figures));
            feed.confirm(record.end(), clock.nanos());
        }
    }

    /** Its view may go on, or it may have died a while ago. */
    public void left(Member root) {
        ViewFeed feed = feeds.remove(root);
        if (feed != null && feed.equals(recorded) && feed.members().size() > 1) {
            record.distrustFrom(feed.unconfirmedFrom());
        }
    }

    /** Listening ends before a root whose heartbeat is overdue has had the time to count as gone. */
    public void stop() {
        rootsSilentFor(1).forEach(this::left);
    }

    public List<Member> silentRoots() {
        return rootsSilentFor(LiveTiming.FAILED_HEARTBEATS);
    }

    private List<Member> rootsSilentFor(double heartbeats) {
        List<Member> silent = new ArrayList<>(0);
        feeds.forEach((root, feed) -> {
            if (clock.nanos() - feed.heardAt() > heartbeats * plan.shared().heartbeat()) {
                silent.add(root);
            }
        });
        return silent;
    }

    /** Takes the next block as it now stands. */
    public void takeBlock() {
        long taken = block++;
        Map<ViewFeed, LiveBlock> heard = new LinkedHashMap<>();
        for (ViewFeed feed : List.copyOf(feeds.values())) {
            try {
                feed.take(taken).ifPresent(average -> heard.put(feed, average));
            } catch (MalformedCodeException e) {
                feeds.values().remove(feed);
            }
        }
        if (heard.isEmpty()) {
            return;
        }
        ViewFeed best = Collections.max(heard.entrySet(), Map.Entry.comparingByValue(BY_SIZE))
                .getKey();
        LiveBlock average = Objects.requireNonNull(heard.remove(best));
        // The view or the plan before may have had an answer for this view's first block too.
        boolean mayBeRedone = average.firstTick() > 0 && best.startsAt(average.firstTick()) && isPartial(average);
        if (mayBeRedone || mayBeBeaten(average, heard.values())) {
            if ((average.firstTick() - record.end()) * plan.shared().interval()
                    >= plan.shared().heartbeat() / FETCHES_PER_HEARTBEAT) {
                record.fillUpTo(average.firstTick());
            }
        } else if (!isLeftForLater(average)) {
            if (!best.equals(recorded)) {
                best.confirm(average.firstTick(), best.heardAt());
                store.begin(plan, best.members(), average.firstTick());
            }
            recorded = best;
            recordedPart = isPartial(average);
            record.heard(average);
        }
    }

    private boolean isPartial(LiveBlock average) {
        return IntStream.range(0, average.tracks().size())
                .anyMatch(quantity -> average.minContributors(quantity)
                        < plan.sources().get(quantity).size());
    }

    /** Whether another view has more contributors at some sample, or the nodes that are in no view could have. */
    private boolean mayBeBeaten(LiveBlock average, Collection<LiveBlock> others) {
        if (!others.isEmpty() && others.stream().anyMatch(average::isBeatenBy)) {
            return true;
        }
        if (average.members().size() >= plan.starts().size()) {
            return false;
        }
        NodeSet inViews = NodeSet.of(Stream.concat(Stream.of(average), others.stream())
                .flatMapToInt(view -> view.members().stream())
                .distinct());
        return IntStream.range(0, average.tracks().size()).anyMatch(quantity -> {
            NodeSet outside = NodeSet.of(plan.sources().get(quantity).stream().filter(node -> !inViews.contains(node)));
            return average.minContributors(quantity) < outside.size() && isAnyInReach(outside);
        });
    }

    /** Whether one of these members is connected, or may be about to connect. */
    private boolean isAnyInReach(NodeSet nodes) {
        return reconnects.areAwaited()
                || context.versions().able().stream()
                        .mapToInt(plan::numberOf)
                        .anyMatch(node -> node >= 0 && nodes.contains(node));
    }

    /** A sample that no node of this view has read is left as a gap, as the nodes outside it may yet come in reach. */
    private boolean isLeftForLater(LiveBlock heard) {
        return heard.members().size() < plan.starts().size()
                && heard.tracks().stream()
                        .allMatch(track -> track.attendance().runs().stream()
                                .anyMatch(run -> run.nodes().isEmpty()));
    }

    private void audited(ViewFeed feed, ViewFeed.Audit audit) {
        // A node's clock may be a little ahead.
        if (plan.shared().tick(block + 1) == audit.endTick()
                && block < plan.shared().blocks()) {
            takeBlock();
        }
        if (feed.equals(recorded)) {
            record.count(context.registry().takeControlTraffic());
            record.audited(audit);
            fullyAudited = feed.isFullyAudited();
        } else {
            record.count(audit.traffic());
        }
    }
}
