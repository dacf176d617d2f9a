package io.meanmesh.bench;

import java.nio.file.Path;
import java.util.Arrays;

/** Times whole commands beside an earlier release's. The two take turns, each with its own launcher. */
final class ReleaseTable {
    private static final int TURNS = 5;

    private final Launcher release;
    private final MarkdownTable table;

    private ReleaseTable(String title, String releaseName, String heading) {
        release = Launcher.release(releaseName);
        // A launcher's first start saves its class-data archive.
        release.run("--version");
        table = new MarkdownTable(title, "Command", "Seconds", heading, "Ratio");
    }

    /** Lock step, beside the first release. */
    static void lockStep() {
        ReleaseTable table = new ReleaseTable("Whole commands", "0.1.0", "The first release's");
        table.compare("`run`", "run");
        table.compare(
                "Gossip, 1,000 nodes",
                "simulate --nodes 1000 --source gaussian --block 4096 --blocks 2 --protocol gossip --codec scalar"
                        + " --side-info off --distortion 1e-5");
        table.compare("Tree, 100,000 nodes", ScaleTables.TREE + " --nodes 100000");
    }

    /** The live simulator, beside the first release that had one. */
    static void live(Path lab) {
        ReleaseTable table = new ReleaseTable("The live simulator", "0.1.0-993d96e", "Commit 993d96e's");
        String simulate = "simulate --protocol live-tree --rmse 0.05";
        table.compare(
                "The lab",
                simulate + " --range 7",
                "--input=" + lab.resolve("temperature.csv.gz"),
                "--positions=" + lab.resolve("positions.csv"));
        table.compare("2,000 nodes, 1,000 samples", simulate + " --nodes 2000 --blocks 1000");
    }

    private void compare(String name, String options, String... paths) {
        double[] now = new double[TURNS];
        double[] released = new double[TURNS];
        for (int turn = 0; turn < TURNS; turn++) {
            now[turn] = Launcher.current().run(options, paths).seconds();
            released[turn] = release.run(options, paths).seconds();
        }
        table.row(name, median(now), median(released), median(now) / median(released));
    }

    private static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }
}
