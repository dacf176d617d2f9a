package io.meanmesh.cli.sweep.plot;

import java.awt.Color;
import java.awt.Paint;
import java.text.NumberFormat;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.TickUnits;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.XYIntervalSeries;
import org.jfree.data.xy.XYIntervalSeriesCollection;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Builds a JFreeChart for each panel of a figure, all with the same axes. */
final class PanelCharts {
    /** Measurements that span more than this factor get a logarithmic y axis, or the smallest would look like zero. */
    private static final double MAX_LINEAR_SPAN = 200;

    /** More labels than this would crowd a linear y axis. */
    private static final int MAX_Y_TICKS = 12;

    private final Figure figure;
    private final List<String> seriesLabels;
    private final List<String> curveLabels;
    private final DoubleSummaryStatistics xs = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics ys = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics means = new DoubleSummaryStatistics();
    private final boolean logarithmic;

    PanelCharts(Figure figure) {
        this.figure = figure;
        List<Figure.Series> series = figure.panels().stream()
                .flatMap(panel -> panel.measured().stream())
                .toList();
        List<Figure.Curve> curves = figure.panels().stream()
                .flatMap(panel -> panel.curves().stream())
                .toList();
        seriesLabels = series.stream().map(Figure.Series::label).distinct().toList();
        curveLabels = curves.stream().map(Figure.Curve::label).distinct().toList();
        series.stream().flatMap(line -> line.marks().stream()).forEach(mark -> {
            xs.accept(mark.x());
            means.accept(mark.y());
            ys.accept(mark.y());
            ys.accept(mark.y() + zeroIfNaN(mark.yMargin()));
        });
        curves.stream()
                .flatMapToDouble(curve -> Arrays.stream(curve.y()))
                .filter(Double::isFinite)
                .forEach(ys);
        logarithmic = means.getMin() > 0 && means.getMax() > MAX_LINEAR_SPAN * means.getMin();
    }

    /** A label's index in this list selects its colour and marker in {@link PlotStyle}. */
    List<String> seriesLabels() {
        return seriesLabels;
    }

    List<String> curveLabels() {
        return curveLabels;
    }

    JFreeChart chart(Figure.Panel panel) {
        ValueAxis y = yAxis();
        XYPlot plot =
                new XYPlot(null, new DecadeAxis(Figure.printable(figure.xLabel()), xs.getMin(), xs.getMax()), y, null);
        Stream.of(plot.getDomainAxis(), y).forEach(PanelCharts::style);
        addMeasured(plot, panel.measured());
        addCurves(plot, panel.curves());
        plot.setAxisOffset(RectangleInsets.ZERO_INSETS);
        plot.setInsets(new RectangleInsets(6, 4, 2, 18));
        plot.setOutlinePaint(PlotStyle.FOREGROUND);
        plot.setOutlineStroke(PlotStyle.THIN_STROKE);
        plot.setDomainGridlinePaint(PlotStyle.GRIDLINE_COLOUR);
        plot.setRangeGridlinePaint(PlotStyle.GRIDLINE_COLOUR);
        plot.setDomainGridlineStroke(PlotStyle.THIN_STROKE);
        plot.setRangeGridlineStroke(PlotStyle.THIN_STROKE);
        JFreeChart chart =
                new JFreeChart(panel.title().isEmpty() ? null : panel.title(), PlotStyle.LABEL_FONT, plot, false);
        chart.setBackgroundPaint(null);
        if (chart.getTitle() != null) {
            chart.getTitle().setPadding(2, 48, 0, 0); // centres the title on the plot, without the y labels
        }
        return chart;
    }

    private ValueAxis yAxis() {
        if (logarithmic) {
            return new DecadeAxis(figure.yLabel(), Math.max(ys.getMin(), means.getMin() / 4), ys.getMax());
        }
        NumberAxis axis = new NumberAxis(figure.yLabel());
        double top = ys.getMax() > 0 ? 1.04 * ys.getMax() : 1;
        axis.setRange(-0.02 * top, top); // room for a marker at zero
        axis.setStandardTickUnits(ys.getMax() > 3 ? roundUnits() : NumberAxis.createStandardTickUnits(Locale.ROOT));
        return axis;
    }

    /** Tick spacings of 1, 2 and 5 times a power of ten that give at most {@link #MAX_Y_TICKS} ticks. */
    private TickUnits roundUnits() {
        TickUnits units = new TickUnits();
        for (double power = 1; power <= ys.getMax(); power *= 10) {
            for (int digit : new int[] {1, 2, 5}) {
                if (MAX_Y_TICKS * digit * power >= ys.getMax()) {
                    units.add(new NumberTickUnit(digit * power, NumberFormat.getIntegerInstance(Locale.ROOT)));
                }
            }
        }
        return units;
    }

    private void addMeasured(XYPlot plot, List<Figure.Series> measured) {
        XYIntervalSeriesCollection data = new XYIntervalSeriesCollection();
        XYErrorRenderer renderer = new XYErrorRenderer() {
            private static final long serialVersionUID = 1L;

            @Override
            public Paint getItemFillPaint(int series, int item) {
                return measured.get(series).marks().get(item).hollow() ? Color.WHITE : getItemPaint(series, item);
            }
        };
        renderer.setDefaultLinesVisible(true);
        renderer.setUseFillPaint(true);
        renderer.setErrorStroke(PlotStyle.THIN_STROKE);
        renderer.setCapLength(5);
        for (Figure.Series series : measured) {
            XYIntervalSeries points = new XYIntervalSeries(series.label(), false, true);
            for (Figure.Mark mark : series.marks()) {
                double dx = zeroIfNaN(mark.xMargin());
                double dy = zeroIfNaN(mark.yMargin());
                // An interval may reach below zero, which is off the end of a logarithmic axis.
                double left = Math.max(mark.x() - dx, plot.getDomainAxis().getLowerBound() / 2);
                double bottom = Math.max(
                        mark.y() - dy, logarithmic ? plot.getRangeAxis().getLowerBound() / 2 : 0);
                points.add(mark.x(), left, mark.x() + dx, mark.y(), bottom, mark.y() + dy);
            }
            int styleIndex = seriesLabels.indexOf(series.label());
            renderer.setSeriesPaint(data.getSeriesCount(), PlotStyle.colour(styleIndex));
            renderer.setSeriesShape(data.getSeriesCount(), PlotStyle.marker(styleIndex));
            renderer.setSeriesStroke(data.getSeriesCount(), PlotStyle.SERIES_STROKE);
            renderer.setSeriesOutlineStroke(data.getSeriesCount(), PlotStyle.THIN_STROKE);
            data.addSeries(points);
        }
        plot.setDataset(0, data);
        plot.setRenderer(0, renderer);
    }

    private void addCurves(XYPlot plot, List<Figure.Curve> curves) {
        XYSeriesCollection data = new XYSeriesCollection();
        XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, false);
        renderer.setDrawSeriesLineAsPath(true); // otherwise the dash pattern restarts at every point
        for (Figure.Curve curve : curves) {
            XYSeries points = new XYSeries(curve.label());
            for (int i = 0; i < curve.x().length; i++) {
                points.add(curve.x()[i], logarithmic && curve.y()[i] <= 0 ? Double.NaN : curve.y()[i]);
            }
            int styleIndex = curveLabels.indexOf(curve.label());
            renderer.setSeriesPaint(data.getSeriesCount(), PlotStyle.grey(styleIndex));
            renderer.setSeriesStroke(data.getSeriesCount(), PlotStyle.dashes(styleIndex));
            data.addSeries(points);
        }
        plot.setDataset(1, data);
        plot.setRenderer(1, renderer);
    }

    private static void style(ValueAxis axis) {
        axis.setLabelFont(PlotStyle.LABEL_FONT);
        axis.setLabelPaint(PlotStyle.FOREGROUND);
        axis.setTickLabelFont(PlotStyle.TEXT_FONT);
        axis.setTickLabelPaint(PlotStyle.FOREGROUND);
        axis.setTickLabelInsets(new RectangleInsets(6, 4, 2, 7));
        axis.setTickMarkPaint(PlotStyle.FOREGROUND);
        axis.setTickMarkStroke(PlotStyle.THIN_STROKE);
        axis.setTickMarkOutsideLength(4);
        axis.setAxisLineVisible(false);
    }

    private static double zeroIfNaN(double margin) {
        return Double.isNaN(margin) ? 0 : margin;
    }
}
