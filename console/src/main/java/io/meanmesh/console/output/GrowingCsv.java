package io.meanmesh.console.output;

import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A CSV file that grows by whole rows, across restarts, and that someone may move away or empty at any time. */
public final class GrowingCsv {
    /** More than the longest row. */
    private static final int TAIL_BYTES = 4096;

    private final Disk disk;
    private final String name;
    private final String header;

    /** The file's size without what a failed write may have left; the largest long if it has left nothing. */
    private long wholeSize = Long.MAX_VALUE;

    public GrowingCsv(Disk disk, String name, List<String> columns) {
        this.disk = disk;
        this.name = name;
        header = String.join(",", columns) + "\n";
    }

    /** Returns the last whole line; empty if there is none. The next append cuts off what a crash has left after it. */
    public String resume() throws IOException {
        long size = disk.size(name);
        if (size == 0) {
            return "";
        }
        long start = Math.max(0, size - TAIL_BYTES);
        String tail = new String(disk.read(name, start, TAIL_BYTES), StandardCharsets.ISO_8859_1);
        int end = tail.lastIndexOf('\n') + 1;
        wholeSize = start + end;
        return tail.substring(tail.lastIndexOf('\n', end - 2) + 1, end).strip();
    }

    /** Adds all of the rows or none. A file that is empty gets its header first. */
    public void append(String rows) throws IOException {
        cutTornRow();
        long size = disk.size(name);
        String text = size == 0 ? header + rows : rows;
        if (text.isEmpty()) {
            return;
        }
        try {
            disk.append(name, text.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            wholeSize = size;
            try {
                cutTornRow();
            } catch (IOException untilTheNextAppend) {
                e.addSuppressed(untilTheNextAppend);
            }
            throw e;
        }
    }

    private void cutTornRow() throws IOException {
        if (wholeSize != Long.MAX_VALUE && disk.size(name) > wholeSize) {
            disk.truncate(name, wholeSize);
        }
        wholeSize = Long.MAX_VALUE;
    }
}
