package io.meanmesh.bench;

import java.util.Arrays;

/** Prints the time of whole commands beside the first release's. The two take turns, each with its own launcher. */
final class ReleaseTable {
    private static final int TURNS = 5;

    private ReleaseTable() {}

    static void print() {
        MarkdownTable table = new MarkdownTable("Whole commands", "Command", "Seconds", "The first release's", "Ratio");
        compare(table, "`run`", "run");
        compare(
                table,
                "Gossip, 1,000 nodes",
                "simulate --nodes 1000 --source gaussian --block 4096 --blocks 2 --protocol gossip --codec scalar"
                        + " --side-info off --distortion 1e-5");
        compare(table, "Tree, 100,000 nodes", ScaleTables.TREE + " --nodes 100000");
    }

    private static void compare(MarkdownTable table, String name, String command) {
        Launcher release = Launcher.release();
        double[] now = new double[TURNS];
        double[] released = new double[TURNS];
        for (int turn = 0; turn < TURNS; turn++) {
            now[turn] = Launcher.current().run(command).seconds();
            released[turn] = release.run(command).seconds();
        }
        table.row(name, median(now), median(released), median(now) / median(released));
    }

    private static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }
}
