package io.meanmesh.transport.datagram;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.cipher.NodeKeys;
import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The encrypted part of a packet. docs/reference/wire-protocol.md has the layout.
 *
 * @param beacon null unless the packet is a full one
 * @param survey null unless the packet is one of a survey, which has no entries
 */
record Contents(@Nullable Beacon beacon, List<Entry> entries, Wire.@Nullable SurveyMessage survey) {
    /** The most that a data entry takes beside its bytes. */
    static final int MAX_ENTRY_OVERHEAD = 12;

    /** Ages are sent in tenths of a millisecond. */
    static final long AGE_UNIT = 100_000;

    private static final long MAX_AGE = (1L << 35) - 1;

    /** In place of the first entry's address, which is never 0. */
    private static final byte SURVEY = 0;

    // An entry's kind. Those between ACK and SAME are the lanes.
    private static final int ACK = 0;
    private static final int SAME = 4;
    private static final int HELLO = 5;
    private static final int KIND_MASK = 7;
    private static final int PROMPT = 8;

    /** A length of this much is followed by the rest of it. */
    private static final int LONG_LENGTH = 15;

    private static final List<Lane> LANES = List.of(Lane.values());
    private static final List<Entry.Stage> STAGES = List.of(Entry.Stage.values());

    /** Null if they are malformed. */
    static @Nullable Contents read(byte[] bytes, boolean full) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        try {
            Beacon beacon = full ? Beacon.read(in) : null;
            if (full && in.hasRemaining() && in.get(in.position()) == SURVEY) {
                return new Contents(beacon, List.of(), Wire.SurveyMessage.parseFrom(in.position(in.position() + 1)));
            }
            List<Entry> entries = new ArrayList<>(2);
            Entry.Payload last = null;
            while (in.hasRemaining()) {
                Entry entry = readEntry(in, last);
                last = entry instanceof Entry.Data data ? data.payload() : last;
                entries.add(entry);
            }
            return new Contents(beacon, entries, null);
        } catch (BufferUnderflowException | IllegalArgumentException | InvalidProtocolBufferException e) {
            return null;
        }
    }

    /** Those of a survey's packet. */
    static byte[] of(Beacon beacon, Wire.SurveyMessage survey) {
        ByteBuffer out = ByteBuffer.allocate(Beacon.MAX_BYTES + 1 + survey.getSerializedSize());
        beacon.write(out);
        out.put(SURVEY).put(survey.toByteArray());
        return Arrays.copyOf(out.array(), out.position());
    }

    private static Entry readEntry(ByteBuffer in, Entry.@Nullable Payload last) {
        int peer = (int) Varints.read(in, NodeKeys.MAX_ADDRESS);
        int control = in.get() & 0xff;
        int kind = control & KIND_MASK;
        int number = control / Entry.SEQUENCES;
        boolean prompt = (control & PROMPT) != 0;
        if (kind == ACK) {
            return new Entry.Ack(peer, number, prompt);
        }
        if (kind == SAME && last != null) {
            return new Entry.Data(peer, Entry.NO_ACK, prompt, number, last);
        }
        if (kind == HELLO && number < STAGES.size()) {
            Entry.Stage stage = STAGES.get(number);
            long own = stage == Entry.Stage.CONFIRM ? 0 : in.getLong();
            return new Entry.Hello(peer, stage, own, stage == Entry.Stage.CALL ? 0 : in.getLong());
        }
        if (kind >= SAME) {
            throw new IllegalArgumentException("an entry is of no known kind");
        }
        Lane lane = LANES.get(kind - 1);
        int sizes = in.get() & 0xff;
        int length = sizes % Entry.SEQUENCES;
        length += length == LONG_LENGTH ? (int) Varints.read(in, in.remaining()) : 0;
        long age = lane == Lane.MESSAGES ? AGE_UNIT * Varints.read(in, MAX_AGE) : 0;
        byte[] data = new byte[length];
        in.get(data);
        return new Entry.Data(
                peer, number, prompt, sizes / Entry.SEQUENCES, new Entry.Payload(lane, ByteString.copyFrom(data), age));
    }

    /** Puts entries together, for as long as they fit. */
    static final class Writer {
        private final ByteBuffer out;
        private Entry.@Nullable Payload last;

        /** Room is kept for these entries, which are added last. */
        private int reserved;

        Writer(int room, @Nullable Beacon beacon) {
            out = ByteBuffer.allocate(room);
            if (beacon != null) {
                beacon.write(out);
            }
        }

        /** Keeps room for an acknowledgement, unless those would take over a quarter of the packet. */
        void reserveAck(int peer) {
            reserved = Math.min(out.capacity() / 4, reserved + Varints.size(peer) + 1);
        }

        /** Gives up the room that was kept. */
        void releaseRoom() {
            reserved = 0;
        }

        /** Whether the last segment had these bytes, so that another needs none, and has no acknowledgement. */
        boolean repeats(Entry.Payload payload) {
            return payload.equals(last);
        }

        /** Returns false, with nothing added, if it does not fit. */
        boolean add(Entry entry) {
            int start = out.position();
            // A first entry always fits, or a long segment could wait for ever.
            out.limit(last == null ? out.capacity() : Math.max(start, out.capacity() - reserved));
            try {
                write(entry);
                return true;
            } catch (BufferOverflowException full) {
                out.position(start);
                return false;
            }
        }

        byte[] toBytes() {
            return Arrays.copyOf(out.array(), out.position());
        }

        private void write(Entry entry) {
            Varints.write(out, entry.peer());
            if (entry instanceof Entry.Ack ack) {
                control(ack.ack(), ack.prompt(), ACK);
            } else if (entry instanceof Entry.Hello hello) {
                control(STAGES.indexOf(hello.stage()), false, HELLO);
                if (hello.stage() != Entry.Stage.CONFIRM) {
                    out.putLong(hello.own());
                }
                if (hello.stage() != Entry.Stage.CALL) {
                    out.putLong(hello.echo());
                }
            } else if (entry instanceof Entry.Data data) {
                write(data);
            }
        }

        private void write(Entry.Data data) {
            Entry.Payload payload = data.payload();
            if (data.ack() == Entry.NO_ACK) {
                control(data.sequence(), data.prompt(), SAME);
                return;
            }
            int length = payload.bytes().size();
            control(data.ack(), data.prompt(), 1 + LANES.indexOf(payload.lane()));
            out.put((byte) (data.sequence() * Entry.SEQUENCES + Math.min(LONG_LENGTH, length)));
            if (length >= LONG_LENGTH) {
                Varints.write(out, length - LONG_LENGTH);
            }
            if (payload.lane() == Lane.MESSAGES) {
                Varints.write(out, Math.min(MAX_AGE, payload.age() / AGE_UNIT));
            }
            out.put(payload.bytes().toByteArray());
            last = payload;
        }

        private void control(int number, boolean prompt, int kind) {
            out.put((byte) (number * Entry.SEQUENCES + (prompt ? PROMPT : 0) + kind));
        }
    }
}
