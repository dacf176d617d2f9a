package io.meanmesh.transport.datagram;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Framing;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts the frames or messages of one lane together again from their segments. A message has a varint before it: twice
 * its length, plus 1 if it is deflated. Hellos, views and plans for many nodes are much alike, and shrink to a
 * fraction.
 */
final class Reassembly {
    /** A shorter message never gains by it. */
    private static final int MIN_DEFLATED_BYTES = 40;

    private static final int MAX_BYTES = Frames.MAX_FRAME_BYTES;

    /** Null for messages. */
    private final @Nullable Framing framing;

    /** Ready to be read. */
    private ByteBuffer waiting = ByteBuffer.allocate(0);

    Reassembly(Lane lane) {
        framing = lane == Lane.FRAMES ? shortFraming() : null;
    }

    static ByteString packFrames(List<byte[]> frames) {
        ByteBuffer out =
                ByteBuffer.allocate(frames.stream().mapToInt(Framing::maxSize).sum());
        Framing framing = shortFraming();
        frames.forEach(frame -> framing.write(frame, out));
        return ByteString.copyFrom(out.flip());
    }

    static ByteString packMessage(byte[] message) {
        byte[] body = message.length < MIN_DEFLATED_BYTES ? message : deflated(message);
        ByteBuffer out = ByteBuffer.allocate(Long.BYTES + body.length);
        Varints.write(out, 2L * body.length + (body.length < message.length ? 1 : 0));
        return ByteString.copyFrom(out.put(body).flip());
    }

    /** Takes a segment, and returns all that it completes. Throws IllegalArgumentException if that is malformed. */
    List<byte[]> add(ByteString segment) {
        if (waiting.capacity() - waiting.limit() < segment.size()) {
            waiting = ByteBuffer.allocate(2 * waiting.remaining() + segment.size())
                    .put(waiting)
                    .flip();
        }
        int end = waiting.limit();
        waiting.limit(end + segment.size()).put(end, segment.toByteArray());
        List<byte[]> whole = new ArrayList<>(1);
        for (byte[] next = next(); next != null; next = next()) {
            whole.add(next);
        }
        return whole;
    }

    private byte @Nullable [] next() {
        int start = waiting.position();
        byte[] next = framing == null ? nextMessage() : framing.read(waiting, MAX_BYTES);
        if (next == null) {
            waiting.position(start);
        }
        return next;
    }

    private byte @Nullable [] nextMessage() {
        long head;
        try {
            head = waiting.hasRemaining() ? Varints.read(waiting, 2L * MAX_BYTES + 1) : Long.MAX_VALUE;
        } catch (BufferUnderflowException incomplete) {
            return null;
        }
        if (waiting.remaining() < head / 2) {
            return null;
        }
        byte[] body = new byte[(int) (head / 2)];
        waiting.get(body);
        return head % 2 == 0 ? body : inflated(body);
    }

    /** The message itself, if it would not shrink. */
    private static byte[] deflated(byte[] message) {
        Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
        try {
            deflater.setInput(message);
            deflater.finish();
            byte[] out = new byte[message.length - 1];
            int length = deflater.deflate(out);
            return deflater.finished() ? Arrays.copyOf(out, length) : message;
        } finally {
            deflater.end();
        }
    }

    private static byte[] inflated(byte[] body) {
        Inflater inflater = new Inflater(true);
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(body), inflater)) {
            byte[] message = in.readNBytes(MAX_BYTES + 1);
            if (message.length > MAX_BYTES) {
                throw new IllegalArgumentException("a message is longer than " + MAX_BYTES + " bytes");
            }
            return message;
        } catch (IOException e) {
            throw new IllegalArgumentException("a message cannot be inflated", e);
        } finally {
            inflater.end();
        }
    }

    private static Framing shortFraming() {
        Framing framing = new Framing();
        framing.count(Framing.announcement(true));
        return framing;
    }
}
