package io.meanmesh.console.output;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** An output file, usually CSV. It is written under a temporary name, and replaces an older file only on commit. */
public final class OutputFile implements AutoCloseable {
    /** Text that a spreadsheet would run as a formula: it starts with a trigger character, and is not a number. */
    private static final Pattern FORMULA =
            Pattern.compile("(?![-+]?[\\d.]+([eE][-+]?\\d+)?$)[-=+@\t\r].*", Pattern.DOTALL);

    private final Path file;

    /** Where the output goes until the commit. It equals {@code file} for a pipe, a device or a link. */
    private final Path temporary;

    private final Writer writer;
    private final CsvWriter csv;
    private boolean committed;

    public OutputFile(Path file, List<String> header) {
        this(file);
        row(header.stream().map(OutputFile::text).toList());
    }

    public OutputFile(Path file) {
        this.file = file;
        temporary = temporaryFor(file);
        try {
            writer = Files.newBufferedWriter(temporary);
            csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(writer);
        } catch (IOException e) {
            throw new BadInputException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }

    /** A pipe, a device or a link is written through, not replaced. */
    private static Path temporaryFor(Path file) {
        if (file.toString().equals("-")) {
            throw new BadInputException("Standard output carries the report, so \"-\" cannot name an output."
                    + " Give a file's name, or /dev/stdout to have both there.");
        }
        if (Files.isDirectory(file)) {
            throw new BadInputException("Cannot write " + file + ": it is a folder.");
        }
        boolean special =
                Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS);
        return special
                ? file
                : file.resolveSibling(
                        file.getFileName() + "." + ProcessHandle.current().pid() + ".part");
    }

    /** Refuses an output that is the same file as an input or as another output. */
    public static void checkDistinct(List<Path> outputs, List<Path> inputs) {
        List<Path> taken = new ArrayList<>(inputs);
        for (Path output : outputs) {
            if (taken.stream().anyMatch(other -> same(output, other))) {
                throw new BadInputException(
                        output + " is named twice, and would be overwritten. Give each output its own file.");
            }
            taken.add(output);
        }
    }

    private static boolean same(Path a, Path b) {
        try {
            return Files.isSameFile(a, b) && (Files.isRegularFile(a) || !Files.exists(a));
        } catch (IOException e) {
            return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
        }
    }

    /** Escapes a cell's text, so that no spreadsheet takes it for a formula. */
    public static String text(String value) {
        return FORMULA.matcher(value).matches() ? "'" + value : value;
    }

    /** In full precision; empty for NaN. */
    public static String number(double value) {
        return Double.isNaN(value) ? "" : Double.toString(value);
    }

    public void row(List<String> cells) {
        write(unused -> csv.writeRecord(cells));
    }

    /** Writes text that is not CSV. */
    public void write(Consumer<Writer> writing) {
        try {
            writing.accept(writer);
        } catch (UncheckedIOException e) {
            throw failure(Objects.requireNonNull(e.getCause()));
        }
    }

    /** Closes the file and gives it its final name. */
    public void commit() {
        try {
            csv.close();
            if (!temporary.equals(file)) {
                Files.move(temporary, file, StandardCopyOption.REPLACE_EXISTING);
            }
            committed = true;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Deletes the temporary file, unless it was committed. */
    @Override
    public void close() {
        if (committed) {
            return;
        }
        try (writer) {
            if (!temporary.equals(file)) {
                Files.deleteIfExists(temporary);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private UncheckedIOException failure(IOException e) {
        return new UncheckedIOException("Cannot write " + file + ": " + FileErrors.describe(e), e);
    }
}
