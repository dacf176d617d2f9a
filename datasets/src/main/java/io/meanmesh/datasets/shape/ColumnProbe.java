package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.hal.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Looks at the input's columns before it is read. */
public final class ColumnProbe {
    private ColumnProbe() {}

    /** Whether the first file has a column for a quantity. A pipe cannot be read twice, and is taken to have none. */
    public static boolean hasQuantity(List<Path> files, ReadingOptions options, String quantity) {
        if (files.isEmpty() || !Files.isRegularFile(files.get(0))) {
            return false;
        }
        try (Table table = Table.open(files.get(0), options.table())) {
            return new ColumnAssignment(table, List.of(), true).takeQuantity(quantity) != ColumnAssignment.NONE;
        } catch (BadInputException reportedWhenItIsRead) {
            return false;
        }
    }
}
