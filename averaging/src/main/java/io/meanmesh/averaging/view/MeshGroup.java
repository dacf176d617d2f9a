package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.FramePacker;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.quantity.Quantities;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One node in one view, with a {@link MeshNode} for each quantity that it helps to compute. They share its links, and
 * their frames go together.
 */
public final class MeshGroup {
    private static final double[][] NONE = {};

    private final Quantities quantities;
    private final MeshNode.Outbound outbound;
    private final List<Member> members = new ArrayList<>(1);

    /** By the quantity's index; null where the node does not compute it. */
    private final @Nullable Member[] byQuantity;

    /** One of the whole site, and mostly the only one. */
    private final MeshNode first;

    /** Whether the plan has only one quantity, whose node then has the links to itself. */
    private final boolean isSingle;

    /** The link to the parent, or at the root to the coordinator. */
    private final int upward;

    /** For each link, the coordinator's first; none where there is only one quantity. */
    private final List<SharedLink> links = new ArrayList<>(0);

    /** What has come from a zone's root below. Until the node's turn it waits, to go up with the node's own frames. */
    private final List<FramePacker.Part> passing = new ArrayList<>(0);

    private boolean awaitsTurn;

    /** Of the present block, for each sensed quantity; empty before it is read. */
    private double[][] readings = NONE;

    /** What a frame has held. */
    public enum News {
        NONE,
        /** Word of how far the view has settled. */
        SETTLING,
        /** Something that calls for an update. */
        CHANGE,
        /** The same, and it is a correction for an earlier block. */
        LATE_CHANGE
    }

    public MeshGroup(Quantities quantities, GroupLayout layout, MeshNode.Outbound outbound) {
        this.quantities = quantities;
        this.outbound = outbound;
        isSingle = quantities.count() == 1;
        upward = layout.layout().isRoot() ? MeshNode.COORDINATOR : 0;
        byQuantity = new Member[quantities.count()];
        Map<Integer, Integer> indices = new HashMap<>();
        for (int number : isSingle ? List.<Integer>of() : layout.layout().neighbours()) {
            indices.put(number, indices.size());
        }
        for (GroupLayout.Part part : layout.parts()) {
            byQuantity[part.quantity()] = new Member(part, indices, members.isEmpty());
            members.add(member(part.quantity()));
        }
        first = members.get(0).node;
        members.forEach(member ->
                quantities.partner(member.quantity).ifPresent(partner -> member.node.setPartner(node(partner))));
        if (!isSingle) {
            shareLinks(layout, indices);
        }
    }

    /** @param indices of the links, by the neighbours' numbers */
    private void shareLinks(GroupLayout layout, Map<Integer, Integer> indices) {
        List<SortedMap<Integer, ViewSettings>> crossing = Stream.<SortedMap<Integer, ViewSettings>>generate(
                        TreeMap::new)
                .limit(indices.size() + 1L)
                .toList();
        for (GroupLayout.Part part : layout.parts()) {
            for (int link : member(part.quantity()).viewLinks) {
                crossing.get(link + 1).put(part.quantity(), part.settings());
            }
        }
        layout.passages()
                .forEach(passage -> crossing.get(Objects.requireNonNull(indices.get(passage.child())) + 1)
                        .put(passage.quantity(), passage.settings()));
        crossing.get(0).putAll(layout.upward());
        crossing.get(upward + 1).putAll(layout.upward());
        crossing.forEach(each -> links.add(new SharedLink(each)));
    }

    /** That of a quantity which the node helps to compute. */
    public MeshNode node(int quantity) {
        return isSingle ? first : member(quantity).node;
    }

    /** Whether the node computes a quantity, and is {@linkplain MeshNode#isSound sound} in all that this takes. */
    public boolean hasAnswer(int quantity) {
        return isSingle
                ? first.isSound()
                : byQuantity[quantity] != null
                        && IntStream.concat(IntStream.of(quantity), quantities.partner(quantity).stream())
                                .allMatch(each -> node(each).isSound());
    }

    private Member member(int quantity) {
        return Objects.requireNonNull(byQuantity[quantity]);
    }

    /** See {@link MeshNode#hasCommonEstimate}. */
    public boolean hasCommonEstimate() {
        return first.hasCommonEstimate();
    }

    public boolean isSound() {
        return isSingle ? first.isSound() : members.stream().allMatch(member -> member.node.isSound());
    }

    /** See {@link MeshNode#isUnfinished}. */
    public boolean isUnfinished() {
        return isSingle ? first.isUnfinished() : members.stream().anyMatch(member -> member.node.isUnfinished());
    }

    /** See {@link io.meanmesh.averaging.live.LiveNode#slowdown}. */
    public void setSlowdown(int slowdown) {
        for (Member member : members) {
            member.node.setSlowdown(slowdown);
        }
    }

    /** Whether a node's readings are in the last sample of any quantity. */
    public boolean hasContributor(int peer) {
        return members.stream()
                .anyMatch(member -> member.node.attendance().last().nodes().contains(peer));
    }

    public void begin(long block) {
        if (isSingle) {
            first.begin(block);
            return;
        }
        awaitsTurn = true;
        members.forEach(member -> member.node.begin(block));
    }

    /** Takes the block's readings of each sensed quantity. */
    public void read(double[][] sensed) {
        if (isSingle) {
            first.read(first.aggregate().prepare(sensed[0], List.of()));
            return;
        }
        readings = sensed;
        awaitsTurn = false;
        for (Member member : members) {
            member.preparedFrom = NONE;
            if (quantities.needs(member.quantity).isEmpty()) {
                member.node.read(
                        member.node.aggregate().prepare(sensed[quantities.sensedIndex(member.quantity)], List.of()));
            }
        }
        finishStep();
    }

    /** Takes a frame. Throws {@link MalformedCodeException}. */
    public News received(int link, byte[] frame) {
        if (isSingle) {
            return deliver(first, link, frame);
        }
        News news = News.NONE;
        for (FramePacker.Part part : links.get(link + 1).unpack(frame)) {
            Member member = byQuantity[part.quantity()];
            int own = member == null ? MeshNode.COORDINATOR : member.ownLinks[link];
            if (member != null && own != MeshNode.COORDINATOR) {
                News found = deliver(member.node, own, part.frame());
                news = found.compareTo(news) > 0 ? found : news;
            } else if (link == upward || FrameKind.of(part.frame()) == FrameKind.HEARTBEAT) {
                throw new MalformedCodeException("a frame came from the wrong side");
            } else {
                passing.add(part);
            }
        }
        flush();
        return news;
    }

    public void update() {
        if (isSingle) {
            first.update();
            return;
        }
        for (Member member : members) {
            if (quantities.needs(member.quantity).isEmpty()) {
                member.node.update();
            }
        }
        finishStep();
    }

    /** Whether {@link #settle} can have anything to do. */
    public boolean needsSettling() {
        return !isSingle || !hasCommonEstimate();
    }

    /** See {@link MeshNode#settle}. */
    public void settle(boolean quiet, boolean overdue) {
        if (needsSettling()) {
            members.forEach(member -> member.node.settle(quiet, overdue));
            finishStep();
        }
    }

    public void close() {
        if (isSingle) {
            first.close();
            return;
        }
        members.forEach(member -> member.node.close());
        readings = NONE;
        awaitsTurn = false;
        finishStep();
    }

    /** See {@link MeshNode#quietBlocks}. It is 0 where there are several quantities. */
    public int quietBlocks(double[] readings) {
        return isSingle ? first.quietBlocks(readings) : 0;
    }

    public LinkTraffic heldTraffic() {
        return first.heldTraffic();
    }

    private static News deliver(MeshNode node, int link, byte[] frame) {
        FrameKind kind = FrameKind.of(frame);
        if (!node.received(link, frame)) {
            return kind == FrameKind.SETTLING ? News.SETTLING : News.NONE;
        }
        return kind == FrameKind.CORRECTION && node.isBehind(link) ? News.LATE_CHANGE : News.CHANGE;
    }

    private void finishStep() {
        for (Member member : readings.length > 0 ? members : List.<Member>of()) {
            List<MeshNode> needs =
                    quantities.needs(member.quantity).stream().map(this::node).toList();
            if (!needs.isEmpty() && needs.stream().allMatch(MeshNode::hasAnswer)) {
                updateDerived(member, needs);
            } else if (member.node.aggregate().partner().isPresent()) {
                // Its bands follow its partner's result, which may have moved since.
                member.node.update();
            }
        }
        flush();
    }

    /** A signal that rests on this node's estimates of other quantities is read again when those move. */
    private void updateDerived(Member member, List<MeshNode> needs) {
        double[][] needed = needs.stream().map(MeshNode::estimate).toArray(double[][]::new);
        if (Arrays.deepEquals(needed, member.preparedFrom)) {
            member.node.update();
            return;
        }
        member.preparedFrom = needed;
        double[] counted = readings[quantities.sensedIndex(member.quantity)];
        for (MeshNode need : needs) {
            counted = need.counted(counted);
        }
        member.node.read(member.node.aggregate().prepare(counted, List.of(needed)));
    }

    private void flush() {
        if (!awaitsTurn) {
            passing.forEach(part -> queueResults(part.quantity(), List.of(part.frame())));
            passing.clear();
        }
        for (int link = 0; link < links.size(); link++) {
            List<byte[]> frames = links.get(link).pack();
            if (!frames.isEmpty()) {
                outbound.send(link - 1, frames);
            }
        }
    }

    /** Queues frames for the coordinator. No audit covers their way there, so they must not be late. */
    private void queueResults(int quantity, List<byte[]> frames) {
        links.get(upward + 1).queue(quantity, frames);
        if (upward != MeshNode.COORDINATOR) {
            outbound.hurry(upward);
        }
    }

    /**
     * One quantity's node, whose frames it holds until the step is over. The first one's audits carry the traffic of
     * all. Another's count only its own corrections, by which its bands are steered.
     */
    private final class Member implements MeshNode.Outbound {
        final int quantity;
        final MeshNode node;

        /**
         * The view's index of each of its links, and the reverse; {@link MeshNode#COORDINATOR} for one that it lacks.
         */
        final int[] viewLinks;

        final int[] ownLinks;

        /** The estimates of its needs that it was last prepared from; empty before that in a block. */
        double[][] preparedFrom = NONE;

        private final boolean isFirst;
        private long corrections;

        Member(GroupLayout.Part part, Map<Integer, Integer> indices, boolean isFirst) {
            this.isFirst = isFirst;
            quantity = part.quantity();
            viewLinks = isSingle
                    ? new int[0]
                    : part.layout().neighbours().stream()
                            .mapToInt(number -> Objects.requireNonNull(indices.get(number)))
                            .toArray();
            ownLinks = new int[indices.size()];
            Arrays.fill(ownLinks, MeshNode.COORDINATOR);
            IntStream.range(0, viewLinks.length).forEach(own -> ownLinks[viewLinks[own]] = own);
            node = new MeshNode(part.settings(), part.layout(), part.maxWidening(), isSingle ? outbound : this);
        }

        @Override
        public void send(int link, List<byte[]> frames) {
            if (link == MeshNode.COORDINATOR) {
                queueResults(quantity, frames);
            } else {
                corrections +=
                        frames.stream().filter(CorrectionFormat::isCorrection).count();
                links.get(viewLinks[link] + 1).queue(quantity, frames);
            }
        }

        @Override
        public String name() {
            return outbound.name();
        }

        @Override
        public LinkTraffic takeTraffic() {
            LinkTraffic own = LinkTraffic.ofCorrections(corrections);
            corrections = 0;
            return isFirst ? outbound.takeTraffic() : own;
        }

        @Override
        public void reported(LinkTraffic traffic) {
            if (isFirst) {
                outbound.reported(traffic);
            }
        }

        @Override
        public void malformed(int link, MalformedCodeException cause) {
            outbound.malformed(viewLinks[link], cause);
        }

        @Override
        public int widening() {
            return outbound.widening();
        }

        @Override
        public boolean isOverloaded() {
            return outbound.isOverloaded();
        }

        @Override
        public boolean toleratesDelay() {
            return outbound.toleratesDelay();
        }

        @Override
        public void hurry(int link) {
            outbound.hurry(viewLinks[link]);
        }
    }
}
