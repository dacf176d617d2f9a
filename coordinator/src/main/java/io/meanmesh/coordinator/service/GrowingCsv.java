package io.meanmesh.coordinator.service;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A CSV file that only grows, across restarts, and that someone may move away or empty at any time. */
final class GrowingCsv {
    private static final Logger LOG = LoggerFactory.getLogger(GrowingCsv.class);
    private static final int TAIL_BYTES = 4096;
    private static final Pattern ROW = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z,[-\\d.E]*");

    private static final Pattern WIDE_ROW = Pattern.compile(ROW.pattern() + "[-\\d.E,]*");

    private final Path file;
    private final String header;

    GrowingCsv(Path file, List<String> columns) {
        this.file = file;
        header = String.join(",", columns);
    }

    /**
     * Cuts off a torn row, and sets aside an earlier output that has other columns.
     *
     * @return the first cell of the last line; empty if there was no file to go on with
     */
    String open() throws IOException {
        String first = hasContent() ? line(0) : header;
        if (ROW.matcher(first).matches()) {
            // The first release wrote no header after the file was moved away.
            first = "time,average";
            prepend(first);
        }
        if (!first.equals(header)) {
            setAside(first);
        }
        String last = hasContent() ? repairTail() : "";
        append("");
        return last;
    }

    void append(String rows) throws IOException {
        boolean isNew = !Files.exists(file) || (Files.isRegularFile(file) ? Files.size(file) == 0 : rows.isEmpty());
        Files.writeString(
                file, isNew ? header + "\n" + rows : rows, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    private boolean hasContent() throws IOException {
        return Files.isRegularFile(file) && Files.size(file) > 0;
    }

    private String line(int index) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(TAIL_BYTES), StandardCharsets.UTF_8)
                    .lines()
                    .skip(index)
                    .findFirst()
                    .orElse("");
        }
    }

    private void prepend(String line) throws IOException {
        Path real = file.toRealPath();
        Path draft = real.resolveSibling(real.getFileName() + ".part");
        try (OutputStream out = Files.newOutputStream(draft)) {
            out.write((line + "\n").getBytes(StandardCharsets.UTF_8));
            Files.copy(real, out);
        }
        Files.move(draft, real, StandardCopyOption.ATOMIC_MOVE);
    }

    private void setAside(String otherHeader) throws IOException {
        if (!otherHeader.matches("time,average(,contributors,filled)?")
                && !(otherHeader.startsWith("time,")
                        && (line(1).isEmpty() || WIDE_ROW.matcher(line(1)).matches()))) {
            throw new IOException("it is not an earlier output of meanmesh. Name another file");
        }
        int number = 1;
        while (Files.exists(earlier(number))) {
            number++;
        }
        Files.move(file, earlier(number));
        LOG.warn("The columns of " + file + " have changed, so its earlier rows are now in " + earlier(number) + ".");
    }

    private Path earlier(int number) {
        return file.resolveSibling("earlier-" + number + "-" + file.getFileName());
    }

    private String repairTail() throws IOException {
        try (RandomAccessFile csv = new RandomAccessFile(file.toFile(), "rw")) {
            byte[] bytes = new byte[(int) Math.min(TAIL_BYTES, csv.length())];
            csv.seek(csv.length() - bytes.length);
            csv.readFully(bytes);
            String tail = new String(bytes, StandardCharsets.ISO_8859_1);
            int end = tail.lastIndexOf('\n') + 1;
            csv.setLength(csv.length() - (bytes.length - end));
            return tail.substring(tail.lastIndexOf('\n', end - 2) + 1, end).replaceFirst("(?s),.*", "");
        }
    }
}
