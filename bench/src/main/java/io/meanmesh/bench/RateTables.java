package io.meanmesh.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Prints the tables of each protocol's and codec's rate. The figures do not depend on the machine. */
final class RateTables {
    private static final List<String> WHITE_METHODS = List.of(
            "tree --codec float32",
            "tree --codec ideal",
            "tree --codec scalar",
            "tree",
            "gossip --codec float32",
            "choco",
            "gossip --codec scalar --side-info off",
            "gossip",
            "flow",
            "flow --schedule matching",
            "flow --schedule greedy");

    private static final List<String> LAB_METHODS = List.of(
            "tree --codec float32",
            "tree --codec scalar --transform off",
            "tree --codec scalar",
            "tree",
            "gossip --codec float32 --blocks 1",
            "choco --blocks 1",
            "gossip --blocks 1",
            "flow --blocks 1",
            "flow --schedule greedy --blocks 1");

    private RateTables() {}

    static void white() {
        compare(
                "White Gaussian sources",
                WHITE_METHODS,
                List.of("--distortion 4e-4", "--distortion 1e-6"),
                options -> Simulation.run(options + " --nodes 50 --source gaussian --block 4096 --blocks 8"));
    }

    static void lab(Path folder) {
        compare(
                "Intel Lab data",
                LAB_METHODS,
                List.of("--rmse 0.05", "--rmse 0.01"),
                options -> onLab(folder, options + " --block 2880"));
    }

    static void shortBlocks(Path folder) {
        MarkdownTable table = new MarkdownTable(
                "Short blocks", "Block", "Rate", "All bits", "Float32: rate", "Float32: all bits", "D / target");
        for (int block : new int[] {16, 64, 256, 2880}) {
            Simulation trellis = onLab(folder, "--rmse 0.05 --block " + block);
            Simulation floats = onLab(folder, "--rmse 0.05 --codec float32 --block " + block);
            table.row(
                    block,
                    trellis.get("rate"),
                    trellis.allBits(),
                    floats.get("rate"),
                    floats.allBits(),
                    trellis.shareOfTarget());
        }
    }

    /** Three quantities in one cluster, against a cluster for each. */
    static void quantities() {
        MarkdownTable table =
                new MarkdownTable("Several quantities", "`--protocol`", "One cluster", "Three clusters", "Ratio");
        List<String> targets = List.of("temperature=0.05", "humidity=0.5", "pressure=5");
        for (String method : List.of("tree --block 64 --blocks 32", "live-tree")) {
            String common = "--nodes 8 --protocol " + method + " --quantities ";
            double together = Simulation.run(
                            common + "temperature,humidity,pressure --rmse " + String.join(",", targets))
                    .allBits();
            double apart = targets.stream()
                    .mapToDouble(target -> Simulation.run(common + target.replace("=", " --rmse "))
                            .allBits())
                    .sum();
            table.row("`" + method + "`", together, apart, together / apart);
        }
    }

    private static void compare(
            String title, List<String> methods, List<String> targets, Function<String, Simulation> run) {
        for (String target : targets) {
            MarkdownTable table = new MarkdownTable(
                    title + ", `" + target + "`",
                    "`--protocol`",
                    "Rate",
                    "Wire",
                    "Control",
                    "Rounds a block",
                    "D / target");
            for (String method : methods) {
                Simulation result = run.apply("--protocol " + method + " " + target);
                table.row(
                        "`" + method + "`",
                        result.get("rate"),
                        result.get("wire_rate"),
                        result.get("control_rate"),
                        String.format(Locale.ROOT, "%,.0f", result.get("rounds") / result.get("blocks")),
                        result.shareOfTarget());
            }
        }
    }

    static Simulation onLab(Path folder, String options) {
        return Simulation.run(
                options + " --range 7",
                "--input=" + folder.resolve("temperature.csv.gz"),
                "--positions=" + folder.resolve("positions.csv"));
    }
}
