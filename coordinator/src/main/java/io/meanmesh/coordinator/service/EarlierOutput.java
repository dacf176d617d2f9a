package io.meanmesh.coordinator.service;

import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deals with what is already in the file that a coordinator's {@code --output} names. */
final class EarlierOutput {
    private static final Logger LOG = LoggerFactory.getLogger(EarlierOutput.class);
    private static final int HEAD_BYTES = 4096;
    private static final int COPY_BYTES = 1 << 20;
    private static final Pattern ROW = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z,[-\\d.E]*");
    private static final Pattern WIDE_ROW = Pattern.compile(ROW.pattern() + "(,.*)?");

    private EarlierOutput() {}

    /** Leaves a file that has these columns, or none: an output with others is set aside, and a stranger's refused. */
    static void prepare(Disk disk, Path file, List<String> columns) throws IOException {
        String name = String.valueOf(file.getFileName());
        String header = String.join(",", columns);
        String head = disk.size(name) == 0
                ? ""
                : new String(disk.read(name, 0, HEAD_BYTES + 2 * header.length()), StandardCharsets.UTF_8);
        if (header.startsWith(head)) {
            // Empty, or torn in its header.
            return;
        }
        List<String> lines = head.lines().limit(2).toList();
        String first = lines.get(0);
        if (ROW.matcher(first).matches()) {
            // The first release wrote no header after the file was moved away.
            first = "time,average";
            prepend(disk, name, first);
        }
        if (first.equals(header)) {
            return;
        }
        String second = lines.size() > 1 ? lines.get(1) : "";
        if (!first.matches("time,average(,contributors,filled)?")
                && !(first.startsWith("time,")
                        && (second.isEmpty() || WIDE_ROW.matcher(second).matches()))) {
            throw new IOException("it is not an earlier output of meanmesh. Name another file");
        }
        setAside(disk, file, name);
    }

    private static void prepend(Disk disk, String name, String line) throws IOException {
        String draft = name + ".part";
        disk.delete(draft);
        disk.append(draft, (line + "\n").getBytes(StandardCharsets.UTF_8));
        for (long offset = 0; offset < disk.size(name); offset += COPY_BYTES) {
            disk.append(draft, disk.read(name, offset, COPY_BYTES));
        }
        disk.rename(draft, name);
    }

    private static void setAside(Disk disk, Path file, String name) throws IOException {
        List<String> taken = disk.list();
        int number = 1;
        while (taken.contains("earlier-" + number + "-" + name)) {
            number++;
        }
        String earlier = "earlier-" + number + "-" + name;
        disk.rename(name, earlier);
        LOG.warn("The columns of " + file + " have changed, so its earlier rows are now in "
                + file.resolveSibling(earlier) + ".");
    }
}
