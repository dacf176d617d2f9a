package io.meanmesh.datasets.table;

import java.util.List;

/**
 * One row of a table, its cells trimmed.
 *
 * @param line where the row starts in the file, from 1
 */
public record Row(int line, List<String> cells) {
    /** The cell in a column counted from 0; empty beyond the end of a short row. */
    public String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    /** How many cells hold something. */
    public int filled() {
        int filled = 0;
        for (String cell : cells) {
            filled += cell.isEmpty() ? 0 : 1;
        }
        return filled;
    }

    /** How many cells there are, up to the last that holds something. */
    public int extent() {
        int extent = cells.size();
        while (extent > 0 && cells.get(extent - 1).isEmpty()) {
            extent--;
        }
        return extent;
    }

    Row withoutEmptyCells() {
        return !cells.contains("")
                ? this
                : new Row(line, cells.stream().filter(cell -> !cell.isEmpty()).toList());
    }
}
