package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.plot.Figure;
import io.meanmesh.cli.sweep.plot.FigureRenderer;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a sweep's CSV files and plots, and removes those of an earlier sweep in the same folder. */
final class ResultFiles {
    private static final String RESULTS = "results.csv";
    private static final String BOUNDS = "bounds.csv";
    private static final String PLOT = "plot";
    private static final List<String> IMAGES = List.of(".svg", ".png");

    private ResultFiles() {}

    /** All that any sweep may write or remove there, but its journals. */
    static List<Path> files(Path folder) {
        Stream<String> plots = Stream.concat(Setting.ALL.stream(), Stream.of(Setting.DISTORTION))
                .flatMap(axis -> Stream.of(Metric.values()).map(metric -> new Plot(metric, axis).name()));
        Stream<String> images = Stream.concat(Stream.of(PLOT), plots)
                .flatMap(name -> IMAGES.stream().map(name::concat));
        return Stream.concat(Stream.of(RESULTS, BOUNDS), images)
                .map(folder::resolve)
                .toList();
    }

    /** Returns the bounds that it wrote. */
    static List<ApplicableBounds.Value> write(
            Path folder, ParameterGrid grid, List<ResultRow> rows, List<Plot> plots, PrintWriter err) {
        ResultExport.writeCsv(rows, grid.hasField() || !plots.isEmpty(), folder.resolve(RESULTS));
        ApplicableBounds bounds = new ApplicableBounds(grid);
        List<ApplicableBounds.Value> values = bounds.values(rows);
        Map<String, Figure> figures = new LinkedHashMap<>();
        FigureBuilder.of(grid, rows, bounds)
                .ifPresentOrElse(
                        figure -> figures.put(PLOT, figure),
                        () -> err.println(
                                "There is no plot: no run has a distortion above 0 to put on a logarithmic axis."));
        for (Plot plot : plots) {
            plot.figure(grid, rows)
                    .ifPresentOrElse(
                            figure -> figures.put(plot.name(), figure),
                            () -> err.println("There is no " + plot.name() + ": no run has that figure."));
        }
        try {
            for (Path file : files(folder)) {
                if (!file.endsWith(RESULTS)) {
                    Files.deleteIfExists(file);
                }
            }
            if (!values.isEmpty()) {
                ResultExport.writeBounds(values, folder.resolve(BOUNDS));
            }
            draw(figures, folder, err);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write into " + folder + ": " + FileErrors.describe(e), e);
        }
        err.println(files(folder).stream()
                .filter(file ->
                        Files.exists(file) && !file.getFileName().toString().startsWith(PLOT + "-"))
                .map(Path::toString)
                .collect(Collectors.joining(", ", "Wrote ", ".")));
        List<String> drawn = plots.stream()
                .map(Plot::name)
                .filter(name -> Files.exists(folder.resolve(name + ".svg")))
                .toList();
        if (!drawn.isEmpty()) {
            err.println("Beside them, as .svg and .png: " + String.join(", ", drawn) + ".");
        }
        return values;
    }

    private static void draw(Map<String, Figure> figures, Path folder, PrintWriter err) throws IOException {
        try {
            for (Map.Entry<String, Figure> figure : figures.entrySet()) {
                Files.write(folder.resolve(figure.getKey() + ".svg"), FigureRenderer.svg(figure.getValue()));
                Files.write(folder.resolve(figure.getKey() + ".png"), FigureRenderer.png(figure.getValue()));
            }
        } catch (LinkageError | InternalError | RuntimeException e) {
            err.println("There is no plot: drawing needs a Java with AWT, and a font. On Debian, install default-jre,"
                    + " fontconfig and fonts-dejavu-core; then run this again, which repeats no simulation.");
            err.println("  Java said: " + e);
        }
    }
}
