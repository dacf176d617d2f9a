package io.meanmesh.datasets.layout;

import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.hal.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a file with a row for each edge, which names its two ends. Such a file gives a topology or a schedule. */
public final class EdgeList {
    /** Leaves room for a title above the header. Further down, a row such as "a,b" is more likely an edge. */
    private static final int MAX_HEADER_SEARCH_ROWS = 20;

    private static final Pattern FROM_HEADING =
            Pattern.compile("(node )?(from|source|src|sender|start|parent|first|left|von|a|u|i)( node| id)?|node");
    private static final Pattern TO_HEADING = Pattern.compile(
            "(node )?(to|target|dst|dest|destination|receiver|end|child|second|right|nach|b|v|j)( node| id)?"
                    + "|neighbou?r|peer");

    private static final Pattern DELIVERY_HEADING =
            Pattern.compile("(packet )?(delivery|reception|success)( chance| probability| ratio| rate)?"
                    + "|(chance|probability)( of delivery)?|prob|prr|pdr|p");

    private static final Pattern CHANCE = Pattern.compile("((?:\\d+[.,]?\\d*|[.,]\\d+)(?:[eE][-+]?\\d+)?)\\h?(%?)");

    private EdgeList() {}

    /**
     * An edge, and the line of the file that gives it.
     *
     * @param delivery the cell that gives its chance of delivery; empty if there is none
     */
    public record Edge(String from, String to, int line, String delivery) {}

    /** The edges in file order, repeats included. */
    public static List<Edge> read(Path file) {
        List<Row> rows = Table.allRows(file, SheetChoice.EDGES);
        Layout layout = detectLayout(rows);
        List<Edge> edges = new ArrayList<>();
        for (Row row : rows.subList(layout.firstRow(), rows.size())) {
            String where = file + ", line " + row.line() + ": ";
            Edge edge = new Edge(
                    Names.normalize(row.cell(layout.fromColumn())),
                    Names.normalize(row.cell(layout.toColumn())),
                    row.line(),
                    layout.delivery(row));
            if (edge.from().isEmpty() || edge.to().isEmpty()) {
                throw new BadInputException(where + "an edge needs two nodes, as in \"node1,node2\".");
            }
            boolean endsInRemark = layout.deliveryColumn() >= 0 && isRemark(row.cell(layout.deliveryColumn()));
            if (row.extent() > layout.width()
                    && !endsInRemark
                    && !row.cell(layout.width()).matches("[#{].*")) {
                throw new BadInputException(where + "this row has " + row.extent() + " cells, not " + layout.width()
                        + ". Give one edge a row; with further columns,"
                        + " name the ends \"from\" and \"to\" in a header, and a chance of delivery \"delivery\".");
            }
            if (edge.from().equals(edge.to())) {
                throw new BadInputException(where + "\"" + edge.from() + "\" is linked to itself. Remove this row.");
            }
            edges.add(edge);
        }
        if (edges.isEmpty()) {
            throw new BadInputException(file + " has no edges. Give two nodes a row, as in \"node1,node2\".");
        }
        return List.copyOf(edges);
    }

    /**
     * Where the edges are: the index of their first row, the columns of their ends and of their chance of delivery or
     * −1, whether its heading says that it is in percent, and the cells in a row.
     */
    private record Layout(
            int firstRow, int fromColumn, int toColumn, int deliveryColumn, boolean inPercent, int width) {
        String delivery(Row row) {
            String cell = deliveryColumn < 0 || isRemark(row.cell(deliveryColumn)) ? "" : row.cell(deliveryColumn);
            return inPercent && !cell.isEmpty() && !cell.endsWith("%") ? cell + "%" : cell;
        }
    }

    private static Layout detectLayout(List<Row> rows) {
        for (int i = 0; i < Math.min(MAX_HEADER_SEARCH_ROWS, rows.size()); i++) {
            Row row = rows.get(i);
            int from = findColumn(row, FROM_HEADING);
            int to = findColumn(row, TO_HEADING);
            if (from >= 0 && to >= 0 && !isEdgeRow(rows, i, from, to)) {
                int delivery = findColumn(row, DELIVERY_HEADING);
                return new Layout(
                        i + 1,
                        from,
                        to,
                        delivery,
                        delivery >= 0 && row.cell(delivery).contains("%"),
                        row.extent());
            }
        }
        int titleRows = (int) rows.stream()
                .takeWhile(row -> row.filled() == 1 && row.extent() == 1)
                .count();
        int firstRow = titleRows == rows.size() ? 0 : titleRows;
        return hasChances(rows.subList(firstRow, rows.size()))
                ? new Layout(firstRow, 0, 1, 2, false, 3)
                : new Layout(firstRow, 0, 1, -1, false, 2);
    }

    /**
     * Whether a third column with no heading holds chances, and not further neighbours or distances. All its cells must
     * be from 0 to 1, and one a fraction or a percentage that is no node's name.
     */
    private static boolean hasChances(List<Row> rows) {
        Set<String> nodes = rows.stream()
                .flatMap(row -> Stream.of(row.cell(0), row.cell(1)))
                .collect(Collectors.toSet());
        List<String> cells = rows.stream()
                .map(row -> row.cell(2))
                .filter(cell -> !cell.isEmpty() && !isRemark(cell))
                .toList();
        return cells.stream().allMatch(cell -> chance(cell) <= 1)
                && cells.stream().anyMatch(cell -> !cell.matches("\\d+") && !nodes.contains(cell));
    }

    /** The number in a cell such as "0.9", "0,9" or "90%"; NaN if it has none. */
    public static double chance(String cell) {
        Matcher number = CHANCE.matcher(cell.strip());
        return number.matches()
                ? Double.parseDouble(number.group(1).replace(',', '.'))
                        / (number.group(2).isEmpty() ? 1 : 100)
                : Double.NaN;
    }

    /** A comment, but not a spreadsheet's error such as "#N/A", which must not pass for a sure link. */
    private static boolean isRemark(String cell) {
        return cell.equals("#") || cell.startsWith("# ");
    }

    private static int findColumn(Row row, Pattern words) {
        return IntStream.range(0, row.extent())
                .filter(i -> words.matcher(Heading.toWords(row.cell(i))).matches())
                .findFirst()
                .orElse(-1);
    }

    /**
     * Whether a row that looks like a header, such as "a,b", is really an edge. It is if one of its names appears in
     * another edge, or if it is the only row and its first name is a single letter.
     */
    private static boolean isEdgeRow(List<Row> rows, int index, int from, int to) {
        Row row = rows.get(index);
        if (rows.size() == 1) {
            return row.cell(from).length() == 1;
        }
        List<String> ends = List.of(row.cell(from), row.cell(to));
        return rows.stream()
                .filter(other -> other.line() != row.line() && other.extent() <= row.extent())
                .anyMatch(other -> ends.contains(other.cell(from)) || ends.contains(other.cell(to)));
    }
}
