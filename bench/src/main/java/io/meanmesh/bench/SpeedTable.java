package io.meanmesh.bench;

import java.util.Collection;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Prints the codecs' speed under the launcher's Java settings, beside a baseline from the same run. */
final class SpeedTable {
    private SpeedTable() {}

    static void print() throws RunnerException {
        Collection<RunResult> results = new Runner(new OptionsBuilder()
                        .include(CodecBenchmark.class.getName())
                        .jvmArgs(Launcher.current().javaSettings())
                        .verbosity(VerboseMode.SILENT)
                        .shouldFailOnError(true)
                        .build())
                .run();
        double baseline = results.stream()
                .filter(result -> name(result).equals("zip"))
                .findFirst()
                .orElseThrow()
                .getPrimaryResult()
                .getScore();
        MarkdownTable table = new MarkdownTable("Speed", "Benchmark", "Million samples a second", "Times the baseline");
        table.row("`java.util.zip`, level 1, on float32", baseline / 1e6, 1.0);
        for (RunResult result : results) {
            double score = result.getPrimaryResult().getScore();
            if (!name(result).equals("zip")) {
                table.row(
                        "`" + name(result) + "` at " + result.getParams().getParam("bits") + " bits",
                        score / 1e6,
                        score / baseline);
            }
        }
    }

    private static String name(RunResult result) {
        return result.getPrimaryResult().getLabel();
    }
}
