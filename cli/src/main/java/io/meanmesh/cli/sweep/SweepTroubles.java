package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.SweepRun.Ending;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.output.NumberFormats;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Says which runs did not go well, and what that makes the exit status. */
final class SweepTroubles {
    private static final int MOST_LISTED = 8;

    private SweepTroubles() {}

    /** One message for each cause, with the options that show it in {@code simulate}. */
    static int tell(List<SweepRun> runs, PrintWriter err) {
        tell(runs, Ending.REFUSED, "Refused", err);
        boolean missed = tell(runs, Ending.MISSED, "The target was missed", err);
        if (tell(runs, Ending.FAILED, "Failed", err)) {
            return ExitStatus.FAILED;
        }
        return missed ? ExitStatus.MISSED : ExitStatus.DONE;
    }

    static void tellMissing(List<SweepRow> rows, List<String> shards, PrintWriter err) {
        List<SweepRow> gaps =
                rows.stream().filter(row -> !row.missing().isEmpty()).toList();
        long missing = gaps.stream().mapToLong(row -> row.missing().size()).sum();
        err.println("Missing: " + NumberFormats.count(missing, "run") + ", which the results leave out. "
                + (shards.isEmpty()
                        ? "Run the sweep again to fill them in."
                        : "Run --shard " + few(shards, ", ") + ", and merge again."));
        List<String> lines = gaps.stream()
                .map(row -> row.point().options() + ": seed " + few(row.missing(), ", "))
                .toList();
        err.println("  " + few(lines, "\n  "));
    }

    private static boolean tell(List<SweepRun> runs, Ending ending, String heading, PrintWriter err) {
        Map<String, List<SweepRun>> byReason = runs.stream()
                .filter(run -> run.ending() == ending)
                .collect(Collectors.groupingBy(SweepRun::reason, LinkedHashMap::new, Collectors.toList()));
        List<String> messages = byReason.values().stream()
                .map(same -> heading + " in " + NumberFormats.count(same.size(), "run") + ". "
                        + same.get(0).reason() + "\n  First at "
                        + same.get(0).point().options() + " --seed "
                        + same.get(0).seed())
                .toList();
        if (!messages.isEmpty()) {
            err.println(few(messages, "\n"));
        }
        return !messages.isEmpty();
    }

    private static String few(List<?> items, String between) {
        return items.stream().limit(MOST_LISTED).map(Object::toString).collect(Collectors.joining(between))
                + (items.size() > MOST_LISTED ? between + "and " + (items.size() - MOST_LISTED) + " more" : "");
    }
}
