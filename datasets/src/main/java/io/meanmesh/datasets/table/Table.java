package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table in a text file or a workbook: its header, a sample of its data, and any number of passes over all of it. */
public final class Table implements AutoCloseable {
    private static final double LARGEST = 1e100;
    private static final int LONGEST_QUOTE = 40;

    private final TextFile file;
    private final Separator separator;
    private final @Nullable Row header;
    private final int firstLine;
    private final int width;
    private final boolean aligned;
    private final List<Row> sample;
    private final List<Kind> kinds;
    private final Numbers numbers;

    /** Opens a file, or standard input for the path {@code -}. */
    public static Table open(Path path, SheetChoice sheet) {
        TextFile file = new TextFile(path, sheet);
        try {
            return new Table(file);
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    /** All the rows of a small file, title and header included, for a table whose cells are all names. */
    public static List<Row> allRows(Path path, SheetChoice sheet) {
        try (TextFile file = new TextFile(path, sheet)) {
            Separator separator = SeparatorDetector.detect(file);
            List<Row> rows = new ArrayList<>();
            try (Lines lines = new Lines(file, separator)) {
                for (Row row = lines.next(); row != null; row = lines.next()) {
                    rows.add(separator == Separator.SPACES ? row.withoutEmptyCells() : row);
                }
            }
            return rows;
        }
    }

    private Table(TextFile file) {
        this.file = file;
        separator = SeparatorDetector.detect(file);
        List<Row> first;
        Preamble.Found found;
        try (Lines lines = new Lines(file, separator)) {
            first = lines.sample();
            if (first.isEmpty()) {
                throw new BadInputException(file.name() + " is empty.");
            }
            found = new Preamble(file.name(), first, separator).find(lines.openingComment());
        }
        List<Row> body = found.body();
        if (body.isEmpty()) {
            throw new BadInputException(file.name() + " has no rows of numbers.");
        }
        header = found.header();
        firstLine = body.get(0).line();
        int widest = body.stream().mapToInt(Row::extent).max().orElseThrow();
        width = header != null
                ? header.extent()
                : Math.min(widest, Preamble.usual(body, row -> row.cells().size()));
        List<Row> data = first.stream().filter(row -> row.line() >= firstLine).toList();
        aligned = separator == Separator.SPACES
                && data.stream().anyMatch(row -> row.filled() == width && row.extent() > width);
        if (separator == Separator.SPACES && header != null && widest < width) {
            throw error(
                    header,
                    "the header has " + width + " names, but the rows have " + widest
                            + " cells. Quote names that hold spaces.");
        }
        sample = data.stream()
                .filter(row -> !repeatsHeader(row))
                .map(this::checked)
                .toList();
        kinds = IntStream.range(0, width)
                .mapToObj(i -> sample.stream().allMatch(row -> Stamp.isDigitsOfDate(row.cell(i)))
                        ? Kind.TIME
                        : Kind.ofColumn(sample, i))
                .toList();
        numbers = new Numbers(sample, separator);
    }

    /** Files that were joined end to end have their header more than once. */
    private boolean repeatsHeader(Row row) {
        return header != null
                && (separator == Separator.SPACES
                        ? row.withoutEmptyCells()
                                .cells()
                                .equals(header.withoutEmptyCells().cells())
                        : row.cells().equals(header.cells()));
    }

    private Row checked(Row written) {
        Row row = separator == Separator.SPACES ? placed(written) : written;
        if (row.extent() > width) {
            throw error(
                    row,
                    "this row has " + row.extent() + " cells, but the "
                            + (header == null ? "others have " : "header has ") + width
                            + ". Quote cells that hold the separator, such as decimal commas.");
        }
        String last = row.cell(row.extent() - 1);
        if (last.indexOf('\n') >= 0
                && last.chars().filter(c -> c == separator.symbol).count() >= width - 1
                && last.lines().skip(1).anyMatch(this::startsWithValue)) {
            throw error(row, "a \" opens here and swallows the rows below. Close or remove it.");
        }
        return row;
    }

    private boolean startsWithValue(String line) {
        int end = line.indexOf(separator.symbol);
        return Kind.of(end < 0 ? line : line.substring(0, end)) != Kind.TEXT;
    }

    /** Single spaces keep an empty cell's place, as commas do. Padding does not. */
    private Row placed(Row written) {
        Row row = written.withoutEmptyCells();
        if (row.extent() >= width) {
            return row;
        }
        if (!aligned && written.extent() <= width) {
            return written;
        }
        if (row.cells().stream().anyMatch(Numbers::isNumber) && row.extent() > 1) {
            throw error(
                    row,
                    "this row has " + row.extent() + " of " + width
                            + " cells, and spaces do not show which are missing. Write NaN in the gaps.");
        }
        return row;
    }

    /** Whether the file is not Unicode, so that its code page had to be guessed. */
    public boolean isCodePageGuessed() {
        return file.isCodePageGuessed();
    }

    public int width() {
        return width;
    }

    /** The row that names the columns, if there is one. */
    public @Nullable Row header() {
        return header;
    }

    /** A column's name; empty where it has none. Columns count from 0. */
    public String name(int column) {
        return header == null ? "" : header.cell(column);
    }

    /** What a column holds in the sample. */
    public Kind kind(int column) {
        return kinds.get(column);
    }

    /** The first rows of data: a few hundred, or fewer if they are long. */
    public List<Row> sample() {
        return sample;
    }

    /** Starts a pass over all the rows of data. */
    public Pass pass() {
        return new Pass();
    }

    /** The number in a cell; NaN where the cell is empty or says that the value is missing. */
    public double number(Row row, int column) {
        String cell = row.cell(column);
        double value = Numbers.parse(cell);
        if (Double.isNaN(value) && !Kind.isMissing(cell)) {
            throw error(row, column, "is not a number.");
        }
        if (Math.abs(value) > LARGEST) {
            throw error(row, column, "is beyond ±1e100. Correct it, or leave the cell empty.");
        }
        if (numbers.isAmbiguous(cell)) {
            throw error(
                    row,
                    column,
                    "may have a decimal mark or a thousands separator."
                            + " Save the file with decimal points and without thousands separators.");
        }
        return value;
    }

    /** The node's name in a row that describes one node. Refuses an empty name, and a row of totals. */
    public String nodeName(Row row, int column) {
        String name = Names.normalize(row.cell(column));
        if (name.isEmpty()) {
            throw error(row, "the node has no name.");
        }
        if (Heading.of(name) == Heading.AGGREGATE) {
            throw error(row, column, "seems to sum up the other rows. Remove the row, or rename the node.");
        }
        return name;
    }

    /** A column as messages name it. */
    public String describe(int column) {
        return name(column).isEmpty() ? "column " + (column + 1) : "column " + quote(name(column));
    }

    public BadInputException error(String problem) {
        return new BadInputException(file.name() + ": " + problem);
    }

    public BadInputException error(Row row, String problem) {
        return error(row.line(), problem);
    }

    public BadInputException error(int line, String problem) {
        return new BadInputException(file.name() + ", line " + line + ": " + problem);
    }

    /** An error about one cell: the problem continues a sentence that starts with the cell's text. */
    public BadInputException error(Row row, int column, String problem) {
        return new BadInputException(file.name() + ", line " + row.line() + ", " + describe(column) + ": "
                + quote(row.cell(column)) + " " + problem);
    }

    private static String quote(String cell) {
        return '"'
                + Names.normalize(cell.length() > LONGEST_QUOTE ? cell.substring(0, LONGEST_QUOTE) + "…" : cell)
                + '"';
    }

    @Override
    public void close() {
        file.close();
    }

    /** The rows of data, one at a time. */
    public final class Pass implements AutoCloseable {
        private final Lines lines = new Lines(file, separator);

        private Pass() {}

        /** The next row, or null at the end. */
        public @Nullable Row next() {
            Row row = lines.next();
            while (row != null && (row.line() < firstLine || repeatsHeader(row))) {
                row = lines.next();
            }
            return row == null ? null : checked(row);
        }

        @Override
        public void close() {
            lines.close();
        }
    }
}
