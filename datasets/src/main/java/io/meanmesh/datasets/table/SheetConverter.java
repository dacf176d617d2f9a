package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/**
 * Converts one sheet of an .xlsx workbook to tab-separated text, with row n on line n. The sheet is then read by the
 * same rules as any other table.
 */
final class SheetConverter {
    private final String name;
    private final ReadableWorkbook book;

    private SheetConverter(String name, ReadableWorkbook book) {
        this.name = name;
        this.book = book;
    }

    static void writeSheet(String name, Path workbook, SheetChoice choice, Path text) throws IOException {
        try (ReadableWorkbook book = new ReadableWorkbook(workbook.toFile(), options(name, workbook));
                Writer out = Files.newBufferedWriter(text)) {
            SheetConverter converter = new SheetConverter(name, book);
            converter.write(converter.choose(choice), out);
        } catch (BadInputException e) {
            throw e;
        } catch (ZipException | RuntimeException e) {
            throw new BadInputException(
                    name + " cannot be read as a workbook (" + e.getMessage() + "). If it is whole, save it again as"
                            + " an ordinary .xlsx, or as CSV.",
                    e);
        }
    }

    /**
     * Reads cell formats if the workbook has any. Only its format tells a date from a number, but the library fails if
     * asked for formats that are not there.
     */
    private static ReadingOptions options(String name, Path workbook) throws IOException {
        try (ZipFile zip = new ZipFile(workbook.toFile())) {
            if (zip.stream().noneMatch(entry -> entry.getName().matches("(?i)xl/workbook.*\\.xml"))) {
                throw new BadInputException(
                        name + " is a zip archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
            }
            return new ReadingOptions(
                    zip.stream().anyMatch(entry -> entry.getName().matches("(?i).*styles.*\\.xml")), false);
        }
    }

    private Sheet choose(SheetChoice choice) throws IOException {
        List<Sheet> all = book.getSheets().toList();
        List<Sheet> visible = all.stream()
                .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                .toList();
        String requested = choice.requested();
        for (Sheet sheet : requested == null ? visible : all) {
            if (Names.normalize(sheet.getName().strip())
                    .equalsIgnoreCase(Names.normalize(requested == null ? choice.defaultName() : requested.strip()))) {
                return sheet;
            }
        }
        if (requested != null) {
            if (requested.matches("[1-9]\\d{0,8}") && Integer.parseInt(requested) <= visible.size()) {
                return visible.get(Integer.parseInt(requested) - 1);
            }
            throw new BadInputException(
                    name + " has no sheet \"" + requested + "\". Its sheets are " + list(visible) + ".");
        }
        List<Sheet> withTables = new ArrayList<>();
        for (Sheet sheet : visible) {
            try (Stream<Row> rows = sheet.openStream()) {
                if (rows.anyMatch(SheetConverter::isTableRow)) {
                    withTables.add(sheet);
                }
            }
        }
        if (withTables.size() != 1) {
            throw new BadInputException(
                    withTables.isEmpty()
                            ? name + " is empty, or holds only notes."
                            : name + " has several sheets: " + list(withTables) + ". " + choice.remedy());
        }
        return withTables.get(0);
    }

    /** Whether a row has several cells or a number. A sheet of notes has only one text in each row. */
    private static boolean isTableRow(Row row) {
        List<String> cells = row.stream()
                .filter(cell -> cell != null && !cell.getText().isEmpty())
                .map(Cell::getText)
                .toList();
        return cells.size() > 1 || cells.stream().anyMatch(NumberParser::isNumber);
    }

    private static String list(List<Sheet> sheets) {
        return sheets.stream().map(sheet -> '"' + sheet.getName() + '"').collect(Collectors.joining(", "));
    }

    private void write(Sheet sheet, Writer out) throws IOException {
        CellFormatter cells = new CellFormatter(name);
        int line = 1;
        int firstColumn = emptyLeadingColumns(sheet);
        try (Stream<Row> rows = sheet.openStream()) {
            for (Iterator<Row> next = rows.iterator(); next.hasNext(); line++) {
                Row row = next.next();
                for (; line < row.getRowNum(); line++) {
                    out.write('\n');
                }
                for (int column = firstColumn; column < row.getCellCount(); column++) {
                    Cell cell = row.getCell(column);
                    out.write(column == firstColumn ? "" : "\t");
                    out.write(cell == null ? "" : quoted(cells.text(cell)));
                }
                out.write('\n');
            }
        }
    }

    /** How many columns are left empty before the table, as in a sheet that starts at B2. */
    private static int emptyLeadingColumns(Sheet sheet) throws IOException {
        int firstColumn = Integer.MAX_VALUE;
        try (Stream<Row> rows = sheet.openStream()) {
            for (Iterator<Row> next = rows.iterator(); firstColumn > 0 && next.hasNext(); ) {
                int first = next.next()
                        .getFirstNonEmptyCell()
                        .map(Cell::getColumnIndex)
                        .orElse(firstColumn);
                firstColumn = Math.min(firstColumn, first);
            }
        }
        return firstColumn;
    }

    private static String quoted(String cell) {
        String flat =
                cell.replace("\r\n", " ").replace('\n', ' ').replace('\r', ' ').replace('\t', ' ');
        return flat.indexOf('"') < 0 ? flat : '"' + flat.replace("\"", "\"\"") + '"';
    }
}
