package io.meanmesh.datasets.layout;

import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.hal.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Reads a file with a row for each node: its name, and its zone. */
public final class ZoneList {
    private ZoneList() {}

    /**
     * One row.
     *
     * @param zone empty for none
     */
    public record Entry(String node, String zone, int line) {}

    /** The rows in file order. A header that has "zone" may put the two columns in any order, and add others. */
    public static List<Entry> read(Path file) {
        List<Row> rows = Table.allRows(file, SheetChoice.POSITIONS);
        List<String> head = rows.isEmpty()
                ? List.of()
                : IntStream.range(0, rows.get(0).extent())
                        .mapToObj(column ->
                                Names.normalize(rows.get(0).cell(column)).toLowerCase(Locale.ROOT))
                        .toList();
        boolean hasHeader = head.contains("zone");
        int zone = hasHeader ? head.indexOf("zone") : 1;
        int node = head.contains("node") && hasHeader ? head.indexOf("node") : zone == 0 ? 1 : 0;
        List<Entry> entries = new ArrayList<>();
        for (Row row : rows.subList(hasHeader ? 1 : 0, rows.size())) {
            if (Names.normalize(row.cell(node)).isEmpty() || row.extent() > (hasHeader ? head.size() : 2)) {
                throw new BadInputException(file + ", line " + row.line() + ": give a node and its zone, as in"
                        + " \"node1,north\". With further columns, name those two \"node\" and \"zone\" in a header.");
            }
            entries.add(new Entry(Names.normalize(row.cell(node)), Names.normalize(row.cell(zone)), row.line()));
        }
        return entries;
    }
}
