package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import java.util.ArrayDeque;
import java.util.Deque;

/** A neighbour's frames that have come early, and wait. However many it sends, they take bounded memory. */
public final class FrameQueue {
    /** What a frame takes in memory beyond its bytes. */
    private static final int OVERHEAD = 24;

    /** Room for over 65,536 short frames, which is far more than a skewed clock causes. */
    private static final int BASE_BYTES = 2 << 20;

    /** And for 16 whole blocks at 64 bits a sample. */
    private static final int BYTES_PER_SAMPLE = 16 * Double.BYTES;

    private final Deque<byte[]> frames = new ArrayDeque<>(1);
    private long room;

    /** For a link that carries so many samples in each block, of all its beliefs together. */
    public FrameQueue(long samples) {
        room = capacity(samples);
    }

    /** The most memory that one link's waiting frames of one kind may take. */
    public static long capacity(long samples) {
        return BASE_BYTES + BYTES_PER_SAMPLE * samples;
    }

    /** The memory that a frame takes. */
    public static int size(byte[] frame) {
        return frame.length + OVERHEAD;
    }

    /** Throws {@link MalformedCodeException} if the queue is full. */
    public void add(byte[] frame) {
        if (size(frame) > room) {
            throw new MalformedCodeException("it is far ahead of this node");
        }
        room -= size(frame);
        frames.add(frame);
    }

    public boolean isEmpty() {
        return frames.isEmpty();
    }

    /** The oldest. */
    public byte[] element() {
        return frames.element();
    }

    /** Takes the oldest. */
    public byte[] remove() {
        room += size(frames.element());
        return frames.remove();
    }
}
