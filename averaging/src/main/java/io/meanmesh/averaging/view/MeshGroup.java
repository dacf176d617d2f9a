package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.FramePacker;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * One node in one view, with a {@link MeshNode} for each quantity. They share its links, and their frames go together.
 */
public final class MeshGroup {
    private static final double[][] NONE = {};

    private final Quantities quantities;
    private final MeshNode.Outbound outbound;
    private final MeshNode[] nodes;

    /** Mostly the only one. */
    private final MeshNode first;

    private final int count;

    /** For each link, the coordinator's first; none where there is only one quantity. */
    private final List<SharedLink> links = new ArrayList<>(0);

    /** For each quantity, the estimates of its needs that it was last prepared from; empty before that in a block. */
    private final double[][][] preparedFrom;

    /** Of the present block, for each sensed quantity; empty before it is read. */
    private double[][] readings = NONE;

    /** One quantity's part in the view. */
    public record Part(ViewSettings settings, NodeLayout layout, double maxWidening) {}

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

    private record SharedLink(FramePacker out, FramePacker in, List<Deque<byte[]>> queues) {}

    public MeshGroup(Quantities quantities, List<Part> parts, MeshNode.Outbound outbound) {
        this.quantities = quantities;
        this.outbound = outbound;
        count = parts.size();
        preparedFrom = new double[count][][];
        ViewSettings settings = parts.get(0).settings();
        boolean joins = !settings.method().capped() && !(settings.target() instanceof Target.Budget);
        List<BeliefSettings> beliefs =
                parts.stream().map(part -> part.settings().beliefs()).toList();
        for (int link = 0;
                count > 1 && link <= parts.get(0).layout().neighbours().size();
                link++) {
            links.add(new SharedLink(
                    new FramePacker(beliefs, joins),
                    new FramePacker(beliefs, joins),
                    Stream.<Deque<byte[]>>generate(() -> new ArrayDeque<>(1))
                            .limit(count)
                            .toList()));
        }
        nodes = new MeshNode[count];
        for (int quantity = 0; quantity < count; quantity++) {
            Part part = parts.get(quantity);
            nodes[quantity] = new MeshNode(
                    part.settings(), part.layout(), part.maxWidening(), count > 1 ? new Queued(quantity) : outbound);
        }
        first = nodes[0];
    }

    public MeshNode node(int quantity) {
        return quantity == 0 ? first : nodes[quantity];
    }

    /** See {@link MeshNode#hasCommonEstimate}. */
    public boolean hasCommonEstimate() {
        return first.hasCommonEstimate();
    }

    public boolean isSound() {
        return count > 1 ? Arrays.stream(nodes).allMatch(MeshNode::isSound) : first.isSound();
    }

    /** See {@link MeshNode#isUnfinished}. */
    public boolean isUnfinished() {
        return count > 1 ? Arrays.stream(nodes).anyMatch(MeshNode::isUnfinished) : first.isUnfinished();
    }

    /** See {@link io.meanmesh.averaging.live.LiveNode#slowdown}. */
    public void setSlowdown(int slowdown) {
        for (MeshNode node : nodes) {
            node.setSlowdown(slowdown);
        }
    }

    /** Whether a node's readings are in the last sample of any quantity. */
    public boolean hasContributor(int peer) {
        return Arrays.stream(nodes)
                .anyMatch(node -> node.attendance().last().nodes().contains(peer));
    }

    public void begin(long block) {
        for (int quantity = 0; quantity < count; quantity++) {
            node(quantity).begin(block);
        }
    }

    /** Takes the block's readings of each sensed quantity. */
    public void read(double[][] sensed) {
        if (count == 1) {
            first.read(first.aggregate().prepare(sensed[0], List.of()));
            return;
        }
        readings = sensed;
        for (int quantity = 0; quantity < count; quantity++) {
            if (!quantities.needs(quantity).isEmpty()) {
                preparedFrom[quantity] = NONE;
            } else {
                nodes[quantity].read(
                        nodes[quantity].aggregate().prepare(sensed[quantities.sensedIndex(quantity)], List.of()));
            }
        }
        finishStep();
    }

    /** Takes a frame. Throws {@link MalformedCodeException}. */
    public News received(int link, byte[] frame) {
        if (count == 1) {
            return deliver(first, link, frame);
        }
        News news = News.NONE;
        for (FramePacker.Part part : links.get(link + 1).in().unpack(frame)) {
            News own = deliver(node(part.quantity()), link, part.frame());
            news = own.compareTo(news) > 0 ? own : news;
        }
        flush();
        return news;
    }

    public void update() {
        for (int quantity = 0; quantity < count; quantity++) {
            if (quantities.needs(quantity).isEmpty()) {
                node(quantity).update();
            }
        }
        finishStep();
    }

    /** Whether {@link #settle} can have anything to do. */
    public boolean needsSettling() {
        return count > 1 || !hasCommonEstimate();
    }

    /** See {@link MeshNode#settle}. */
    public void settle(boolean quiet, boolean overdue) {
        if (!needsSettling()) {
            return;
        }
        for (MeshNode node : nodes) {
            node.settle(quiet, overdue);
        }
        finishStep();
    }

    public void close() {
        for (int quantity = 0; quantity < count; quantity++) {
            node(quantity).close();
        }
        readings = NONE;
        finishStep();
    }

    /** See {@link MeshNode#quietBlocks}. It is 0 where there are several quantities. */
    public int quietBlocks(double[] readings) {
        return count == 1 ? first.quietBlocks(readings) : 0;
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
        if (count == 1) {
            return;
        }
        for (int quantity = 0; quantity < count && readings.length > 0; quantity++) {
            List<Integer> needs = quantities.needs(quantity);
            if (!needs.isEmpty() && needs.stream().map(this::node).allMatch(MeshNode::hasAnswer)) {
                updateDerived(quantity, needs.stream().map(this::node).toList());
            }
        }
        flush();
    }

    /** A signal that rests on this node's estimates of other quantities is read again when those move. */
    private void updateDerived(int quantity, List<MeshNode> needs) {
        double[][] needed = needs.stream().map(MeshNode::estimate).toArray(double[][]::new);
        if (Arrays.deepEquals(needed, preparedFrom[quantity])) {
            node(quantity).update();
            return;
        }
        preparedFrom[quantity] = needed;
        double[] counted = readings[quantities.sensedIndex(quantity)];
        for (MeshNode need : needs) {
            counted = need.counted(counted);
        }
        node(quantity).read(quantities.get(quantity).aggregate().prepare(counted, List.of(needed)));
    }

    private void flush() {
        for (int link = 0; link < links.size(); link++) {
            flush(link);
        }
    }

    private void flush(int link) {
        List<byte[]> frames = links.get(link).out().pack(links.get(link).queues());
        if (!frames.isEmpty()) {
            outbound.send(link - 1, frames);
        }
    }

    /**
     * Holds a quantity's frames until the step is over. The first quantity's audits carry the traffic of all. Another's
     * count only its own corrections, by which its bands are steered.
     */
    private final class Queued implements MeshNode.Outbound {
        private final int quantity;
        private long corrections;

        Queued(int quantity) {
            this.quantity = quantity;
        }

        @Override
        public void send(int link, List<byte[]> frames) {
            corrections += link == MeshNode.COORDINATOR
                    ? 0
                    : frames.stream().filter(CorrectionFormat::isCorrection).count();
            links.get(link + 1).queues().get(quantity).addAll(frames);
        }

        @Override
        public LinkTraffic takeTraffic() {
            LinkTraffic own = LinkTraffic.ofCorrections(corrections);
            corrections = 0;
            return quantity == 0 ? outbound.takeTraffic() : own;
        }

        @Override
        public void reported(LinkTraffic traffic) {
            if (quantity == 0) {
                outbound.reported(traffic);
            }
        }

        @Override
        public void malformed(int link, MalformedCodeException cause) {
            outbound.malformed(link, cause);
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
            outbound.hurry(link);
        }
    }
}
