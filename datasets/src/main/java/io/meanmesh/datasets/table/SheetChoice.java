package io.meanmesh.datasets.table;

import org.jspecify.annotations.Nullable;

/**
 * Which sheet to read, if the file is a workbook with several.
 *
 * @param requested the user's choice: a name, or a number from 1
 * @param defaultName the name of the sheet to read if the user chose none
 * @param remedy what to tell the user if several sheets remain possible
 */
public record SheetChoice(@Nullable String requested, String defaultName, String remedy) {
    public static final SheetChoice READINGS = named("readings");
    public static final SheetChoice POSITIONS = named("positions");
    public static final SheetChoice EDGES = named("edges");

    private static SheetChoice named(String defaultName) {
        return new SheetChoice(null, defaultName, "Name the one to read \"" + defaultName + "\", or save it as CSV.");
    }

    /** The sheet of readings, for a command that has a {@code --sheet} option. */
    public static SheetChoice byOption(@Nullable String requested) {
        return new SheetChoice(requested, READINGS.defaultName, "Choose one with --sheet.");
    }
}
