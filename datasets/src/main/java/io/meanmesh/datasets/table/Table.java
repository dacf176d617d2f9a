package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Units;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table in a text file or a workbook. Opening it detects the separator, the header and what each column holds, from a
 * sample of the first rows. All its rows can then be read any number of times.
 */
public final class Table implements AutoCloseable {
    /** Far beyond any real reading, and small enough that sums of squares cannot overflow. */
    private static final double MAX_MAGNITUDE = 1e100;
    /** A reading may look like 20260314 by chance, but not in so many rows. The other rows are then reported. */
    private static final double COMPACT_DATE_SHARE = 0.8;

    /** Keeps a message that quotes a cell to about one line. */
    private static final int MAX_QUOTED_CHARS = 40;

    private final TextFile file;
    private final Separator separator;
    private final @Nullable Row header;
    private final @Nullable Row units;
    private final TableOptions options;
    private final DataRows.Layout layout;
    private final RowFilter filter;

    /** Empty until the sample has shown them. */
    private int[] dottedTimes = {};

    private int closingLine;

    private final int width;
    /** Whether runs of spaces align the columns, so that they do not mark empty cells. */
    private final boolean padded;

    private final List<Row> sample;
    private final List<CellKind> kinds;
    private final NumberParser numbers;

    /** Opens a file, or standard input for the path {@code -}. */
    public static Table open(Path path, SheetChoice sheet) {
        try {
            return open(path, TableOptions.of(sheet));
        } catch (NoReadingsException e) {
            throw e.asError();
        }
    }

    /** The same with more options. Throws {@link NoReadingsException} if no row is left. */
    public static Table open(Path path, TableOptions options) {
        TextFile file = new TextFile(path, options.sheet());
        try {
            return new Table(file, options);
        } catch (BadInputException e) {
            try (file) {
                throw unlessProse(file, e);
            }
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    /** The error; or a {@link NoReadingsException} if the first rows are mostly sentences, as in a program's log. */
    public RuntimeException unlessProse(BadInputException error) {
        return unlessProse(file, error);
    }

    private static RuntimeException unlessProse(TextFile file, BadInputException error) {
        return isProse(file)
                ? new NoReadingsException(
                        file.name() + " is mostly words, and seems to be no table. " + error.getMessage())
                : error;
    }

    private static boolean isProse(TextFile file) {
        Separator separator = SeparatorDetector.detect(file);
        try (RowReader reader = new RowReader(file, separator, TableOptions.of(SheetChoice.READINGS))) {
            List<Row> rows = reader.sample();
            Predicate<String> isWord = cell -> CellKind.of(cell) == CellKind.TEXT
                    && StatedUnits.inCell(cell).isEmpty();
            // Spaces part a sentence's numbers from its words. Other separators leave them in one cell.
            Predicate<Row> isSentence = separator == Separator.SPACES
                    ? row -> 2 * row.cells().stream().filter(isWord).count() > row.filled()
                    : row -> row.cells().stream().noneMatch(NumberParser::isNumber)
                            && row.cells().stream().anyMatch(cell -> cell.contains(" ") && isWord.test(cell));
            return !file.isConverted() && 2 * rows.stream().filter(isSentence).count() > rows.size();
        }
    }

    /** All the rows of a small file, title and header included, for a table whose cells are all names. */
    public static List<Row> allRows(Path path, SheetChoice sheet) {
        try (TextFile file = new TextFile(path, sheet)) {
            Separator separator = SeparatorDetector.detect(file);
            List<Row> rows = new ArrayList<>();
            try (RowReader reader = new RowReader(file, separator, TableOptions.of(sheet))) {
                for (Row row = reader.next(); row != null; row = reader.next()) {
                    rows.add(separator == Separator.SPACES ? row.withoutEmptyCells() : row);
                }
            }
            return rows;
        }
    }

    private Table(TextFile file, TableOptions options) {
        this.file = file;
        this.options = options;
        separator = SeparatorDetector.detect(file);
        List<Row> firstRows;
        HeaderDetector detector;
        HeaderDetector.Result detected;
        try (RowReader reader = new RowReader(file, separator, options)) {
            firstRows = reader.sample();
            if (firstRows.isEmpty()) {
                throw new NoReadingsException(file.name() + " is empty.");
            }
            detector = new HeaderDetector(file.name(), firstRows, separator);
            detected = file.isKeyed()
                    ? new HeaderDetector.Result(firstRows.get(0), firstRows.subList(1, firstRows.size()))
                    : options.headerRow() != null
                            ? detector.at(options.headerRow())
                            : detector.detect(reader.leadingComments());
        }
        List<Row> body = detected.body();
        if (body.isEmpty()) {
            throw new NoReadingsException(file.name() + " has no rows of numbers.");
        }
        header = detected.header();
        units = detected.units();
        int firstLine = body.get(0).line();
        layout = new DataRows.Layout(
                header,
                Stream.concat(firstRows.stream().filter(row -> row.line() < firstLine), Stream.ofNullable(header))
                        .toList(),
                firstLine,
                detector.kinds());
        int widest = body.stream().mapToInt(Row::extent).max().orElseThrow();
        int cells = header != null
                ? header.cells().size()
                : HeaderDetector.mostCommon(body, row -> row.cells().size());
        int seen = header != null ? header.extent() : widest;
        width = seen < cells ? Math.max(seen, widestRow(cells)) : cells;
        List<Row> data =
                firstRows.stream().filter(row -> row.line() >= firstLine).toList();
        padded = separator == Separator.SPACES
                && data.stream().anyMatch(row -> row.filled() == width && row.extent() > width);
        if (separator == Separator.SPACES && header != null && widest < width) {
            throw error(
                    header,
                    "the header has " + width + " names, but the rows have " + widest
                            + " cells. Quote names that hold spaces.");
        }
        filter = new RowFilter(options.where(), name -> column("--where", name));
        List<Row> kept;
        try (Pass rows = new Pass()) {
            kept = RowReader.sample(rows::next);
        }
        if (kept.isEmpty()) {
            throw new NoReadingsException(file.name()
                    + (filter.hasDroppedAny()
                            ? ": --where keeps no row. There are " + filter.describeOthers() + "."
                            : " has no rows of numbers."));
        }
        dottedTimes = DottedTimes.columns(kept, width, this::name);
        sample = kept.stream()
                .map(row -> DottedTimes.withColons(row, dottedTimes))
                .toList();
        kinds = IntStream.range(0, width)
                .mapToObj(i -> sample.stream()
                                        .filter(row -> Timestamp.isCompactDate(row.cell(i)))
                                        .count()
                                >= COMPACT_DATE_SHARE * sample.size()
                        ? CellKind.TIME
                        : CellKind.ofColumn(sample, i))
                .toList();
        numbers = new NumberParser(sample, separator);
    }

    /** Up to a limit, and in all the file: rows may end in a separator, or the last columns may start late. */
    private int widestRow(int limit) {
        int widest = 0;
        try (DataRows rows = new DataRows(new RowReader(file, separator, options), layout)) {
            for (Row row = rows.next(); row != null && widest < limit; row = rows.next()) {
                widest = Math.max(widest, row.extent());
            }
        }
        return Math.min(widest, limit);
    }

    /**
     * The column that an option names. A name wins over a number. Throws {@link NoReadingsException} if there is none.
     */
    public int column(String option, String given) {
        String name = Names.normalize(given.strip());
        int[] found = IntStream.range(0, width)
                .filter(i -> Names.normalize(name(i)).equals(name))
                .toArray();
        found = found.length > 0
                ? found
                : IntStream.range(0, width)
                        .filter(i -> name(i).equalsIgnoreCase(name))
                        .toArray();
        if (found.length > 1) {
            throw error(option + ": several columns are named \"" + name + "\". Give the number of one, from 1.");
        }
        if (found.length == 1 || (name.matches("[1-9]\\d{0,8}") && Integer.parseInt(name) <= width)) {
            return found.length == 1 ? found[0] : Integer.parseInt(name) - 1;
        }
        throw new NoReadingsException(file.name() + ": " + option + ": there is no column \"" + name
                + "\". The columns are "
                + Names.list(IntStream.range(0, width).mapToObj(this::label).toList()) + ".");
    }

    /** What a user would type to name this column in an option. */
    public String label(int column) {
        return name(column).isEmpty() ? String.valueOf(column + 1) : Names.normalize(name(column));
    }

    private Row validate(Row raw) {
        Row row = separator == Separator.SPACES ? alignSpacedRow(raw) : raw;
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
        return CellKind.of(end < 0 ? line : line.substring(0, end)) != CellKind.TEXT;
    }

    /**
     * Assigns the cells of a space-separated row to columns. With single spaces an empty cell keeps its column, as it
     * does with commas. With padding it does not, so a short row of numbers is refused.
     */
    private Row alignSpacedRow(Row raw) {
        Row row = raw.withoutEmptyCells();
        if (row.extent() >= width) {
            return row;
        }
        if (!padded && raw.extent() <= width) {
            return raw;
        }
        if (row.cells().stream().anyMatch(NumberParser::isNumber) && row.extent() > 1) {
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

    /** The unit that the header states for a column; empty if it states none. */
    public String unit(int column) {
        String below = units == null ? "" : units.cell(column).replaceFirst("^[(\\[](.*)[)\\]]$", "$1");
        return CellKind.isMissing(below)
                ? StatedUnits.inName(name(column))
                : Units.symbol(below).filter(symbol -> symbol.startsWith("°")).orElse(below);
    }

    /** Whether {@code --where} names this column. */
    public boolean isFiltered(int column) {
        return filter.concerns(column);
    }

    public boolean isKeyed() {
        return file.isKeyed();
    }

    public String fileName() {
        return file.name();
    }

    /** The first line of any closing words that a pass has left out; 0 if it has met none. */
    public int closingLine() {
        return closingLine;
    }

    /** What a column holds in the sample. */
    public CellKind kind(int column) {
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

    /** The number in an option; NaN if it is none. */
    public static double parse(String text) {
        return NumberParser.parse(text.strip());
    }

    /** The number in a cell; NaN where the cell is empty or says that the value is missing. */
    public double number(Row row, int column) {
        String cell = row.cell(column);
        double value = NumberParser.parse(cell);
        if (Double.isNaN(value) && !CellKind.isMissing(cell)) {
            cell = StatedUnits.withoutUnit(cell);
            value = NumberParser.parse(cell);
            if (Double.isNaN(value)) {
                throw error(
                        row,
                        column,
                        "is not a number."
                                + (cell.matches("[^\\d,]{1,20}")
                                        ? " If it means that there is none, give "
                                                + Names.quoteForShell("--missing=" + cell) + "."
                                        : ""));
            }
        }
        if (Math.abs(value) > MAX_MAGNITUDE) {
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
                + Names.normalize(cell.length() > MAX_QUOTED_CHARS ? cell.substring(0, MAX_QUOTED_CHARS) + "…" : cell)
                + '"';
    }

    @Override
    public void close() {
        file.close();
    }

    /** The rows of data, one at a time. */
    public final class Pass implements AutoCloseable {
        private final DataRows reader = new DataRows(new RowReader(file, separator, options), layout);

        private Pass() {}

        /** The next row, or null at the end. */
        public @Nullable Row next() {
            for (Row raw = reader.next(); raw != null; raw = reader.next()) {
                Row row = validate(raw);
                if (filter.keeps(row)) {
                    return DottedTimes.withColons(row, dottedTimes);
                }
            }
            closingLine = reader.closingLine();
            return null;
        }

        @Override
        public void close() {
            reader.close();
        }
    }
}
