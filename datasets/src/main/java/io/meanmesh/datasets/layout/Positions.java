package io.meanmesh.datasets.layout;

import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.Table;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads a file with a row for each node: its name, and x and y in metres. */
public final class Positions {
    private Positions() {}

    /** The positions in file order. A header that names x and y may put the columns in any order, and add others. */
    public static List<Position> read(Path file) {
        try (Table table = Table.open(file, SheetChoice.POSITIONS);
                Table.Pass rows = table.pass()) {
            Columns columns = detectColumns(table);
            List<Position> positions = new ArrayList<>();
            Map<String, Integer> lineByName = new HashMap<>();
            for (Row row = rows.next(); row != null; row = rows.next()) {
                String name = table.nodeName(row, columns.node());
                Integer earlier = lineByName.put(name, row.line());
                if (earlier != null) {
                    throw table.error(row, columns.node(), "already has a place, on line " + earlier + ". Keep one.");
                }
                positions.add(new Position(name, metres(table, row, columns.x()), metres(table, row, columns.y())));
            }
            return List.copyOf(positions);
        }
    }

    private record Columns(int node, int x, int y) {}

    private static Columns detectColumns(Table table) {
        int x = findColumn(table, "(.+ )?x( .+)?|easting( .+)?");
        int y = findColumn(table, "(.+ )?y( .+)?|northing( .+)?");
        if (x < 0 || y < 0) {
            int degrees = findColumn(table, "(.+ )?(lat|latitude|lon|lng|long|longitude)( .+)?");
            if (degrees >= 0) {
                throw table.error(table.describe(degrees) + " is in degrees. Give x and y in metres.");
            }
            if (table.width() == 3) {
                return new Columns(0, 1, 2);
            }
        } else {
            List<Integer> others = IntStream.range(0, table.width())
                    .filter(i -> i != x && i != y)
                    .boxed()
                    .toList();
            if (!others.isEmpty()) {
                int node = others.stream()
                        .filter(i -> Heading.of(table.name(i)) == Heading.NODE)
                        .findFirst()
                        .orElse(others.stream()
                                .filter(i -> !table.name(i).isEmpty())
                                .findFirst()
                                .orElse(others.get(0)));
                return new Columns(node, requireMetres(table, x), requireMetres(table, y));
            }
        }
        throw table.error("positions need the three columns node, x and y, but this file has " + table.width()
                + ". Where there are more, name those three in a header.");
    }

    private static int findColumn(Table table, String pattern) {
        return IntStream.range(0, table.width())
                .filter(i -> Heading.toWords(table.name(i)).matches(pattern))
                .findFirst()
                .orElse(-1);
    }

    private static int requireMetres(Table table, int column) {
        if (Heading.toWords(table.name(column)).matches(".* (mm|cm|km|ft|feet|px|deg)")) {
            throw table.error(table.describe(column) + " is not in metres. Convert it, as --range is in metres.");
        }
        return column;
    }

    private static double metres(Table table, Row row, int column) {
        double value = table.number(row, column);
        if (Double.isNaN(value)) {
            throw table.error(row, column, "is not a number. Every node needs both x and y.");
        }
        return value;
    }
}
