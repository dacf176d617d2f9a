package io.meanmesh.datasets.table;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import io.meanmesh.hal.BadInputException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a file once, as rows of trimmed cells, skipping comments and empty rows. */
final class RowReader implements AutoCloseable {
    // The sample from which a file's format is detected. More rows make the guesses surer, but are all held in
    // memory, so a wide file stops at the limit on cells once it has the minimum of rows.
    private static final int MAX_SAMPLE_ROWS = 400;
    private static final int MIN_SAMPLE_ROWS = 12;
    private static final int MAX_SAMPLE_CELLS = 100_000;
    /** Far above the CSV library's default, since one row may hold all of a node's readings. */
    private static final int MAX_CELLS_PER_ROW = 10_000_000;

    private final TextFile file;
    private final Separator separator;
    private final CsvReader<CsvRecord> csv;
    private final Iterator<CsvRecord> records;
    private final List<Row> leadingComments = new ArrayList<>();
    private final Set<String> missingWords;
    private final int headerLine;

    /** The line on which the last record started, from 1. */
    private int line;
    /** Whether a row has been returned. Comments after that cannot be the header. */
    private boolean started;

    RowReader(TextFile file, Separator separator, TableOptions options) {
        missingWords = options.missing().stream()
                .filter(word -> !NumberParser.isNumber(word))
                .map(word -> word.toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        headerLine = Objects.requireNonNullElse(options.headerRow(), 0);
        this.file = file;
        this.separator = separator;
        Reader text = separator == Separator.SPACES ? new TabsAsSpaces(file.openReader()) : file.openReader();
        csv = format().commentStrategy(CommentStrategy.READ).build(handler(), text);
        records = csv.iterator();
    }

    private CsvReader.CsvReaderBuilder format() {
        return CsvReader.builder()
                .fieldSeparator(separator.symbol)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .allowExtraCharsAfterClosingQuote(true);
    }

    private static CsvRecordHandler handler() {
        return CsvRecordHandler.of(limits -> limits.maxFields(MAX_CELLS_PER_ROW));
    }

    /** The next row, or null at the end. */
    @Nullable
    Row next() {
        try {
            while (records.hasNext()) {
                CsvRecord record = records.next();
                line = (int) record.getStartingLineNumber() - (file.isKeyed() ? 1 : 0);
                Row row = record.isComment() ? readComment(record.getField(0)) : toRow(record);
                if (row != null && row.extent() > 0 && (file.isKeyed() || !isComment(row.cell(0)))) {
                    started = true;
                    return row;
                }
            }
            return null;
        } catch (UncheckedIOException e) {
            throw file.unreadable(Objects.requireNonNull(e.getCause()));
        } catch (CsvParseException e) {
            throw new BadInputException(
                    file.name() + ", after line " + line + ": a row has no end. Look for a stray \" there.", e);
        }
    }

    /** Reads the first rows, enough to detect what each column holds. */
    List<Row> sample() {
        return sample(this::next);
    }

    static List<Row> sample(Supplier<@Nullable Row> source) {
        List<Row> rows = new ArrayList<>();
        long cells = 0;
        while (rows.size() < MIN_SAMPLE_ROWS || (rows.size() < MAX_SAMPLE_ROWS && cells < MAX_SAMPLE_CELLS)) {
            Row row = source.get();
            if (row == null) {
                break;
            }
            rows.add(row);
            cells += row.cells().size();
        }
        return rows;
    }

    /** The last two comments above the first row, split into cells. NumPy and gnuplot write their header there. */
    List<Row> leadingComments() {
        return leadingComments;
    }

    /** Handles a line that starts with #. Returns null, unless the line is really a row of data. */
    private @Nullable Row readComment(String text) {
        int end = text.indexOf(separator.symbol);
        if (end == 0 && split(text).filled() > 1 && !Character.isWhitespace(separator.symbol)) {
            return split("#" + text); // a header whose first name is #
        }
        if (line == headerLine) {
            return split(text.strip());
        }
        if (end < 0 ? CellKind.isMissingWord("#" + text) : CellKind.isMissing("#" + text.substring(0, end))) {
            return split("#" + text); // a spreadsheet's #N/A in the first column
        }
        if (!started && !text.isBlank()) {
            leadingComments.subList(0, Math.max(0, leadingComments.size() - 1)).clear();
            leadingComments.add(split(text.strip()));
        }
        return null;
    }

    private Row split(String text) {
        return toRow(format().ofSingleCsvRecord(handler(), text));
    }

    private static boolean isComment(String cell) {
        return cell.startsWith("//") || cell.startsWith("# ") || cell.startsWith("```");
    }

    private Row toRow(CsvRecord record) {
        List<String> cells = new ArrayList<>(record.getFieldCount());
        for (int i = 0; i < record.getFieldCount(); i++) {
            String cell = trim(record.getField(i));
            boolean missing = !missingWords.isEmpty() && missingWords.contains(cell.toLowerCase(Locale.ROOT));
            cells.add(missing ? CellKind.FAILURE : isPadding(cell) ? "" : cell);
        }
        return new Row(line, cells);
    }

    /** A spreadsheet that saves a file of semicolons again pads its rows with commas. */
    private static boolean isPadding(String cell) {
        return cell.startsWith(",") && cell.chars().allMatch(c -> c == ',');
    }

    private static String trim(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isBlank(cell.charAt(from))) {
            from++;
        }
        while (from < to && isBlank(cell.charAt(to - 1))) {
            to--;
        }
        boolean quotedAfterSpace = from > 0 && to - from >= 2 && cell.charAt(from) == '"' && cell.charAt(to - 1) == '"';
        return quotedAfterSpace ? cell.substring(from + 1, to - 1) : cell.substring(from, to);
    }

    /** Whitespace, and the invisible characters that pasting and joining files leave behind. */
    private static boolean isBlank(char c) {
        return c <= ' ' || (c >= 0xA0 && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT));
    }

    @Override
    public void close() {
        try {
            csv.close();
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    private static final class TabsAsSpaces extends FilterReader {
        TabsAsSpaces(Reader text) {
            super(text);
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int count = super.read(buffer, offset, length);
            for (int i = offset; i < offset + count; i++) {
                if (buffer[i] == '\t') {
                    buffer[i] = ' ';
                }
            }
            return count;
        }
    }
}
