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

/** Reads a file with a row for each node: its name, and x and y in metres, or its latitude and longitude. */
public final class Positions {
    private static final double EARTH_RADIUS_METRES = 6_371_008.8;

    /**
     * Numbers with so many decimals, under no header, are more likely degrees than metres, if they also lie close
     * together.
     */
    private static final String PRECISE = "-?\\d+[.,]\\d{4,}";

    private static final double MAX_DEGREES_APART = 3;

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
            if (table.header() == null && looksLikeDegrees(table, positions)) {
                throw table.error("these numbers look like degrees. Start the file with the header node,lat,lon"
                        + " or node,lon,lat; or with node,x,y if they are metres.");
            }
            return columns.inDegrees() ? project(table, positions) : List.copyOf(positions);
        }
    }

    private record Columns(int node, int x, int y, boolean inDegrees) {}

    private static boolean looksLikeDegrees(Table table, List<Position> positions) {
        Position first = positions.get(0);
        return table.sample().stream()
                        .anyMatch(row ->
                                row.cell(1).matches(PRECISE) && row.cell(2).matches(PRECISE))
                && Math.max(Math.abs(first.x()), Math.abs(first.y())) > 2 * MAX_DEGREES_APART
                && positions.stream()
                        .allMatch(other -> Math.max(Math.abs(other.x()), Math.abs(other.y())) <= 180
                                && StrictMath.hypot(other.x() - first.x(), other.y() - first.y()) < MAX_DEGREES_APART);
    }

    /**
     * The azimuthal equidistant projection about the median node. Within 1,000 km of it, distances are right to 0.5%.
     */
    private static List<Position> project(Table table, List<Position> degrees) {
        for (Position node : degrees) {
            if (Math.abs(node.y()) > 90 || Math.abs(node.x()) > 360) {
                throw table.error("\"" + node.name() + "\" has latitude " + node.y() + " and longitude " + node.x()
                        + ". Give decimal degrees.");
            }
        }
        double longitude = Math.toRadians(
                degrees.stream().mapToDouble(Position::x).sorted().toArray()[degrees.size() / 2]);
        double latitude = Math.toRadians(
                degrees.stream().mapToDouble(Position::y).sorted().toArray()[degrees.size() / 2]);
        return degrees.stream()
                .map(node -> {
                    double north = Math.toRadians(node.y());
                    double east = Math.toRadians(node.x()) - longitude;
                    double x = StrictMath.cos(north) * StrictMath.sin(east);
                    double y = StrictMath.cos(latitude) * StrictMath.sin(north)
                            - StrictMath.sin(latitude) * StrictMath.cos(north) * StrictMath.cos(east);
                    double up = StrictMath.sin(latitude) * StrictMath.sin(north)
                            + StrictMath.cos(latitude) * StrictMath.cos(north) * StrictMath.cos(east);
                    double sine = StrictMath.hypot(x, y);
                    double scale = EARTH_RADIUS_METRES * (sine == 0 ? 1 : StrictMath.atan2(sine, up) / sine);
                    return new Position(node.name(), scale * x, scale * y);
                })
                .toList();
    }

    private static Columns detectColumns(Table table) {
        int metresX = findColumn(table, "(.+ )?x( .+)?|easting( .+)?");
        int metresY = findColumn(table, "(.+ )?y( .+)?|northing( .+)?");
        boolean inDegrees = metresX < 0 || metresY < 0;
        int x = inDegrees ? findColumn(table, "(.+ )?(lon|lng|long|longitude)( .+)?") : metresX;
        int y = inDegrees ? findColumn(table, "(.+ )?(lat|latitude)( .+)?") : metresY;
        if (x < 0 || y < 0) {
            if (Math.max(x, y) >= 0) {
                throw table.error(
                        table.describe(Math.max(x, y)) + " is in degrees. Name its partner \"lat\" or \"lon\".");
            }
            if (table.width() == 3) {
                return new Columns(0, 1, 2, false);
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
                return inDegrees
                        ? new Columns(node, x, y, true)
                        : new Columns(node, requireMetres(table, x), requireMetres(table, y), false);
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
