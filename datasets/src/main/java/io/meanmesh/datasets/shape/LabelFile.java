package io.meanmesh.datasets.shape;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The times as a file wrote them. All but the latest are kept in a temporary file, so that memory stays flat. */
@SuppressWarnings("ByteBufferBackingArray") // All buffers here are allocated whole.
final class LabelFile implements AutoCloseable {
    private static final int PAGE_BYTES = 1 << 14;

    /** So many pages are held before the first is written, which spares a small input the file. */
    private static final int HELD_PAGES = 64;

    private final SpillFile file = new SpillFile();
    private final List<ByteBuffer> held = new ArrayList<>();
    private long writtenPages;
    private final ByteBuffer cached = ByteBuffer.allocate(PAGE_BYTES);
    private long cachedPage = -1;

    /** Returns where it is. */
    long add(String label) {
        byte[] bytes =
                label.substring(0, Math.min(label.length(), PAGE_BYTES / 4)).getBytes(StandardCharsets.UTF_8);
        if (held.isEmpty() || held.get(held.size() - 1).remaining() < Short.BYTES + bytes.length) {
            if (held.size() == HELD_PAGES) {
                held.forEach(page -> file.append(page.array(), PAGE_BYTES));
                writtenPages += held.size();
                held.clear();
            }
            held.add(ByteBuffer.allocate(PAGE_BYTES));
        }
        ByteBuffer page = held.get(held.size() - 1);
        long place = (writtenPages + held.size() - 1) * PAGE_BYTES + page.position();
        page.putShort((short) bytes.length).put(bytes);
        return place;
    }

    String get(long place) {
        long number = place / PAGE_BYTES;
        if (number < writtenPages && number != cachedPage) {
            file.read(number * PAGE_BYTES, cached.array(), PAGE_BYTES);
            cachedPage = number;
        }
        ByteBuffer page = number < writtenPages ? cached : held.get((int) (number - writtenPages));
        int at = (int) (place % PAGE_BYTES);
        byte[] bytes = new byte[page.getShort(at)];
        page.get(at + Short.BYTES, bytes);
        return new String(bytes, StandardCharsets.UTF_8);
    }

    @Override
    public void close() {
        file.close();
    }
}
