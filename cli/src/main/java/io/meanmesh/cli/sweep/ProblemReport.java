package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.RunResult.Ending;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.output.NumberFormats;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Reports a sweep's runs that were refused, failed, missed their target or are missing. */
final class ProblemReport {
    private static final int MAX_LISTED = 8;

    private ProblemReport() {}

    /**
     * Prints one message for each cause, with options that reproduce it in {@code simulate}. Returns the exit status.
     */
    static int print(List<RunResult> runs, PrintWriter err) {
        print(runs, Ending.REFUSED, "Refused", err);
        boolean missed = print(runs, Ending.MISSED, "The target was missed", err);
        if (print(runs, Ending.FAILED, "Failed", err)) {
            return ExitStatus.FAILED;
        }
        return missed ? ExitStatus.MISSED : ExitStatus.DONE;
    }

    static void printMissing(List<ResultRow> rows, List<String> shards, PrintWriter err) {
        List<ResultRow> incomplete =
                rows.stream().filter(row -> !row.missing().isEmpty()).toList();
        long missing =
                incomplete.stream().mapToLong(row -> row.missing().size()).sum();
        err.println("Missing: " + NumberFormats.count(missing, "run") + ", which the results leave out. "
                + (shards.isEmpty()
                        ? "Run the sweep again to fill them in."
                        : "Run --shard " + joinTruncated(shards, ", ") + ", and merge again."));
        List<String> lines = incomplete.stream()
                .map(row -> row.point().options() + ": seed " + joinTruncated(row.missing(), ", "))
                .toList();
        err.println("  " + joinTruncated(lines, "\n  "));
    }

    private static boolean print(List<RunResult> runs, Ending ending, String heading, PrintWriter err) {
        Map<String, List<RunResult>> byReason = runs.stream()
                .filter(run -> run.ending() == ending)
                .collect(Collectors.groupingBy(RunResult::reason, LinkedHashMap::new, Collectors.toList()));
        List<String> messages = byReason.values().stream()
                .map(same -> heading + " in " + NumberFormats.count(same.size(), "run") + ". "
                        + same.get(0).reason() + "\n  First at "
                        + same.get(0).point().options() + " --seed "
                        + same.get(0).seed())
                .toList();
        if (!messages.isEmpty()) {
            err.println(joinTruncated(messages, "\n"));
        }
        return !messages.isEmpty();
    }

    private static String joinTruncated(List<?> items, String separator) {
        return items.stream().limit(MAX_LISTED).map(Object::toString).collect(Collectors.joining(separator))
                + (items.size() > MAX_LISTED ? separator + "and " + (items.size() - MAX_LISTED) + " more" : "");
    }
}
