package io.meanmesh.cli.sweep.plot;

import java.util.List;

/**
 * The content of a plot: panels with the same axes, and one legend. Lines with the same label have the same
 * style in all panels. It uses no AWT class, so it can be built even on a Java that cannot draw it.
 *
 * @param notes lines of small print under the legend
 */
public record Figure(String title, String xLabel, Scale xScale, String yLabel, List<Panel> panels, List<String> notes) {
    /** How marks are placed along the x axis. */
    public sealed interface Scale {}

    /** For values above 0. */
    public record Logarithmic() implements Scale {}

    /** From the least value to the greatest. */
    public record Linear() implements Scale {}

    /** A mark's x is the index of its name. No line joins the marks, as nothing lies between them. */
    public record Categories(List<String> names) implements Scale {}

    /** One pair of axes. */
    public record Panel(String title, List<Series> measured, List<Curve> curves) {}

    /** Markers with error bars, joined by a line. */
    public record Series(String label, List<Mark> marks) {}

    /** A measurement. A margin is half of an error bar, or NaN for none. */
    public record Mark(double x, double xMargin, double y, double yMargin, boolean hollow) {}

    /** A grey line with no markers. A NaN in y breaks it. */
    public record Curve(String label, double[] x, double[] y) {}

    /** Replaces the characters that XML cannot hold. A title or label may contain a file's name, and so anything. */
    static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", "?");
    }
}
