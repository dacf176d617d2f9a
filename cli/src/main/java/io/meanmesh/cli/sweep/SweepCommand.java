package io.meanmesh.cli.sweep;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.console.output.OutputFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code meanmesh sweep}: runs the simulations that its journal does not have yet, and reports on all of them. */
@Command(
        name = "sweep",
        description = {
            "Run many simulations: cost against error, delay or loss, as a table, a CSV file and plots.",
            "Every combination of the lists runs with every seed. The same command resumes a stopped sweep."
        },
        modelTransformer = SweepCommand.ScenarioOptions.class,
        exitCodeList = {"0:done", "1:failed", "2:bad options or input", "3:finished with the target missed"},
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh sweep",
            "  meanmesh sweep --figure-1",
            "  meanmesh sweep --protocol tree --codec scalar,trellis --nodes 10,100 --seeds 20 --output codecs",
            "  meanmesh sweep --input lab.csv --rmse 0.2,0.1,0.05,0.02 --protocol tree --output lab",
            "  meanmesh sweep --input lab.csv --rmse 0.05 --protocol live-tree --block 1,16,60 --plot bytes",
            "  meanmesh sweep --rmse 0.05 --protocol live-tree --radio 802.15.4 --loss 0,0.1,0.3 --plot airtime",
            "  parallel meanmesh sweep --seeds 100 --output big --shard {}/4 ::: 1 2 3 4",
            "  meanmesh sweep --merge big"
        })
public final class SweepCommand implements Callable<Integer> {
    /** Options that set no parameter of a run. {@code --merge} and {@code --figure-1} restrict only the others. */
    private static final Set<String> NON_RUN_OPTIONS =
            Set.of("--output", "--shard", "--merge", "--figure-1", "--json", "--config", "--plot", "--against");

    /** Help for the options of {@code simulate} that behave differently in a sweep. */
    private static final Map<String, String> HELP_OVERRIDES = Map.of(
            "--source",
            "gaussian (default), uniform or laplace: white noise of power 1. Or building.",
            "--input",
            "Replay readings from a CSV or .csv.gz file.",
            "--blocks",
            "Number of blocks in each run. Default: all of a file, or 1.",
            "--seed",
            "The first seed. Default: 1.");

    private final Scenario scenario = new Scenario();

    @Spec
    CommandSpec spec;

    @Mixin
    ListOptions lists = new ListOptions();

    @Mixin
    PlotOptions plotOptions;

    @Option(
            names = "--figure-1",
            description = "Redraw the paper's Figure 1 (50 nodes, complete graph), with real codes beside it.")
    boolean figureOne;

    @Option(
            names = "--output",
            paramLabel = "DIR",
            description = "The folder for results and journals. Default: sweep, figure-1, or the first to merge.")
    @Nullable
    Path output;

    @Option(
            names = "--shard",
            paramLabel = "K/N",
            converter = Shard.Converter.class,
            description = "Do only the Kth of N shares of the runs, from 1, and write only its journal.")
    @Nullable
    Shard shard;

    @Option(
            names = "--merge",
            paramLabel = "DIR",
            arity = "1..*",
            description = "Run nothing: report on the shards' journals in these folders.")
    List<Path> merge = new ArrayList<>();

    @Mixin
    CommonOptions common;

    /**
     * Adds the lists for radios and faults, and the options of {@link Scenario} except those that are lists here. A
     * picocli mixin cannot leave any out.
     */
    static final class ScenarioOptions implements IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec sweep) {
            SweepCommand command = (SweepCommand) sweep.userObject();
            Scenario scenario = command.scenario;
            command.lists.fieldLists.addTo(sweep);
            for (OptionSpec option : CommandSpec.forAnnotatedObject(scenario).options()) {
                String help = HELP_OVERRIDES.get(option.longestName());
                if (sweep.findOption(option.longestName()) == null) {
                    sweep.addOption(
                            help == null
                                    ? option
                                    : option.toBuilder().description(help).build());
                }
            }
            return sweep;
        }
    }

    @Override
    public Integer call() {
        PrintWriter err = spec.commandLine().getErr();
        List<String> given = spec.commandLine().getParseResult().matchedOptions().stream()
                .map(OptionSpec::longestName)
                .filter(name -> !NON_RUN_OPTIONS.contains(name))
                .distinct()
                .toList();
        return merge.isEmpty() ? sweep(given, err) : merge(given, err);
    }

    private int sweep(List<String> given, PrintWriter err) {
        scenario.fillDefaults();
        scenario.signal.config = common.config;
        Map<String, String> settings = scenario.settings();
        ParameterGrid grid =
                figureOne ? FigureOne.grid(lists, scenario, given, err::println) : lists.grid(scenario, err::println);
        List<Plot> plots = plotOptions.plots(grid);
        if (shard != null && plotOptions.any()) {
            err.println("A shard draws nothing. Give --plot and --against to --merge.");
        }
        Path folder = output != null ? output : Path.of(figureOne ? "figure-1" : "sweep");
        OutputFile.checkDistinct(ResultFiles.files(folder), scenario.inputs());
        Shard ownShard = Objects.requireNonNullElse(shard, Shard.WHOLE);
        try (JournalWriter journal = JournalWriter.open(folder, ownShard, settings)) {
            journal.recordRequest(new JournalContents.Request(grid, ownShard));
            List<RunResult.Key> assigned = ownShard.select(grid.runs());
            List<RunResult.Key> remaining = assigned.stream()
                    .filter(key -> journal.find(key).filter(RunResult::finished).isEmpty())
                    .toList();
            if (remaining.size() < assigned.size()) {
                err.println("Reusing " + (assigned.size() - remaining.size()) + " of "
                        + NumberFormats.count(assigned.size(), "run") + " from " + folder + ".");
                journal.otherVersions(settings.getOrDefault(Scenario.VERSION, ""))
                        .forEach(version -> err.println("The sweep was begun by " + version
                                + ", whose figures may differ. To do every run again, use another folder."));
            }
            ParallelRunner.run(scenario, remaining, journal::add, err);
            if (shard == null) {
                return report(grid, ResultRow.of(grid, journal::find), plots, folder, err);
            }
            return reportShard(
                    ownShard,
                    assigned.stream()
                            .map(journal::find)
                            .flatMap(Optional::stream)
                            .toList(),
                    folder,
                    err);
        }
    }

    private int merge(List<String> given, PrintWriter err) {
        if (shard != null) {
            throw new BadSettingException("Give --shard or --merge, not both.");
        }
        if (!given.isEmpty()) {
            err.println(
                    "--merge takes its settings from the journals, and leaves out " + String.join(", ", given) + ".");
        }
        MergedJournals shards = MergedJournals.of(merge);
        List<Plot> plots = plotOptions.plots(shards.grid());
        Path folder = output != null ? output : merge.get(0);
        try (JournalWriter journal = JournalWriter.open(folder, Shard.WHOLE, shards.settings())) {
            journal.recordRequest(new JournalContents.Request(shards.grid(), Shard.WHOLE));
            shards.journals().forEach(history -> history.runs().forEach(journal::add));
            List<ResultRow> rows = ResultRow.of(shards.grid(), journal::find);
            int status = report(shards.grid(), rows, plots, folder, err);
            if (rows.stream().allMatch(row -> row.missing().isEmpty())) {
                return status;
            }
            ProblemReport.printMissing(
                    rows, shards.unfinishedShards(key -> journal.find(key).isEmpty()), err);
            return ExitStatus.FAILED;
        }
    }

    private int report(ParameterGrid grid, List<ResultRow> rows, List<Plot> plots, Path folder, PrintWriter err) {
        List<RunResult> runs =
                rows.stream().flatMap(row -> row.results().stream()).toList();
        if (!runs.isEmpty() && runs.stream().allMatch(run -> run.ending() == RunResult.Ending.REFUSED)) {
            ProblemReport.print(runs, err);
            return ExitStatus.BAD_INPUT;
        }
        PrintWriter out = spec.commandLine().getOut();
        if (!common.json) {
            ResultTable.print(grid, rows, out);
        }
        List<ApplicableBounds.Value> bounds = ResultFiles.write(folder, grid, rows, plots, err);
        if (common.json) {
            ResultExport.printJson(grid, rows, bounds, out);
        }
        return ProblemReport.print(runs, err);
    }

    private int reportShard(Shard ownShard, List<RunResult> runs, Path folder, PrintWriter err) {
        PrintWriter out = spec.commandLine().getOut();
        Path file = folder.resolve(ownShard.journalName());
        if (common.json) {
            ObjectNode json = Json.document().put("shard", ownShard.label()).put("journal", file.toString());
            ResultExport.putCounts(json, runs);
            Json.print(json, out);
        } else {
            out.println("Shard " + ownShard.label() + " is done: " + NumberFormats.count(runs.size(), "run") + ", in "
                    + file + ". When all are: meanmesh sweep --merge " + folder);
        }
        return ProblemReport.print(runs, err);
    }
}
