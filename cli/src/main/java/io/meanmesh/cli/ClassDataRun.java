package io.meanmesh.cli;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/**
 * Runs a few typical commands, briefly. The launcher has Java save the classes that they load, so that later commands
 * start sooner. The one argument is an empty folder to work in.
 */
public final class ClassDataRun {
    /** Enough for a few audits. */
    private static final int SAMPLES = 300;

    private ClassDataRun() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        Path readings = writeReadings(folder.resolve("readings.csv.gz"));
        Path positions = Files.writeString(folder.resolve("positions.csv"), "name,x,y\na,0,0\nb,0,5\nc,5,5\n");
        run("run --nodes 8 --block 256 --blocks 2 --http 0", "--store=" + folder.resolve("runs.db"));
        run("simulate --protocol live-tree --nodes 50 --rmse 0.05 --blocks " + SAMPLES);
        run(
                "simulate --protocol live-tree --range 7 --rmse 0.05 --json",
                "--input=" + readings,
                "--positions=" + positions);
        System.exit(0);
    }

    private static Path writeReadings(Path file) throws IOException {
        try (Writer out =
                new OutputStreamWriter(new GZIPOutputStream(Files.newOutputStream(file)), StandardCharsets.UTF_8)) {
            out.write("time,a,b,c\n");
            for (int sample = 0; sample < SAMPLES; sample++) {
                out.write(30 * sample + ",20." + sample % 7 + ",21." + sample % 5 + ",22." + sample % 3 + "\n");
            }
        }
        return file;
    }

    /** The options are split at spaces, and the paths are not. */
    private static void run(String options, String... paths) {
        String[] arguments =
                Stream.concat(Stream.of(options.split(" ")), Stream.of(paths)).toArray(String[]::new);
        int status =
                Main.execute(new PrintWriter(Writer.nullWriter()), new PrintWriter(Writer.nullWriter()), arguments);
        if (status != 0) {
            System.exit(status);
        }
    }
}
