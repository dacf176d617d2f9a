package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.plot.Figure;
import io.meanmesh.cli.sweep.plot.FigureRenderer;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a sweep's CSV files and plots, and removes those of an earlier sweep in the same folder. */
final class ResultFiles {
    private static final String RESULTS = "results.csv";
    private static final String BOUNDS = "bounds.csv";
    private static final String SVG = "plot.svg";
    private static final String PNG = "plot.png";

    private ResultFiles() {}

    static List<Path> files(Path folder) {
        return Stream.of(RESULTS, BOUNDS, SVG, PNG).map(folder::resolve).toList();
    }

    /** Returns the bounds that it wrote. */
    static List<ApplicableBounds.Value> write(Path folder, ParameterGrid grid, List<ResultRow> rows, PrintWriter err) {
        ResultExport.writeCsv(rows, folder.resolve(RESULTS));
        ApplicableBounds bounds = new ApplicableBounds(grid);
        List<ApplicableBounds.Value> values = bounds.values(rows);
        try {
            for (String name : List.of(BOUNDS, SVG, PNG)) {
                Files.deleteIfExists(folder.resolve(name));
            }
            if (!values.isEmpty()) {
                ResultExport.writeBounds(values, folder.resolve(BOUNDS));
            }
            Optional<Figure> figure = FigureBuilder.of(grid, rows, bounds);
            if (figure.isPresent()) {
                draw(figure.get(), folder, err);
            } else {
                err.println("There is no plot: no run has a distortion above 0 to put on a logarithmic axis.");
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write into " + folder + ": " + FileErrors.describe(e), e);
        }
        err.println(files(folder).stream()
                .filter(Files::exists)
                .map(Path::toString)
                .collect(Collectors.joining(", ", "Wrote ", ".")));
        return values;
    }

    private static void draw(Figure figure, Path folder, PrintWriter err) throws IOException {
        try {
            Files.write(folder.resolve(SVG), FigureRenderer.svg(figure));
            Files.write(folder.resolve(PNG), FigureRenderer.png(figure));
        } catch (LinkageError | InternalError | RuntimeException e) {
            err.println("There is no plot: drawing needs a Java with AWT, and a font. On Debian, install default-jre,"
                    + " fontconfig and fonts-dejavu-core; then run this again, which repeats no simulation.");
            err.println("  Java said: " + e);
        }
    }
}
