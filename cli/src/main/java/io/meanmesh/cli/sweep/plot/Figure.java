package io.meanmesh.cli.sweep.plot;

import java.util.List;

/**
 * Panels with a logarithmic x axis, and one legend. A label has one look in all panels.
 * This uses nothing of AWT, so that it can be built where it cannot be drawn.
 *
 * @param notes lines of small print
 */
public record Figure(String title, String xLabel, String yLabel, List<Panel> panels, List<String> notes) {
    /** One pair of axes. */
    public record Panel(String title, List<Series> measured, List<Curve> curves) {}

    /** Markers with error bars, joined by a line. */
    public record Series(String label, List<Mark> marks) {}

    /** A measurement. A margin is half of an error bar, or NaN for none. */
    public record Mark(double x, double xMargin, double y, double yMargin, boolean hollow) {}

    /** A grey line with no markers. A NaN in y breaks it. */
    public record Curve(String label, double[] x, double[] y) {}
}
