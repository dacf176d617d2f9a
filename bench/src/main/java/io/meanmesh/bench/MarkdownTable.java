package io.meanmesh.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** A Markdown table on standard output, a row at a time. */
final class MarkdownTable {
    MarkdownTable(String title, String... header) {
        System.out.println("\n## " + title + "\n");
        row((Object[]) header);
        System.out.println("|" + " --- |".repeat(header.length));
    }

    void row(Object... cells) {
        System.out.println(Arrays.stream(cells)
                .map(cell -> cell instanceof Double number ? number(number) : String.valueOf(cell))
                .collect(Collectors.joining(" | ", "| ", " |")));
    }

    static String number(double value) {
        return String.format(
                Locale.ROOT, value >= 100 ? "%,.0f" : value >= 20 ? "%.1f" : value >= 1 ? "%.2f" : "%.3f", value);
    }
}
