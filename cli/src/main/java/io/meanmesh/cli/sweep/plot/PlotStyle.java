package io.meanmesh.cli.sweep.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Shape;
import java.awt.Stroke;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.util.List;

/** The plots' colours, markers, dashes and fonts. Lines can be told apart in black and white too. */
final class PlotStyle {
    static final Color FOREGROUND = new Color(0x1A1A1A);
    static final Color NOTE_COLOUR = new Color(0x555555);
    static final Color GRIDLINE_COLOUR = new Color(0xE6E6E6);
    static final Font TEXT_FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
    static final Font LABEL_FONT = TEXT_FONT.deriveFont(13f);
    static final Font TITLE_FONT = TEXT_FONT.deriveFont(Font.BOLD, 13f);
    static final Font NOTE_FONT = TEXT_FONT.deriveFont(10f);
    static final Stroke THIN_STROKE = new BasicStroke(0.8f);
    static final Stroke SERIES_STROKE = new BasicStroke(1.5f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND);

    /** Okabe and Ito's palette for colour-blind readers, without its black and its yellow. */
    private static final int[] COLOURS = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9};

    /** One more than there are colours, so that pairs repeat only after 42 series. */
    private static final List<Shape> MARKERS = List.of(
            new Ellipse2D.Double(-3.6, -3.6, 7.2, 7.2),
            polygon(4, 45, 4.6, 4.6),
            polygon(3, 90, 5, 5),
            polygon(4, 90, 4.8, 4.8),
            polygon(3, 270, 5, 5),
            polygon(10, 90, 5.6, 2.4),
            polygon(8, 45, 5.6, 2));

    private static final float[][] DASHES = {{1, 0}, {7, 3}, {1.6f, 2.4f}, {9, 3, 1.6f, 3}, {3.5f, 3.5f}, {13, 4}};

    private PlotStyle() {}

    static Color colour(int series) {
        return new Color(COLOURS[series % COLOURS.length]);
    }

    static Shape marker(int series) {
        return MARKERS.get(series % MARKERS.size());
    }

    static Color grey(int curve) {
        return curve < 3 ? FOREGROUND : new Color(0x707070);
    }

    static Stroke dashes(int curve) {
        float[] dashes = DASHES[curve % DASHES.length];
        return new BasicStroke(
                1.2f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes[1] == 0 ? null : dashes, 0);
    }

    /** A polygon or star, whose corners lie alternately at the outer and the inner radius. */
    private static Shape polygon(int corners, double firstDegrees, double outer, double inner) {
        Path2D path = new Path2D.Double();
        for (int corner = 0; corner < corners; corner++) {
            double angle = Math.toRadians(firstDegrees + 360.0 * corner / corners);
            double radius = corner % 2 == 0 ? outer : inner;
            double x = radius * StrictMath.cos(angle);
            double y = -radius * StrictMath.sin(angle);
            if (corner == 0) {
                path.moveTo(x, y);
            } else {
                path.lineTo(x, y);
            }
        }
        path.closePath();
        return path;
    }
}
