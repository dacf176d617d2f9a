package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.frame.ChannelFeed;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The beliefs of one link, where the protocol has channels. */
final class LinkChannels {
    /** Under a budget a correction may grow by so many bytes on a link with channels, and pays for them. */
    static final int BUDGET_GROWTH = 1;

    final ChannelFeed in;

    private final ChannelFeed out;
    private final int limit;
    private final int maxGrowth;

    /** What goes out on the channels, in the order in which they were taken. */
    private final List<Replica> shared = new ArrayList<>();

    private final BitSet taken = new BitSet();

    /** Those channels that the neighbour has not been told of yet. */
    private final List<Integer> unopened = new ArrayList<>();

    /** @param heard the neighbour's main belief */
    LinkChannels(ViewSettings settings, Replica heard) {
        limit = settings.channels();
        maxGrowth = settings.target() instanceof Target.Budget ? BUDGET_GROWTH : Integer.MAX_VALUE;
        in = new ChannelFeed(settings.beliefs(), limit, heard);
        out = new ChannelFeed(settings.beliefs(), limit, new Replica(settings.beliefs()));
    }

    Replica heard(int channel) {
        check(channel);
        return in.belief(channel);
    }

    void share(int channel, Replica belief) {
        check(channel);
        if (taken.get(channel) || !belief.isWhole()) {
            throw new IllegalStateException("a channel's belief is set once, by the update that first sees it");
        }
        taken.set(channel);
        unopened.add(channel);
        shared.add(belief);
    }

    void advance(long block) {
        out.advance(block);
        in.advance(block);
    }

    /** @param main the link's main belief; null if it has none */
    void queueCorrections(@Nullable Replica main, List<byte[]> outbox) {
        if (!unopened.isEmpty()) {
            outbox.add(out.open(unopened));
            unopened.clear();
        }
        for (int slot = 0; slot <= shared.size(); slot++) {
            Replica belief = slot == 0 ? main : shared.get(slot - 1);
            for (byte[] correction : belief == null ? List.<byte[]>of() : belief.unsent()) {
                out.write(slot, correction, maxGrowth, outbox);
            }
        }
    }

    private void check(int channel) {
        if (channel < 0 || channel >= limit) {
            throw new IllegalArgumentException("there is no channel " + channel + ", as its channels() is " + limit);
        }
    }
}
