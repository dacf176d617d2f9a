package io.meanmesh.bench;

import io.meanmesh.averaging.Protocols;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Prints all bytes against the delay. The figures do not depend on the machine. */
final class DelayTables {
    /** In shorter blocks, lock-step gossip takes hours to simulate. */
    private static final String LONG_BLOCKS = "60,240,960,2880";

    private DelayTables() {}

    /** Two sweeps, merged for their table and plot. They are done afresh, as a sweep cannot see a rebuild. */
    static void delay(Path lab) {
        Path folder = Path.of(Launcher.current().path()).resolveSibling("bench/target/delay");
        List<String> live = new ArrayList<>(Protocols.names());
        live.removeAll(Protocols.lockStepNames());
        sweep(
                lab,
                "--protocol tree," + String.join(",", live) + " --block 1,4,16," + LONG_BLOCKS,
                folder.resolve("all"));
        sweep(lab, "--protocol flow --schedule greedy --block " + LONG_BLOCKS, folder.resolve("flow"));
        String table = Launcher.current()
                .run(
                        "sweep --plot bytes --against block --merge",
                        folder.resolve("all").toString(),
                        folder.resolve("flow").toString())
                .output();
        System.out.println("\n## All bytes against delay\n\n```text\n" + table + "```");
    }

    private static void sweep(Path lab, String options, Path folder) {
        try {
            Files.deleteIfExists(folder.resolve("journal.jsonl"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Launcher.current()
                .run(
                        "sweep --range 7 --rmse 0.05 --seeds 1 --shard 1/1 " + options,
                        "--input=" + lab.resolve("temperature.csv.gz"),
                        "--positions=" + lab.resolve("positions.csv"),
                        "--output=" + folder);
    }

    /** The live protocols, at the first target unless a row names its own. */
    static void live(String title, String target, String bound, Function<String, Simulation> simulate) {
        MarkdownTable table = new MarkdownTable(
                title + ", `" + target + "`",
                "`--protocol`",
                "Block",
                "All bytes",
                "Rate",
                "Control",
                "RMSE",
                "Largest error");
        for (String method : List.of(
                "live-tree --block 1",
                "live-tree --block 16",
                "live-tree --block 60",
                "live-tree " + bound + " --block 1",
                "live-hub --block 1",
                "live-hub " + bound + " --block 1",
                "live-gossip --block 1",
                "live-gossip --block 60")) {
            Simulation run = simulate.apply("--protocol " + method + (method.contains(bound) ? "" : " " + target));
            String[] parts = method.split(" --block ", -1);
            table.row(
                    "`" + parts[0] + "`",
                    parts[1],
                    run.allBits(),
                    run.get("rate"),
                    run.get("control_rate"),
                    Math.sqrt(run.get("distortion")),
                    run.get("largest_error"));
        }
    }
}
