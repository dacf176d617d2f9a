package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.belief.SmallCorrections;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lets several quantities share one direction of a link: it packs their frames into fewer, which say whose each is.
 * Both ends hold one of these. One quantity alone needs no packing. docs/reference/wire-protocol.md has the layout.
 */
public final class FramePacker {
    // First bytes. Those of frames that hold corrections are ones that {@link CorrectionFormat#isCorrection} accepts.
    private static final int OTHERS = 5;
    private static final int SINGLE = 0x10;
    private static final int MASKED = 0x40;
    private static final int SHORTS = 0x80;

    /** With more quantities than this, each correction goes alone, and another frame's index takes a byte more. */
    private static final int FEW = 16;

    private static final int MASK_BITS = 6;
    private static final int LONG_ITEM = 15;
    private static final int GAP_ORDER = 2;
    private static final int COMPACT_GAP_ORDER = 4;

    /** Frames up to this long are packed together. A longer one's own length byte hardly counts. */
    private static final int MAX_PACKED_BYTES = 255;

    /** For each number of quantities, the one-byte frames: the likeliest pairs of a gap and the size of an index. */
    private static final List<List<ShortCode>> TABLES = tables(index -> index * index);

    /** The same where indices have hints, so that three in a row are one size of change. */
    private static final List<List<ShortCode>> HINTED_TABLES = tables(index -> index <= 3 ? 1 + index / 2 : 2 * index);

    private final List<SmallCorrections> formats;
    private final int quantities;
    private final boolean joins;
    private final boolean compact;
    private final List<ShortCode> table;

    /** For each quantity, the block of its last correction. */
    private final long[] blocks;

    /** The block of the latest correction of any. */
    private long linkBlock;

    private record ShortCode(long gap, int magnitude) {}

    /** @param fields null unless it is a small correction */
    private record Item(Part part, SmallCorrections.@Nullable Fields fields) {
        int quantity() {
            return part.quantity();
        }
    }

    /** One quantity's own frame. */
    public record Part(int quantity, byte[] frame) {}

    /**
     * @param beliefs for each quantity
     * @param joins whether corrections may share a frame. Without that, each grows by a byte at most.
     */
    public FramePacker(List<BeliefSettings> beliefs, boolean joins) {
        formats = beliefs.stream().map(SmallCorrections::new).toList();
        quantities = formats.size();
        this.joins = joins;
        compact = beliefs.get(0).compact();
        table = (beliefs.get(0).hasHints() ? HINTED_TABLES : TABLES).get(Math.min(FEW, quantities));
        blocks = new long[quantities];
    }

    /** @param rarity of each size of an index */
    private static List<List<ShortCode>> tables(IntUnaryOperator rarity) {
        return IntStream.rangeClosed(0, FEW)
                .mapToObj(quantities -> table(quantities, rarity))
                .toList();
    }

    private static List<ShortCode> table(int quantities, IntUnaryOperator rarity) {
        int size = SHORTS / Math.max(2, quantities);
        return IntStream.range(0, size * Byte.SIZE)
                .mapToObj(i -> new ShortCode(i % size, 1 + i / size))
                // A second correction in one block is as rare as one after four.
                .sorted(Comparator.comparingLong(
                        code -> (code.gap() == 0 ? 4 : code.gap()) * rarity.applyAsInt(code.magnitude())))
                .limit(size)
                .toList();
    }

    /** Empties a queue of frames for each quantity. Each quantity's keep their order. */
    public List<byte[]> pack(List<Deque<byte[]>> queues) {
        List<byte[]> packed = new ArrayList<>();
        if (quantities == 1) {
            packed.addAll(queues.get(0));
            queues.get(0).clear();
        }
        while (queues.stream().anyMatch(queue -> !queue.isEmpty())) {
            List<Part> corrections = new ArrayList<>();
            List<Part> others = new ArrayList<>();
            for (int quantity = 0; quantity < quantities; quantity++) {
                Deque<byte[]> queue = queues.get(quantity);
                if (!queue.isEmpty()) {
                    (CorrectionFormat.isCorrection(queue.element()) ? corrections : others)
                            .add(new Part(quantity, queue.remove()));
                }
            }
            packCorrections(corrections, packed);
            if (!others.isEmpty()) {
                packed.add(packOthers(others));
            }
        }
        return packed;
    }

    /** Throws {@link MalformedCodeException}. */
    public List<Part> unpack(byte[] frame) {
        if (quantities == 1) {
            return List.of(new Part(0, frame));
        }
        int first = frame[0] & 0xff;
        try {
            if (quantities > FEW && first != OTHERS) {
                return List.of(whole(
                        Objects.checkIndex(first - SINGLE, quantities),
                        take(ByteBuffer.wrap(frame, 1, frame.length - 1), frame.length - 1)));
            }
            if (frame.length == 1) {
                ShortCode code = table.get(first / 2 / quantities);
                linkBlock += code.gap();
                return List.of(
                        shortPart(first / 2 % quantities, 0, first % 2 == 0 ? code.magnitude() : -code.magnitude()));
            }
            if (first >= SHORTS) {
                return unpackShorts(frame);
            }
            ByteBuffer in = ByteBuffer.wrap(frame, 1, frame.length - 1);
            return first == OTHERS
                    ? unpackOthers(in)
                    : unpackWhole(
                            first >= MASKED ? first - MASKED : 1 << Objects.checkIndex(first - SINGLE, quantities), in);
        } catch (IndexOutOfBoundsException | BufferUnderflowException e) {
            throw new MalformedCodeException("a packed frame is cut short, or names no quantity");
        }
    }

    private void packCorrections(List<Part> parts, List<byte[]> packed) {
        List<Item> items = new ArrayList<>();
        for (Part part : parts) {
            blocks[part.quantity()] += formats.get(part.quantity()).gap(part.frame());
            items.add(new Item(part, formats.get(part.quantity()).read(part.frame())));
        }
        if (quantities > FEW) {
            parts.forEach(part -> packed.add(packWhole(SINGLE + part.quantity(), List.of(part))));
        } else if (joins
                && items.size() > 1
                && items.stream()
                        .allMatch(item -> isShort(item)
                                && blocks[item.quantity()]
                                        == blocks[items.get(0).quantity()])) {
            packTogether(items, packed);
        } else if (joins
                && parts.size() > 1
                && quantities <= MASK_BITS
                && parts.stream().allMatch(part -> part.frame().length <= MAX_PACKED_BYTES)) {
            packed.add(packWhole(
                    MASKED
                            + parts.stream()
                                    .mapToInt(part -> 1 << part.quantity())
                                    .sum(),
                    parts));
        } else {
            items.forEach(item -> packed.add(packAlone(item)));
        }
    }

    private boolean isShort(Item item) {
        long gap = blocks[item.quantity()] - linkBlock;
        return item.fields() != null && gap >= 0 && gap <= Short.MAX_VALUE;
    }

    /** A joint frame of over two bytes needs a length, so a byte for each may be less. */
    private void packTogether(List<Item> items, List<byte[]> packed) {
        long before = linkBlock;
        byte[] joint = packShorts(items);
        if (compact
                && joint.length > 2
                && joint.length >= items.size()
                && code(items.get(0), linkBlock - before) >= 0
                && items.stream().skip(1).allMatch(item -> code(item, 0) >= 0)) {
            linkBlock = before;
            items.forEach(item -> packed.add(packAlone(item)));
        } else {
            packed.add(joint);
        }
    }

    /** Its place in the table; −1 if it has none. */
    private int code(Item item, long gap) {
        SmallCorrections.Fields fields = item.fields();
        return fields == null || fields.exponentChange() != 0
                ? -1
                : table.indexOf(new ShortCode(gap, Math.abs(fields.index())));
    }

    private byte[] packAlone(Item item) {
        int code = code(item, blocks[item.quantity()] - linkBlock);
        if (code < 0) {
            return compact && isShort(item)
                    ? packShorts(List.of(item))
                    : packWhole(SINGLE + item.quantity(), List.of(item.part()));
        }
        linkBlock = blocks[item.quantity()];
        int sign = Objects.requireNonNull(item.fields()).index() < 0 ? 1 : 0;
        return new byte[] {(byte) (2 * (code * quantities + item.quantity()) + sign)};
    }

    private byte[] packShorts(List<Item> items) {
        int[] indices = new int[quantities];
        int[] changes = new int[quantities];
        for (Item item : items) {
            SmallCorrections.Fields fields = Objects.requireNonNull(item.fields());
            indices[item.quantity()] = fields.index();
            changes[item.quantity()] = fields.exponentChange();
        }
        RangeEncoder out = new RangeEncoder();
        codeShorts(out, (int) (blocks[items.get(0).quantity()] - linkBlock), indices, changes);
        byte[] frame = out.finish();
        return frame.length > 1 ? frame : Arrays.copyOf(frame, 2);
    }

    private List<Part> unpackShorts(byte[] frame) {
        int[] indices = new int[quantities];
        int[] changes = new int[quantities];
        codeShorts(new RangeDecoder(frame), 0, indices, changes);
        return IntStream.range(0, quantities)
                .filter(quantity -> indices[quantity] != 0)
                .mapToObj(quantity -> shortPart(quantity, changes[quantity], indices[quantity]))
                .toList();
    }

    /**
     * Writes or reads a gap, and an index for each quantity; 0 where it has no correction. The changes of their
     * exponents come last, as a frame's last zeros are not sent.
     */
    private void codeShorts(RangeCoder coder, int gap, int[] indices, int[] changes) {
        coder.flag(true);
        if (compact) {
            // With these first bits, a frame of two bytes needs no length.
            coder.flag(true);
            coder.flag(false);
        }
        linkBlock += coder.count(gap, compact ? COMPACT_GAP_ORDER : GAP_ORDER);
        Arrays.setAll(indices, quantity -> coder.signedCount(indices[quantity], 0));
        Arrays.setAll(
                changes,
                quantity -> formats.get(quantity).takesLonger() && indices[quantity] != 0
                        ? coder.signedCount(changes[quantity], 0)
                        : 0);
    }

    private Part shortPart(int quantity, int exponentChange, int index) {
        byte[] frame = formats.get(quantity)
                .write(linkBlock - blocks[quantity], new SmallCorrections.Fields(exponentChange, index));
        blocks[quantity] = linkBlock;
        return new Part(quantity, frame);
    }

    private byte[] packWhole(int first, List<Part> parts) {
        ByteBuffer out = bufferFor(parts);
        out.put((byte) first);
        for (int i = 0; i < parts.size(); i++) {
            if (i + 1 < parts.size()) {
                out.put((byte) parts.get(i).frame().length);
            }
            out.put(parts.get(i).frame());
            linkBlock = Math.max(linkBlock, blocks[parts.get(i).quantity()]);
        }
        return take(out.flip(), out.remaining());
    }

    private List<Part> unpackWhole(int mask, ByteBuffer in) {
        List<Part> parts = new ArrayList<>();
        for (int rest = mask; rest != 0; rest &= rest - 1) {
            int quantity = Integer.numberOfTrailingZeros(rest);
            parts.add(whole(quantity, take(in, Integer.bitCount(rest) == 1 ? in.remaining() : in.get() & 0xff)));
        }
        return parts;
    }

    private Part whole(int quantity, byte[] frame) {
        if (!CorrectionFormat.isCorrection(frame)) {
            throw new MalformedCodeException("a packed frame holds something that is not a correction");
        }
        blocks[quantity] += formats.get(quantity).gap(frame);
        formats.get(quantity).read(frame);
        linkBlock = Math.max(linkBlock, blocks[quantity]);
        return new Part(quantity, frame);
    }

    private byte[] packOthers(List<Part> parts) {
        ByteBuffer out = bufferFor(parts);
        out.put((byte) OTHERS);
        for (Part part : parts) {
            int length = part.frame().length;
            out.put((byte) (part.quantity() << 4 | Math.min(LONG_ITEM, length)));
            if (quantities > FEW) {
                out.put((byte) (part.quantity() / FEW));
            }
            for (int rest = length - LONG_ITEM; rest >= 0; rest -= MAX_PACKED_BYTES) {
                out.put((byte) Math.min(MAX_PACKED_BYTES, rest));
            }
            out.put(part.frame());
        }
        return take(out.flip(), out.remaining());
    }

    private List<Part> unpackOthers(ByteBuffer in) {
        List<Part> parts = new ArrayList<>();
        while (in.hasRemaining()) {
            int header = in.get() & 0xff;
            int quantity = (header >> 4) + (quantities > FEW ? FEW * (in.get() & 0xff) : 0);
            int length = header & LONG_ITEM;
            for (int more = length == LONG_ITEM ? MAX_PACKED_BYTES : 0; more == MAX_PACKED_BYTES; length += more) {
                more = in.get() & 0xff;
            }
            parts.add(new Part(Objects.checkIndex(quantity, quantities), take(in, length)));
        }
        return parts;
    }

    private static byte[] take(ByteBuffer in, int length) {
        Objects.checkIndex(length, in.remaining() + 1);
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    /** Large enough for these frames with their lengths. */
    private static ByteBuffer bufferFor(List<Part> parts) {
        return ByteBuffer.allocate(1
                + parts.stream()
                        .mapToInt(part -> 3 + part.frame().length + part.frame().length / MAX_PACKED_BYTES)
                        .sum());
    }
}
