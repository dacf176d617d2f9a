package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.JsonWriter;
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

/** {@code meanmesh sweep}. */
@Command(
        name = "sweep",
        description = {
            "Run many simulations: rate against distortion, as a table, a CSV file and a plot.",
            "Every combination of the lists runs with every seed. The same command resumes a stopped sweep."
        },
        modelTransformer = SweepCommand.SceneOptions.class,
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh sweep",
            "  meanmesh sweep --figure-1",
            "  meanmesh sweep --protocol tree --codec scalar,trellis --nodes 10,100 --seeds 20 --output codecs",
            "  meanmesh sweep --input lab.csv --rmse 0.2,0.1,0.05,0.02 --protocol tree --output lab",
            "  parallel meanmesh sweep --seeds 100 --output big --shard {}/4 ::: 1 2 3 4",
            "  meanmesh sweep --merge big"
        })
public final class SweepCommand implements Callable<Integer> {
    private static final Set<String> ABOUT_OUTPUT =
            Set.of("--output", "--shard", "--merge", "--figure-1", "--json", "--config");
    private static final Map<String, String> OTHER_HELP = Map.of(
            "--source",
            "gaussian (default), uniform or laplace: white noise of power 1. Or building.",
            "--input",
            "Replay readings from a CSV or .csv.gz file.",
            "--blocks",
            "Number of blocks in each run. Default: all of a file, or 1.",
            "--seed",
            "The first seed. Default: 1.");

    private final SweepScene scene = new SweepScene();

    @Spec
    CommandSpec spec;

    @Mixin
    SweepLists lists;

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
            converter = SweepShard.Converter.class,
            description = "Do only the Kth of N shares of the runs, from 1, and write only its journal.")
    @Nullable
    SweepShard shard;

    @Option(
            names = "--merge",
            paramLabel = "DIR",
            arity = "1..*",
            description = "Run nothing: report on the shards' journals in these folders.")
    List<Path> merge = new ArrayList<>();

    @Mixin
    CommonOptions common;

    /** Adds the options of {@code simulate}, but for those that are lists here. A mixin could not leave any out. */
    static final class SceneOptions implements IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec sweep) {
            SweepScene scene = ((SweepCommand) sweep.userObject()).scene;
            for (OptionSpec option : CommandSpec.forAnnotatedObject(scene).options()) {
                String help = OTHER_HELP.get(option.longestName());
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
                .filter(name -> !ABOUT_OUTPUT.contains(name))
                .distinct()
                .toList();
        return merge.isEmpty() ? sweep(given, err) : merge(given, err);
    }

    private int sweep(List<String> given, PrintWriter err) {
        scene.fillDefaults();
        scene.signal.config = common.config;
        Map<String, String> settings = scene.settings();
        SweepGrid grid =
                figureOne ? SweepFigureOne.grid(lists, scene, given, err::println) : lists.grid(scene, err::println);
        Path folder = output != null ? output : Path.of(figureOne ? "figure-1" : "sweep");
        OutputFile.checkApart(SweepFolder.files(folder), scene.inputs());
        SweepShard mine = Objects.requireNonNullElse(shard, SweepShard.WHOLE);
        try (SweepJournal journal = SweepJournal.open(folder, mine, settings)) {
            journal.ask(new SweepHistory.Request(grid, mine));
            List<SweepRun.Key> share = mine.share(grid.runs());
            List<SweepRun.Key> left = share.stream()
                    .filter(key -> journal.find(key).filter(SweepRun::finished).isEmpty())
                    .toList();
            if (left.size() < share.size()) {
                err.println("Reusing " + (share.size() - left.size()) + " of "
                        + NumberFormats.count(share.size(), "run") + " from " + folder + ".");
            }
            SweepRunner.run(scene, left, journal::add, err);
            if (shard == null) {
                return report(grid, SweepRow.of(grid, journal::find), folder, err);
            }
            return reportShard(
                    mine,
                    share.stream().map(journal::find).flatMap(Optional::stream).toList(),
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
        SweepMerge shards = SweepMerge.of(merge);
        Path folder = output != null ? output : merge.get(0);
        try (SweepJournal journal = SweepJournal.open(folder, SweepShard.WHOLE, shards.settings())) {
            journal.ask(new SweepHistory.Request(shards.grid(), SweepShard.WHOLE));
            shards.journals().forEach(history -> history.runs().forEach(journal::add));
            List<SweepRow> rows = SweepRow.of(shards.grid(), journal::find);
            int status = report(shards.grid(), rows, folder, err);
            if (rows.stream().allMatch(row -> row.missing().isEmpty())) {
                return status;
            }
            SweepTroubles.tellMissing(
                    rows, shards.unfinished(key -> journal.find(key).isEmpty()), err);
            return ExitStatus.FAILED;
        }
    }

    private int report(SweepGrid grid, List<SweepRow> rows, Path folder, PrintWriter err) {
        List<SweepRun> runs =
                rows.stream().flatMap(row -> row.attempts().stream()).toList();
        if (!runs.isEmpty() && runs.stream().allMatch(run -> run.ending() == SweepRun.Ending.REFUSED)) {
            SweepTroubles.tell(runs, err);
            return ExitStatus.BAD_INPUT;
        }
        PrintWriter out = spec.commandLine().getOut();
        if (!common.json) {
            SweepTable.print(grid, rows, out);
        }
        List<SweepBounds.Value> bounds = SweepFolder.write(folder, grid, rows, err);
        if (common.json) {
            SweepReport.printJson(grid, rows, bounds, out);
        }
        return SweepTroubles.tell(runs, err);
    }

    private int reportShard(SweepShard mine, List<SweepRun> runs, Path folder, PrintWriter err) {
        PrintWriter out = spec.commandLine().getOut();
        Path file = folder.resolve(mine.journalName());
        if (common.json) {
            JsonWriter.print(
                    out,
                    json -> SweepReport.counts(
                            json.field("shard", mine.label()).field("journal", file.toString()), runs));
        } else {
            out.println("Shard " + mine.label() + " is done: " + NumberFormats.count(runs.size(), "run") + ", in "
                    + file + ". When all are: meanmesh sweep --merge " + folder);
        }
        return SweepTroubles.tell(runs, err);
    }
}
