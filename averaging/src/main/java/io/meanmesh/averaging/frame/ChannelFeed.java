package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.belief.FrameQueue;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Several beliefs that go one way over a link: its main one, and one on each open channel. Both ends hold one of these.
 *
 * <p>Each block has a slot for each belief, and a correction counts the slots since the link's last one, where it would
 * count the blocks since its belief's. With k beliefs there are k times the slots and k times the corrections, so a
 * correction names its belief and is no longer for it. With one belief the frames are that belief's own.
 */
public final class ChannelFeed {
    private final BeliefSettings settings;
    private final CorrectionFormat format;
    private final int limit;

    /** By slot, as the receiver holds them. The main belief is first. */
    private final List<Replica> slots = new ArrayList<>();

    /** The channel of each slot but the first. */
    private final List<Integer> open = new ArrayList<>();

    private final BitSet opened = new BitSet();

    /** The open channels' beliefs, and those of any others that have been asked for. */
    private final Map<Integer, Replica> beliefs = new HashMap<>();

    /** Frames for blocks that have not begun here. */
    private final FrameQueue early;

    /** The memory that corrections have taken since {@link #markSent}. */
    private long unsentBytes;

    private long block;

    // The slot that the next frame counts from.
    private long lastBlock;
    private int lastSlot;

    /** @param limit the channels' numbers are from 0 to below this */
    public ChannelFeed(BeliefSettings settings, int limit, Replica main) {
        this.settings = settings;
        this.limit = limit;
        format = new CorrectionFormat(settings);
        early = new FrameQueue(settings.length() * (1L + limit));
        slots.add(main);
    }

    /** The open channels, in the order of their slots. */
    public List<Integer> channels() {
        return Collections.unmodifiableList(open);
    }

    /** By slot. */
    public List<Replica> beliefs() {
        return Collections.unmodifiableList(slots);
    }

    /** A channel's belief, whether or not it is open yet. */
    public Replica belief(int channel) {
        return beliefs.computeIfAbsent(channel, number -> {
            Replica replica = new Replica(settings);
            replica.advance(block);
            return replica;
        });
    }

    /** Moves on to a block, counted from the view's first. Throws {@link MalformedCodeException}. */
    public void advance(long next) {
        block = next;
        slots.get(0).advance(block);
        beliefs.values().forEach(replica -> replica.advance(block));
        applyDue();
    }

    /** Gives these channels the next slots. Returns the frame that tells the other end. */
    public byte[] open(List<Integer> channels) {
        RangeEncoder out = new RangeEncoder();
        for (int channel : channels) {
            out.flag(true);
            out.signedCount(channel - expectedChannel(), 0);
            add(channel);
        }
        out.flag(false);
        return FrameKind.OPEN.frame(out);
    }

    /**
     * Adds the frames that carry the next correction of a slot's belief. A seek goes before it if its slot is behind,
     * or too far ahead.
     *
     * @param maxGrowth how many bytes longer the correction may become
     */
    public void write(int slot, byte[] correction, int maxGrowth, List<byte[]> frames) {
        Replica replica = slots.get(slot);
        long itsBlock = block - replica.gap() + format.gap(correction);
        long gap = (itsBlock - lastBlock) * slots.size() + slot - lastSlot;
        byte[] frame = replica.withGap(correction, gap);
        if (frame == null
                || frame.length - correction.length > maxGrowth
                || (long) Byte.SIZE * frame.length > settings.method().messageBits()) {
            RangeEncoder out = new RangeEncoder();
            out.number(gap);
            frames.add(FrameKind.SEEK.frame(out));
            frame = Objects.requireNonNull(replica.withGap(correction, 0));
        }
        frames.add(frame);
        lastBlock = itsBlock;
        lastSlot = slot;
        replica.receive(correction);
        replica.markSent();
    }

    /** Takes the sender's next frame, now or once its block begins. Throws {@link MalformedCodeException}. */
    public void receive(byte[] frame) {
        if (unsentBytes > FrameQueue.capacity((long) settings.length() * slots.size())) {
            throw new MalformedCodeException("its corrections come faster than they can be passed on");
        }
        early.add(frame);
        applyDue();
    }

    /** Whether the last frame that has come is for an earlier block. */
    public boolean isBehind() {
        return early.isEmpty() && lastBlock < block;
    }

    /** See {@link Replica#markSent}. */
    public void markSent() {
        slots.forEach(Replica::markSent);
        unsentBytes = 0;
    }

    private void applyDue() {
        for (; !early.isEmpty(); early.remove()) {
            byte[] frame = early.element();
            FrameKind kind = FrameKind.of(frame);
            if (kind == FrameKind.OPEN) {
                RangeDecoder in = FrameKind.fields(frame);
                while (in.flag(false)) {
                    add(expectedChannel() + in.signedCount(0, 0));
                }
            } else if (!moveOn(kind == FrameKind.SEEK ? FrameKind.fields(frame).number(0) : format.gap(frame))) {
                return;
            } else if (kind == FrameKind.CORRECTION) {
                apply(frame);
            }
        }
    }

    /** Goes on by so many slots, unless that leads to a block that has not begun. */
    private boolean moveOn(long gap) {
        long blocks = Math.floorDiv(lastSlot + gap, slots.size());
        if (blocks > block - lastBlock) {
            return false;
        }
        if (blocks < -lastBlock) {
            throw new MalformedCodeException("a frame is for a block before the view");
        }
        lastBlock += blocks;
        lastSlot = Math.floorMod(lastSlot + gap, slots.size());
        return true;
    }

    private void apply(byte[] frame) {
        Replica replica = slots.get(lastSlot);
        byte[] correction = replica.withGap(frame, lastBlock - block + replica.gap());
        if (correction == null) {
            throw new MalformedCodeException("a correction is out of turn");
        }
        replica.receive(correction);
        unsentBytes += FrameQueue.size(correction);
    }

    /** Nodes are numbered so that a subtree is one range, and so channels that are named for them mostly count up. */
    private int expectedChannel() {
        return open.isEmpty() ? 0 : open.get(open.size() - 1) + 1;
    }

    private void add(int channel) {
        if (channel < 0 || channel >= limit || opened.get(channel)) {
            throw new MalformedCodeException("a channel is opened twice, or the protocol has no such channel");
        }
        opened.set(channel);
        open.add(channel);
        slots.add(belief(channel));
    }
}
