package io.meanmesh.cli.inspect;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.option.FileOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.output.TextTable;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.datasets.replay.GapReport;
import io.meanmesh.datasets.replay.Inspection;
import io.meanmesh.datasets.replay.Recording;
import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.datasets.shape.InputFiles;
import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.NoReadingsException;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Wildcards;
import io.meanmesh.hal.BadInputException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code meanmesh inspect}. */
@Command(
        name = "inspect",
        description = "Show how a file or a folder of readings is understood. It runs nothing.",
        footerHeading = "%nExamples:%n",
        footer = {"  meanmesh inspect export.csv", "  meanmesh inspect logs/ --value-column temperature --interval 5m"})
public final class InspectCommand implements Callable<Integer> {
    /** The RMSE to start from is a power of ten, up to this share of how much the median node varies. */
    private static final double RMSE_SHARE = 0.05;

    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "Files or folders; - for standard input.")
    List<Path> files = new ArrayList<>();

    @Option(
            names = "--input",
            arity = "1..*",
            paramLabel = "FILE",
            description = "The same, as run and simulate take them.")
    List<Path> input = new ArrayList<>();

    @Mixin
    FileOptions options;

    @Mixin
    CommonOptions common;

    @Override
    public Integer call() {
        List<Path> inputs = files.isEmpty() ? input : files;
        if (inputs.isEmpty()) {
            throw new BadSettingException("Name a file or a folder, as in \"meanmesh inspect export.csv\".");
        }
        try (Recording recording = open(inputs)) {
            Inspection found = recording.inspection();
            long samples = recording.length().orElseThrow();
            GapReport gaps = recording.gaps(SignalOptions.DEFAULT_BLOCK, samples, List.of(), quantity -> true);
            if (common.json) {
                Json.print(
                        toJson(found, gaps, command(inputs, found)).put("samples", samples),
                        spec.commandLine().getOut());
            } else {
                print(found, gaps, command(inputs, found));
            }
        }
        return ExitStatus.DONE;
    }

    /** A refusal comes with the first file's columns, from which the user must choose. */
    private Recording open(List<Path> inputs) {
        ReadingOptions reading = options.readingOptions();
        try {
            return Recording.inspect(inputs, reading);
        } catch (BadInputException refusal) {
            Path first = InputFiles.of(inputs).files().get(0);
            if (!common.json && Files.isRegularFile(first)) {
                printColumns(first, reading, refusal);
            }
            throw refusal;
        }
    }

    private void printColumns(Path file, ReadingOptions reading, BadInputException refusal) {
        try (Table table = Table.open(file, reading.table())) {
            List<List<String>> rows = new ArrayList<>(List.of(List.of("Column", "First cell")));
            IntStream.range(0, table.width())
                    .forEach(column -> rows.add(
                            List.of(table.label(column), table.sample().get(0).cell(column))));
            TextTable.print(rows, spec.commandLine().getOut());
            spec.commandLine().getOut().println();
        } catch (BadInputException | NoReadingsException alsoUnreadable) {
            refusal.addSuppressed(alsoUnreadable);
        }
    }

    private void print(Inspection found, GapReport gaps, String command) {
        PrintWriter out = spec.commandLine().getOut();
        out.println(found.summary());
        out.println();
        List<List<String>> nodes = new ArrayList<>(List.of(List.of("Node", "Unit", "From", "To", "Missing")));
        found.nodes()
                .forEach(node -> nodes.add(List.of(
                        node.name(), node.unit(), number(node.min()), number(node.max()), "" + node.missing())));
        TextTable.print(nodes, out);
        if (!found.setAside().isEmpty()) {
            List<List<String>> columns = new ArrayList<>(List.of(List.of("Set aside", "Why")));
            found.setAside().forEach((column, reason) -> columns.add(List.of(column, reason)));
            out.println();
            TextTable.print(columns, out);
        }
        out.println();
        if (!found.refusal().isEmpty()) {
            out.println("Refused as it is. " + found.refusal());
        }
        doubts(found, gaps).forEach(doubt -> out.println("Warning: " + doubt.text()));
        gaps.notes().forEach(out::println);
        out.println("Start from:");
        out.println("  " + command);
    }

    private static Stream<Doubt> doubts(Inspection found, GapReport gaps) {
        return Stream.concat(found.doubts().stream(), gaps.dropOuts().stream());
    }

    private static String number(double value) {
        return Double.isNaN(value)
                ? "-"
                : new BigDecimal(value)
                        .round(new MathContext(7))
                        .stripTrailingZeros()
                        .toPlainString();
    }

    private static ObjectNode toJson(Inspection found, GapReport gaps, String command) {
        ObjectNode json = Json.document()
                .put("summary", found.summary())
                .put("refusal", found.refusal().isEmpty() ? null : found.refusal())
                .put("command", command);
        ArrayNode nodes = json.putArray("nodes");
        found.nodes()
                .forEach(node -> nodes.addObject()
                        .put("name", node.name())
                        .put("unit", node.unit())
                        .put("min", Json.finite(node.min()))
                        .put("max", Json.finite(node.max()))
                        .put("missing", node.missing()));
        ArrayNode columns = json.putArray("set_aside");
        found.setAside()
                .forEach((column, reason) ->
                        columns.addObject().put("column", column).put("reason", reason));
        ArrayNode warnings = json.putArray("warnings");
        doubts(found, gaps)
                .forEach(doubt -> warnings.add(new Warning(Event.Kind.INPUT, doubt.node(), doubt.text()).toJson()));
        gaps.notes().forEach(json.putArray("gaps")::add);
        return json;
    }

    /** With the options that were given, and the largest group of like nodes. */
    private String command(List<Path> inputs, Inspection found) {
        List<String> words = new ArrayList<>(List.of("meanmesh", "simulate", "--input"));
        inputs.forEach(file -> words.add(file.toString()));
        for (OptionSpec option :
                new LinkedHashSet<>(spec.commandLine().getParseResult().matchedOptions())) {
            String name = option.longestName();
            if (!Set.of("--input", "--json", "--config").contains(name)
                    && !(name.equals("--columns") && !found.columns().isEmpty())) {
                option.originalStringValues()
                        .forEach(value -> words.addAll(
                                option.typeInfo().isBoolean()
                                        ? List.of(name)
                                        : value.startsWith("-") ? List.of(name + "=" + value) : List.of(name, value)));
            }
        }
        if (!found.columns().isEmpty()) {
            words.addAll(List.of("--columns", found.columns()));
        }
        double[] deviations = found.nodes().stream()
                .filter(node -> found.columns().isEmpty()
                        || Stream.of(found.columns().split(",", -1))
                                .anyMatch(pattern -> Wildcards.matches(pattern, node.name())
                                        || node.name().endsWith(": " + pattern)))
                .mapToDouble(Inspection.Node::deviation)
                .filter(deviation -> deviation > 0)
                .sorted()
                .toArray();
        if (deviations.length > 0) {
            words.addAll(List.of(
                    "--rmse",
                    BigDecimal.ONE
                            .scaleByPowerOfTen(
                                    (int) Math.floor(Math.log10(RMSE_SHARE * deviations[deviations.length / 2])))
                            .toPlainString()));
        }
        words.addAll(List.of("--output", "average.csv"));
        return words.stream().map(Names::quoteForShell).collect(Collectors.joining(" "));
    }
}
