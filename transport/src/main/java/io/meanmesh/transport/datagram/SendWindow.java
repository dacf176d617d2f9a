package io.meanmesh.transport.datagram;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.Frames;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The sending half of a link: it cuts what is queued into numbered segments, and keeps those until they are
 * acknowledged. After a loss it sends all of them again (go-back-N).
 */
final class SendWindow {
    /** Under half of the sequence numbers, so that a receiver can tell a gap from a repetition. */
    static final int SIZE = Entry.SEQUENCES / 2 - 1;

    private static final int SHORT_BYTES = 64;
    private static final int MAX_QUEUED_BYTES = 2 * Frames.MAX_FRAME_BYTES;

    /**
     * A link is lossy while about this share of its last 32 segments of frames had to be sent again. Nothing is lazy on
     * it, as corrections that come late would cost more than acknowledgements. From a search on the lab, with loss.
     */
    private static final double LOSSY_SHARE = 0.33;

    private static final double LOSS_WEIGHT = 1.0 / 32;

    private final int maxSegmentBytes;
    private final Deque<Chunk> urgent = new ArrayDeque<>(1);
    private final Deque<Chunk> bulk = new ArrayDeque<>(1);
    private final List<Segment> unacknowledged = new ArrayList<>(2);
    private long queuedBytes;

    /** The sequence number of the first that is not acknowledged. */
    private int first;

    /** How many of those have been sent since the last loss. */
    private int sent;

    private double resentShare;

    /** @param lazy whether it needs no acknowledgement of its own, as its loss may be mended later */
    record Chunk(Lane lane, ByteString bytes, long queuedAt, boolean lazy) {
        Chunk with(ByteString other) {
            return new Chunk(lane, other, queuedAt, lazy);
        }
    }

    /** The next segment to send. */
    record Next(int sequence, Chunk chunk, boolean prompt, boolean isRetry) {}

    private static final class Segment {
        final Chunk chunk;
        boolean prompt;
        boolean resent;
        long sentAt;

        Segment(Chunk chunk) {
            this.chunk = chunk;
        }
    }

    SendWindow(int maxSegmentBytes) {
        this.maxSegmentBytes = maxSegmentBytes;
    }

    void add(Chunk chunk) {
        queuedBytes += chunk.bytes().size();
        Chunk last = urgent.peekLast();
        if (chunk.lane() == Lane.FRAMES && last != null && last.lane() == Lane.FRAMES) {
            urgent.removeLast();
            urgent.add(new Chunk(
                    Lane.FRAMES, last.bytes().concat(chunk.bytes()), last.queuedAt(), last.lazy() && chunk.lazy()));
        } else {
            (chunk.lane() == Lane.BULK ? bulk : urgent).add(chunk);
        }
    }

    boolean isOverfull() {
        return queuedBytes > MAX_QUEUED_BYTES;
    }

    boolean hasBulk() {
        return !bulk.isEmpty() || hasBulkUnderWay();
    }

    /** Whether any segment has asked for an acknowledgement, and has not had it. */
    boolean awaitsAck() {
        for (Segment segment : unacknowledged) {
            if (segment.prompt) {
                return true;
            }
        }
        return false;
    }

    /** Whether frames are among what is not acknowledged. They are soon out of date, and wait for all before them. */
    boolean holdsFrames() {
        return unacknowledged.stream().anyMatch(segment -> segment.chunk.lane() == Lane.FRAMES);
    }

    /** Whether all that is not acknowledged costs little more than a poll. */
    boolean holdsLittle() {
        return unacknowledged.stream()
                        .mapToInt(segment -> segment.chunk.bytes().size())
                        .sum()
                < SHORT_BYTES;
    }

    /** Whether a segment that has left before this time is still not acknowledged. */
    boolean hasSentBefore(long time) {
        return sent > 0 && unacknowledged.get(0).sentAt < time;
    }

    /** Null if there is none, or the window is full. Only one segment of bulk is under way at a time. */
    @Nullable
    Next next(boolean mayStartBulk) {
        int sequence = (first + sent) % Entry.SEQUENCES;
        if (sent < unacknowledged.size()) {
            return new Next(sequence, unacknowledged.get(sent).chunk, true, true);
        }
        Chunk head = urgent.isEmpty() && mayStartBulk && !hasBulkUnderWay() ? bulk.peek() : urgent.peek();
        if (head == null || sent == SIZE) {
            return null;
        }
        boolean lazy = head.lazy() && sent < SIZE - 1 && resentShare < LOSSY_SHARE;
        return new Next(
                sequence,
                head.bytes().size() > maxSegmentBytes ? head.with(head.bytes().substring(0, maxSegmentBytes)) : head,
                !lazy,
                false);
    }

    /** What {@link #next} has given is in the packet that is being put together. */
    void markSent(Next next) {
        if (!next.isRetry()) {
            Deque<Chunk> queue = next.chunk().lane() == Lane.BULK ? bulk : urgent;
            Chunk head = queue.remove();
            int taken = next.chunk().bytes().size();
            if (taken < head.bytes().size()) {
                queue.addFirst(head.with(head.bytes().substring(taken)));
            }
            queuedBytes -= taken;
            unacknowledged.add(new Segment(next.chunk()));
        }
        Segment segment = unacknowledged.get(sent++);
        segment.prompt = next.prompt();
        segment.resent = next.isRetry();
        segment.sentAt = Alarm.NEVER;
    }

    /** That packet will have left by this time. */
    void markLeft(long leftAt) {
        for (Segment segment : unacknowledged) {
            segment.sentAt = segment.sentAt == Alarm.NEVER ? leftAt : segment.sentAt;
        }
    }

    /** Takes the number of the segment that the other end expects. Returns whether that is news. */
    boolean acknowledged(int expected) {
        int count = Math.floorMod(expected - first, Entry.SEQUENCES);
        if (count == 0 || count > unacknowledged.size()) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            Segment done = unacknowledged.remove(0);
            if (done.chunk.lane() == Lane.FRAMES) {
                resentShare += LOSS_WEIGHT * ((done.resent ? 1 : 0) - resentShare);
            }
        }
        first = expected;
        sent = Math.max(0, sent - count);
        return true;
    }

    /** Has all that is not acknowledged sent again. Returns false if there is nothing. */
    boolean rewind() {
        sent = 0;
        return !unacknowledged.isEmpty();
    }

    boolean hasBulkUnderWay() {
        for (Segment segment : unacknowledged) {
            if (segment.chunk.lane() == Lane.BULK) {
                return true;
            }
        }
        return false;
    }
}
