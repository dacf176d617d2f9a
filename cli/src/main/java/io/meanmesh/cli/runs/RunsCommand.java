package io.meanmesh.cli.runs;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.coordinator.history.History;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.store.RunReader;
import io.meanmesh.coordinator.store.StoreException;
import io.meanmesh.hal.BadInputException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code meanmesh runs}: reads a run store, and lists, shows, compares or exports its runs. */
@Command(
        name = "runs",
        description = "List, show, compare and export the runs in a store.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh runs list --store runs.db",
            "  meanmesh runs compare 1 2 --store runs.db",
            "  meanmesh runs export 2 --store runs.db --output report.html",
            "  meanmesh runs export --store runs.db --from 2026-03-01 --interval 1h"
        })
public final class RunsCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "ACTION",
            description = "list (default), show, compare or export.")
    Action action = Action.LIST;

    @Parameters(
            index = "1..*",
            paramLabel = "RUN",
            description = "A run's number. Default: the latest; for compare, the latest two.")
    List<Long> ids = new ArrayList<>();

    @Option(names = "--store", paramLabel = "FILE", description = "The store.")
    @Nullable
    Path store;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            description = "For export: csv (the average), blocks (a CSV row for each), jsonl or html. Default: by"
                    + " the output's name, or csv.")
    @Nullable
    ExportFormat format;

    @Option(names = "--output", paramLabel = "FILE", description = "For export. Default: standard output.")
    @Nullable
    Path output;

    @Option(names = "--details", description = "For export as csv: add the columns that it adds to a run's output.")
    boolean details;

    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "For export: begin here. ISO 8601, in UTC unless it says otherwise, or Unix seconds.")
    @Nullable
    String from;

    @Option(names = "--to", paramLabel = "TIME", description = "For export: end just before this.")
    @Nullable
    String to;

    @Option(
            names = "--interval",
            paramLabel = "TIME",
            description = "For export as csv: a row of means for each such interval, as in 1h.")
    @Nullable
    Duration interval;

    @Mixin
    CommonOptions common;

    enum Action {
        LIST,
        SHOW,
        COMPARE,
        EXPORT
    }

    @Override
    public Integer call() {
        if (store == null) {
            throw new BadSettingException("Give --store FILE.");
        }
        if (action != Action.EXPORT && (format != null || output != null)) {
            throw new BadSettingException("--format and --output go with export.");
        }
        if (action != Action.EXPORT && (from != null || to != null || interval != null)) {
            throw new BadSettingException("--from, --to and --interval go with export.");
        }
        PrintWriter out = spec.commandLine().getOut();
        try (RunReader reader = new RunReader(store)) {
            switch (action) {
                case LIST ->
                    print(ids.isEmpty() ? reader.runs(Long.MAX_VALUE) : selectedRuns(reader, 0), RunTables::list, out);
                case COMPARE -> print(selectedRuns(reader, 2), RunTables::compare, out);
                case SHOW -> show(reader, selectedRun(reader), out);
                case EXPORT -> export(reader, store, out);
            }
            return ExitStatus.DONE;
        } catch (StoreException e) {
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
    }

    /** The runs that the command line names, or else the latest {@code defaultCount}. */
    private List<ObjectNode> selectedRuns(RunReader reader, int defaultCount) {
        List<ObjectNode> runs = ids.isEmpty()
                ? reader.runs(defaultCount)
                : ids.stream().map(reader::run).toList();
        if (runs.isEmpty()) {
            throw new BadInputException(store + " has no runs yet.");
        }
        return runs;
    }

    private ObjectNode selectedRun(RunReader reader) {
        if (ids.size() > 1) {
            throw new BadSettingException("Name one run. For several, use compare, or export them as html.");
        }
        return selectedRuns(reader, 1).get(0);
    }

    private void print(List<ObjectNode> runs, BiConsumer<List<ObjectNode>, PrintWriter> table, PrintWriter out) {
        if (common.json) {
            ObjectNode json = Json.document();
            json.putArray("runs").addAll(runs);
            Json.print(json, out);
        } else {
            table.accept(runs, out);
        }
    }

    private void show(RunReader reader, ObjectNode run, PrintWriter out) {
        long id = run.get("id").asLong();
        if (common.json) {
            ArrayNode blocks = run.putArray("block_results");
            reader.blocks(id, block -> blocks.add(block.summary()));
            run.set("events", reader.events(id, Integer.MAX_VALUE));
            Json.print(run, out);
        } else {
            RunTables.show(run, reader, out);
        }
    }

    private void export(RunReader reader, Path source, PrintWriter out) {
        ExportFormat chosen = format != null
                ? format
                : common.json && output == null ? ExportFormat.JSONL : ExportFormat.forName(output);
        List<Long> runs = (chosen == ExportFormat.HTML ? selectedRuns(reader, 1) : List.of(selectedRun(reader)))
                .stream().map(run -> run.get("id").asLong()).toList();
        if (interval != null && (chosen != ExportFormat.CSV || details)) {
            throw new BadSettingException("--interval goes with --format csv, and not with --details.");
        }
        ExportFormat.Selection selection = new ExportFormat.Selection(Span.parse("--", from, to), interval, details);
        if (from != null || to != null || interval != null) {
            reader.summarise();
            runs.forEach(run -> checkTimes(run, reader.history(run).extent(), selection.span()));
        }
        if (output == null || output.toString().equals("-")) {
            chosen.write(reader, runs, selection, out);
            return;
        }
        OutputFile.checkDistinct(List.of(output), List.of(source));
        try (OutputFile file = new OutputFile(output)) {
            file.write(writer -> chosen.write(reader, runs, selection, writer));
            file.commit();
        }
    }

    private void checkTimes(long run, History.Extent extent, Span span) {
        Span stored = extent.span();
        if (stored.isEmpty()) {
            throw new BadInputException(store + " has no samples of run " + run + ".");
        }
        if (interval != null && !extent.isTimed()) {
            throw new BadSettingException("The samples of run " + run + " have no times, so --interval cannot apply.");
        }
        if (span.within(stored).isEmpty()) {
            LongFunction<Object> name = extent.isTimed() ? Instant::ofEpochMilli : time -> time / extent.spacing();
            throw new BadSettingException("Run " + run + " has no samples in that span. They are "
                    + (extent.isTimed() ? "" : "numbered ") + "from " + name.apply(stored.from()) + " to "
                    + name.apply(stored.to() - 1) + ".");
        }
    }
}
