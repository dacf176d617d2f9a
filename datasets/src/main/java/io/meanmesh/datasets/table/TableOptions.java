package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The user's options that decide which rows and cells a table has.
 *
 * @param headerRow the line that holds the names; 0 for none; null to detect it
 * @param where conditions of the form COLUMN=VALUE
 * @param missing more spellings or numbers that mean "no reading"
 */
public record TableOptions(SheetChoice sheet, @Nullable Integer headerRow, List<String> where, List<String> missing) {
    public TableOptions {
        if (headerRow != null && headerRow < 0) {
            throw new BadInputException("--header-row is a line's number, from 1, or 0 for a file with no header.");
        }
        for (String condition : where) {
            if (condition.indexOf('=') < 1) {
                throw new BadInputException("--where \"" + condition + "\" is not of the form COLUMN=VALUE.");
            }
        }
    }

    public static TableOptions of(SheetChoice sheet) {
        return new TableOptions(sheet, null, List.of(), List.of());
    }
}
