package io.meanmesh.cli.sweep.plot;

import java.awt.Color;
import java.awt.Paint;
import java.math.BigDecimal;
import java.text.NumberFormat;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.SymbolAxis;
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
    private static final double MAX_LINEAR_SPAN = 20;

    /** The same beside curves, which the paper draws on a linear axis. */
    private static final double MAX_LINEAR_SPAN_OF_CURVES = 200;

    /** More labels than this would crowd a linear axis. */
    private static final int MAX_TICKS = 12;

    /** The space at the end of a linear axis, as a share of the data's range. */
    private static final double MARGIN_SHARE = 0.04;

    /** The series' marks at one category stand side by side, within this share of its width. */
    private static final double CATEGORY_SPREAD = 0.4;

    private final Figure figure;
    private final List<String> seriesLabels;
    private final List<String> curveLabels;
    private final DoubleSummaryStatistics xs = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics ys = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics means = new DoubleSummaryStatistics();
    private final boolean logarithmic;

    /** Whether all marks are at whole numbers, such as counts of nodes. */
    private final boolean wholeXs;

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
        wholeXs = series.stream()
                .flatMap(line -> line.marks().stream())
                .allMatch(mark -> mark.x() == Math.rint(mark.x()));
        logarithmic = means.getMin() > 0
                && means.getMax() > (curves.isEmpty() ? MAX_LINEAR_SPAN : MAX_LINEAR_SPAN_OF_CURVES) * means.getMin();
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
        XYPlot plot = new XYPlot(null, xAxis(), y, null);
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

    private ValueAxis xAxis() {
        String label = Figure.printable(figure.xLabel());
        if (figure.xScale() instanceof Figure.Logarithmic) {
            return new DecadeAxis(label, xs.getMin(), xs.getMax());
        }
        if (figure.xScale() instanceof Figure.Categories categories) {
            SymbolAxis axis = new SymbolAxis(
                    label, categories.names().stream().map(Figure::printable).toArray(String[]::new));
            axis.setGridBandsVisible(false);
            axis.setRange(-0.5, categories.names().size() - 0.5);
            return axis;
        }
        NumberAxis axis = new NumberAxis(label);
        double span = xs.getMax() > xs.getMin() ? xs.getMax() - xs.getMin() : Math.max(1, xs.getMax());
        axis.setRange(xs.getMin() - MARGIN_SHARE * span, xs.getMax() + MARGIN_SHARE * span);
        axis.setStandardTickUnits(roundUnits(Math.max(span, wholeXs ? MAX_TICKS : 0)));
        return axis;
    }

    private ValueAxis yAxis() {
        if (logarithmic) {
            return new DecadeAxis(
                    Figure.printable(figure.yLabel()), Math.max(ys.getMin(), means.getMin() / 4), ys.getMax());
        }
        NumberAxis axis = new NumberAxis(Figure.printable(figure.yLabel()));
        double top = ys.getMax() > 0 ? (1 + MARGIN_SHARE) * ys.getMax() : 1;
        axis.setRange(-0.02 * top, top); // room for a marker at zero
        axis.setStandardTickUnits(roundUnits(ys.getMax() > 0 ? ys.getMax() : 1));
        return axis;
    }

    /** Tick spacings of 1, 2 and 5 times a power of ten that give at most {@link #MAX_TICKS} ticks over a span. */
    private static TickUnits roundUnits(double span) {
        TickUnits units = new TickUnits();
        int highest = (int) Math.floor(Math.log10(span));
        for (int power = highest - 2; power <= highest; power++) {
            NumberFormat format = NumberFormat.getNumberInstance(Locale.ROOT);
            format.setMinimumFractionDigits(Math.max(0, -power));
            format.setMaximumFractionDigits(Math.max(0, -power));
            for (int digit : new int[] {1, 2, 5}) {
                double step = BigDecimal.valueOf(digit, -power).doubleValue();
                if (MAX_TICKS * step >= span) {
                    units.add(new NumberTickUnit(step, format));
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
        boolean categories = figure.xScale() instanceof Figure.Categories;
        renderer.setDefaultLinesVisible(!categories);
        renderer.setUseFillPaint(true);
        renderer.setErrorStroke(PlotStyle.THIN_STROKE);
        renderer.setCapLength(5);
        for (Figure.Series series : measured) {
            int styleIndex = seriesLabels.indexOf(series.label());
            double shift = categories ? CATEGORY_SPREAD * ((styleIndex + 0.5) / seriesLabels.size() - 0.5) : 0;
            XYIntervalSeries points = new XYIntervalSeries(series.label(), false, true);
            for (Figure.Mark mark : series.marks()) {
                double dx = zeroIfNaN(mark.xMargin());
                double dy = zeroIfNaN(mark.yMargin());
                // An interval may reach below zero, which is off the end of a logarithmic axis.
                double x = mark.x() + shift;
                double left =
                        dx == 0 ? x : Math.max(x - dx, plot.getDomainAxis().getLowerBound() / 2);
                double bottom = Math.max(
                        mark.y() - dy, logarithmic ? plot.getRangeAxis().getLowerBound() / 2 : 0);
                points.add(x, left, x + dx, mark.y(), bottom, mark.y() + dy);
            }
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
