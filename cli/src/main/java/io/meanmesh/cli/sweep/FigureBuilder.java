package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.ResultRow.Estimate;
import io.meanmesh.cli.sweep.ResultRow.Measure;
import io.meanmesh.cli.sweep.plot.Figure;
import io.meanmesh.console.output.NumberFormats;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Builds the {@link Figure} of a sweep: rate against distortion, with a panel for each size of network. A sweep of one
 * distortion over several sizes gives rate against size.
 */
final class FigureBuilder {
    /** Segments in the curve of a bound: enough to look smooth. */
    private static final int CURVE_STEPS = 120;

    /** Segments in the curve of a bound whose every value takes a search. It divides {@link #CURVE_STEPS}. */
    private static final int COARSE_STEPS = 12;

    /** Curves extend beyond the measured distortions by this factor, so that they reach the ends of the axis. */
    private static final double CURVE_OVERHANG = 2.4;

    /**
     * A distortion below this share of its target, as with float32, is drawn at the target. Otherwise it would stretch
     * the axis and squeeze the other points into a corner.
     */
    private static final double FAR_BELOW_TARGET = 0.01;

    private final ParameterGrid grid;
    private final List<ResultRow> rows;
    private final ApplicableBounds bounds;

    /** All bytes, but the payload beside the paper's bounds, which count nothing else. */
    private final Measure measure;

    private FigureBuilder(ParameterGrid grid, List<ResultRow> rows, ApplicableBounds bounds) {
        this.grid = grid;
        this.rows = rows;
        this.bounds = bounds;
        boolean besideBounds = !grid.hasField()
                && rows.stream().noneMatch(row -> row.point().live())
                && rows.stream()
                        .anyMatch(row -> !bounds.forNodes(row.point().nodes()).isEmpty());
        measure = besideBounds ? Measure.RATE : Measure.ALL_RATE;
    }

    /** Empty if no row has a distortion above 0, which a logarithmic axis needs. */
    static Optional<Figure> of(ParameterGrid grid, List<ResultRow> rows, ApplicableBounds bounds) {
        List<ResultRow> plottable =
                rows.stream().filter(row -> distortion(row).mean() > 0).toList();
        return plottable.isEmpty()
                ? Optional.empty()
                : Optional.of(new FigureBuilder(grid, plottable, bounds).figure());
    }

    private Figure figure() {
        Scenario.Summary scenario = grid.scenario();
        GridPoint first = rows.get(0).point();
        boolean sizes = varies(GridPoint::nodes);
        String rate = (measure == Measure.RATE ? "Payload rate R" : "All bytes") + " (bits per node and sample)";
        if (sizes && first.hasTargetDistortion() && !varies(GridPoint::target)) {
            return new Figure(
                    "D = " + BigDecimal.valueOf(first.target()).stripTrailingZeros() + ", " + scenario.network() + ", "
                            + scenario.signal(),
                    "Nodes m",
                    new Figure.Logarithmic(),
                    rate,
                    List.of(rateAgainstSize()),
                    notes());
        }
        List<Figure.Panel> panels = ResultRow.group(rows, row -> row.point().nodes()).entrySet().stream()
                .map(size -> new Figure.Panel(
                        sizes ? NumberFormats.count(size.getKey(), "node") : "",
                        series(size.getValue(), FigureBuilder::distortion),
                        curves(size.getKey())))
                .toList();
        String unit = scenario.unit().isEmpty()
                ? scenario.unitWhite() ? "source power = 1" : "readings' unit squared"
                : scenario.unit() + "²";
        return new Figure(
                scenario.title(sizes ? 0 : first.nodes()),
                "Distortion D (mean square error, " + unit + ")",
                new Figure.Logarithmic(),
                rate,
                panels,
                notes());
    }

    private Figure.Panel rateAgainstSize() {
        double target = rows.get(0).point().target();
        int[] sizes =
                rows.stream().mapToInt(row -> row.point().nodes()).distinct().toArray();
        Map<String, double[]> rates = new LinkedHashMap<>();
        for (int i = 0; i < sizes.length; i++) {
            for (ApplicableBounds.Bound bound : bounds.forNodes(sizes[i])) {
                double[] curve = rates.computeIfAbsent(
                        bound.label(),
                        label -> DoubleStream.generate(() -> Double.NaN)
                                .limit(sizes.length)
                                .toArray());
                curve[i] = bound.rate().apply(target).orElse(Double.NaN);
            }
        }
        double[] x = Arrays.stream(sizes).asDoubleStream().toArray();
        return new Figure.Panel(
                "",
                series(rows, row -> new Estimate(row.point().nodes(), Double.NaN)),
                rates.entrySet().stream()
                        .map(curve -> new Figure.Curve(curve.getKey(), x, curve.getValue()))
                        .filter(FigureBuilder::visible)
                        .toList());
    }

    private List<Figure.Series> series(List<ResultRow> panelRows, Function<ResultRow, Estimate> x) {
        return ResultRow.group(panelRows, row -> label(row.point())).entrySet().stream()
                .map(line -> new Figure.Series(
                        line.getKey(),
                        line.getValue().stream()
                                .map(row -> mark(row, x.apply(row)))
                                .toList()))
                .toList();
    }

    private Figure.Mark mark(ResultRow row, Estimate x) {
        Estimate rate = row.estimate(measure);
        return new Figure.Mark(x.mean(), x.margin(), rate.mean(), rate.margin(), row.missed());
    }

    private List<Figure.Curve> curves(int nodes) {
        DoubleSummaryStatistics reached =
                rows.stream().mapToDouble(row -> distortion(row).mean()).summaryStatistics();
        double[] targets = rows.stream()
                .filter(row -> row.point().hasTargetDistortion())
                .mapToDouble(row -> row.point().target())
                .distinct()
                .toArray();
        double min = reached.getMin() / CURVE_OVERHANG;
        double span = CURVE_OVERHANG * reached.getMax() / min;
        double[] fine = IntStream.rangeClosed(0, CURVE_STEPS)
                .mapToDouble(step -> min * StrictMath.pow(span, (double) step / CURVE_STEPS))
                .toArray();
        double[] coarse = DoubleStream.concat(
                        Arrays.stream(targets),
                        IntStream.rangeClosed(0, COARSE_STEPS)
                                .mapToDouble(step -> fine[step * CURVE_STEPS / COARSE_STEPS]))
                .toArray();
        return bounds.forNodes(nodes).stream()
                .map(bound -> {
                    double[] x = bound.expensive() ? coarse : fine;
                    return new Figure.Curve(
                            bound.label(),
                            x,
                            Arrays.stream(x)
                                    .parallel()
                                    .map(d -> bound.rate().apply(d).orElse(Double.NaN))
                                    .toArray());
                })
                .filter(FigureBuilder::visible)
                .toList();
    }

    /** A series' label in the legend. It names only the settings that differ between series. */
    private String label(GridPoint point) {
        List<String> parts = new ArrayList<>(List.of(point.protocol()));
        if (varies(GridPoint::codec) || !point.realCodec()) {
            parts.add(point.codec() + (point.realCodec() ? "" : " (not a real code)"));
        }
        if (variesWithinProtocol(point, GridPoint::schedule)) {
            parts.add(point.schedule());
        }
        if (variesWithinProtocol(point, GridPoint::sideInfo)) {
            parts.add("side info " + point.sideInfoWord());
        }
        if (varies(GridPoint::block)) {
            parts.add("blocks of " + point.block());
        }
        Setting.FIELD.stream()
                .filter(setting -> varies(setting::text) && !setting.text(point).isEmpty())
                .forEach(setting -> parts.add(setting.label(point)));
        return String.join(", ", parts);
    }

    private List<String> notes() {
        GridPoint first = rows.get(0).point();
        List<String> notes = new ArrayList<>();
        notes.add(ResultRow.markers(rows)
                + (varies(GridPoint::codec) ? "" : "; " + first.codec() + " codec")
                + (varies(GridPoint::block) ? "" : "; blocks of " + NumberFormats.count(first.block(), "sample"))
                + (varies(GridPoint::sideInfo) || first.sideInfo() ? "." : "; side info off."));
        List<String> field = Setting.FIELD.stream()
                .filter(setting ->
                        !varies(setting::text) && first.field().options().containsKey(setting.name()))
                .map(setting -> setting.label(first))
                .toList();
        if (!field.isEmpty()) {
            notes.add("In every run: " + String.join(", ", field) + ".");
        }
        if (grid.figureOne()) {
            notes.add("Ideal gossip has the paper's fixed plan. Real codes steer by the audit, and can lie below it.");
        }
        if (rows.stream().anyMatch(ResultRow::missed)) {
            notes.add("Hollow markers: at least one run missed its target.");
        }
        if (rows.stream().anyMatch(FigureBuilder::farBelowTarget)) {
            notes.add("A distortion under a hundredth of its target is drawn at the target.");
        }
        return notes;
    }

    private static Estimate distortion(ResultRow row) {
        return farBelowTarget(row) ? new Estimate(row.point().target(), Double.NaN) : row.estimate(Measure.DISTORTION);
    }

    private static boolean farBelowTarget(ResultRow row) {
        return row.point().hasTargetDistortion()
                && row.estimate(Measure.DISTORTION).mean()
                        < FAR_BELOW_TARGET * row.point().target();
    }

    private static boolean visible(Figure.Curve curve) {
        return Arrays.stream(curve.y()).filter(Double::isFinite).count() > 1;
    }

    private boolean varies(Function<GridPoint, Object> property) {
        Object first = property.apply(rows.get(0).point());
        return rows.stream().anyMatch(row -> !property.apply(row.point()).equals(first));
    }

    private boolean variesWithinProtocol(GridPoint point, Function<GridPoint, Object> property) {
        return rows.stream()
                .map(ResultRow::point)
                .anyMatch(other -> other.protocol().equals(point.protocol())
                        && !property.apply(other).equals(property.apply(point)));
    }
}
