package io.meanmesh.cli.sweep.plot;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Stroke;
import java.awt.font.FontRenderContext;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Map;
import org.jfree.chart.JFreeChart;

/** Lays out a figure, top to bottom: the title, a grid of panels, the legend in two columns, and the notes. */
final class FigureLayout {
    // All lengths are in the SVG's pixels.
    private static final int MIN_WIDTH = 660;
    private static final int MIN_PANEL_WIDTH = 430;
    private static final int SINGLE_PANEL_HEIGHT = 410;
    private static final int PANEL_HEIGHT = 330;
    private static final int MARGIN = 14;
    private static final int TITLE_HEIGHT = 32;
    private static final int ROW_HEIGHT = 18;
    private static final int NOTE_HEIGHT = 14;
    private static final int SWATCH_WIDTH = 32;
    private static final int GAP = 8;
    private static final FontRenderContext METRICS = new FontRenderContext(null, true, true);
    private static final RenderingHints HINTS = new RenderingHints(Map.of(
            RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON,
            RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON,
            RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON,
            RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE));

    private final Figure figure;
    private final PanelCharts panels;
    private final int columns;
    private final int panelHeight;
    private final int seriesColumnWidth;
    private final int legendWidth;
    private final int legendTop;
    private final int notesTop;
    private final int width;

    FigureLayout(Figure figure) {
        this.figure = figure;
        panels = new PanelCharts(figure);
        int count = figure.panels().size();
        columns = count == 4 ? 2 : Math.min(count, 3);
        panelHeight = count == 1 ? SINGLE_PANEL_HEIGHT : PANEL_HEIGHT;
        seriesColumnWidth = SWATCH_WIDTH + GAP + maxWidth(panels.seriesLabels(), PlotStyle.TEXT_FONT);
        legendWidth = seriesColumnWidth
                + (panels.curveLabels().isEmpty()
                        ? 0
                        : 4 * GAP + SWATCH_WIDTH + maxWidth(panels.curveLabels(), PlotStyle.TEXT_FONT));
        legendTop = TITLE_HEIGHT + (count + columns - 1) / columns * panelHeight + GAP;
        notesTop = legendTop
                + ROW_HEIGHT
                        * Math.max(
                                panels.seriesLabels().size(),
                                panels.curveLabels().size())
                + GAP;
        int text = Math.max(
                maxWidth(List.of(figure.title()), PlotStyle.TITLE_FONT), maxWidth(figure.notes(), PlotStyle.NOTE_FONT));
        width = Math.max(Math.max(MIN_WIDTH, MIN_PANEL_WIDTH * columns), Math.max(legendWidth, text) + 2 * MARGIN);
    }

    int width() {
        return width;
    }

    int height() {
        return notesTop + NOTE_HEIGHT * figure.notes().size() + GAP;
    }

    void draw(Graphics2D canvas) {
        canvas.addRenderingHints(HINTS);
        canvas.setPaint(Color.WHITE);
        canvas.fillRect(0, 0, width, height());
        drawCentred(canvas, figure.title(), PlotStyle.TITLE_FONT, PlotStyle.FOREGROUND, TITLE_HEIGHT - GAP);
        double panelWidth = (double) width / columns;
        for (int i = 0; i < figure.panels().size(); i++) {
            JFreeChart chart = panels.chart(figure.panels().get(i));
            chart.setRenderingHints(HINTS);
            int top = TITLE_HEIGHT + i / columns * panelHeight;
            chart.draw(canvas, new Rectangle2D.Double(i % columns * panelWidth, top, panelWidth, panelHeight));
        }
        drawLegend(canvas);
        for (int i = 0; i < figure.notes().size(); i++) {
            drawCentred(
                    canvas,
                    figure.notes().get(i),
                    PlotStyle.NOTE_FONT,
                    PlotStyle.NOTE_COLOUR,
                    notesTop + 10 + NOTE_HEIGHT * i);
        }
    }

    private void drawLegend(Graphics2D canvas) {
        int left = (width - legendWidth) / 2;
        for (int row = 0; row < panels.seriesLabels().size(); row++) {
            drawLegendEntry(
                    canvas, panels.seriesLabels().get(row), PlotStyle.colour(row), PlotStyle.SERIES_STROKE, left, row);
            canvas.setPaint(PlotStyle.colour(row));
            canvas.fill(AffineTransform.getTranslateInstance(left + SWATCH_WIDTH / 2.0, legendRowCentre(row))
                    .createTransformedShape(PlotStyle.marker(row)));
        }
        for (int row = 0; row < panels.curveLabels().size(); row++) {
            String label = panels.curveLabels().get(row);
            drawLegendEntry(
                    canvas, label, PlotStyle.grey(row), PlotStyle.dashes(row), left + seriesColumnWidth + 3 * GAP, row);
        }
    }

    private void drawLegendEntry(Graphics2D canvas, String label, Color colour, Stroke stroke, int left, int row) {
        canvas.setPaint(colour);
        canvas.setStroke(stroke);
        canvas.draw(new Line2D.Double(left, legendRowCentre(row), left + SWATCH_WIDTH, legendRowCentre(row)));
        drawText(
                canvas,
                label,
                PlotStyle.TEXT_FONT,
                PlotStyle.FOREGROUND,
                left + SWATCH_WIDTH + GAP,
                legendRowCentre(row) + 4);
    }

    private int legendRowCentre(int row) {
        return legendTop + ROW_HEIGHT * row + ROW_HEIGHT / 2;
    }

    private void drawCentred(Graphics2D canvas, String text, Font font, Color colour, int baseline) {
        drawText(canvas, text, font, colour, (width - maxWidth(List.of(text), font)) / 2, baseline);
    }

    private static void drawText(Graphics2D canvas, String text, Font font, Color colour, int left, int baseline) {
        canvas.setFont(font);
        canvas.setPaint(colour);
        canvas.drawString(Figure.printable(text), left, baseline);
    }

    private static int maxWidth(List<String> lines, Font font) {
        return (int) Math.ceil(lines.stream()
                .mapToDouble(line ->
                        font.getStringBounds(Figure.printable(line), METRICS).getWidth())
                .max()
                .orElse(0));
    }
}
