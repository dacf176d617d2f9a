package io.meanmesh.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** The entry point of {@code bench/run}: prints the tables that the arguments name, or all of them. */
public final class Tables {
    private static final List<String> ALL = List.of(
            "delay",
            "live",
            "hub",
            "radio",
            "together",
            "quantities",
            "zones",
            "codecs",
            "white",
            "lab",
            "blocks",
            "transform",
            "speed",
            "release",
            "simulator",
            "history",
            "scale");
    private static final List<String> ON_LAB_DATA =
            List.of("delay", "live", "hub", "radio", "zones", "lab", "blocks", "transform", "simulator");

    private Tables() {}

    public static void main(String[] arguments) throws RunnerException {
        boolean hasLab = arguments.length >= 2 && arguments[0].equals("--lab");
        Path lab = Path.of(hasLab ? arguments[1] : "");
        List<String> wanted = List.of(arguments).subList(hasLab ? 2 : 0, arguments.length);
        if (!ALL.containsAll(wanted)) {
            System.err.println("Usage: bench/run [--lab FOLDER] [" + String.join("|", ALL) + "]...");
            System.exit(2);
        }
        for (String table : wanted.isEmpty() ? ALL : wanted) {
            if (ON_LAB_DATA.contains(table) && !Files.exists(lab.resolve("temperature.csv.gz"))) {
                System.err.println("Left out \"" + table + "\": it needs --lab, a folder with temperature.csv.gz.");
                continue;
            }
            switch (table) {
                case "codecs" -> CodecTable.print();
                case "white" -> RateTables.white();
                case "lab" -> RateTables.lab(lab);
                case "blocks" -> RateTables.shortBlocks(lab);
                case "delay" -> DelayTables.delay(lab);
                case "live" -> live(lab);
                case "hub" -> HubTable.print(lab, beijing(lab));
                case "radio" -> RadioTable.print(lab, beijing(lab));
                case "zones" -> ZoneTable.print(lab);
                case "together" -> TogetherTable.print();
                case "transform" -> TransformTable.print(lab);
                case "speed" -> SpeedTable.print();
                case "release" -> ReleaseTable.lockStep();
                case "simulator" -> ReleaseTable.live(lab);
                case "quantities" -> RateTables.quantities();
                case "history" -> HistoryTable.print();
                default -> ScaleTables.print();
            }
        }
        // JTransforms leaves threads running that would keep the process alive.
        System.exit(0);
    }

    private static Path beijing(Path lab) {
        return lab.resolveSibling("beijing").resolve("pm25.csv.gz");
    }

    private static void live(Path lab) {
        DelayTables.live("Intel Lab data", "--rmse 0.05", "--max-error 0.1", options -> RateTables.onLab(lab, options));
        Path air = beijing(lab);
        if (Files.exists(air)) {
            DelayTables.live(
                    "Beijing air quality",
                    "--rmse 2",
                    "--max-error 4",
                    options -> Simulation.run(options, "--input=" + air));
        }
    }
}
