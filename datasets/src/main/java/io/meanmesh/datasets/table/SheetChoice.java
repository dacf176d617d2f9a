package io.meanmesh.datasets.table;

import org.jspecify.annotations.Nullable;

/**
 * Which sheet to read, if the file is a workbook with several.
 *
 * @param given the user's choice: a name, or a number from 1
 * @param usual the name of the sheet to take without one
 * @param cure what to tell a user whose workbook leaves it open
 */
public record SheetChoice(@Nullable String given, String usual, String cure) {
    public static final SheetChoice READINGS = named("readings");
    public static final SheetChoice POSITIONS = named("positions");
    public static final SheetChoice EDGES = named("edges");

    private static SheetChoice named(String usual) {
        return new SheetChoice(null, usual, "Name the one to read \"" + usual + "\", or save it as CSV.");
    }

    /** The readings' sheet, where there is a {@code --sheet} option. */
    public static SheetChoice byOption(@Nullable String given) {
        return new SheetChoice(given, READINGS.usual, "Choose one with --sheet.");
    }
}
