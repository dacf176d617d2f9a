package io.meanmesh.bench;

import io.meanmesh.console.ExitStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The shell script that starts one build of meanmesh.
 *
 * @param javaOptions what it gets as {@code JAVA_OPTS}
 */
record Launcher(String path, String javaOptions) {
    /** What a command printed, and the wall time from its start to its end. */
    record Finished(String output, double seconds) {}

    static Launcher current() {
        return new Launcher(System.getProperty("meanmesh.launcher", "./meanmesh"), "");
    }

    /** That of a release which {@code compatibility/build-release} pins under this name. It is built if need be. */
    static Launcher release(String name) {
        Path script = Path.of(current().path()).resolveSibling("compatibility/build-release");
        String folder = finish(new ProcessBuilder(script.toString())).output().strip();
        return new Launcher(folder + "/" + name + "/archive/bin/meanmesh", "");
    }

    Launcher withHeap(String size) {
        return new Launcher(path, "-Xmx" + size);
    }

    /** The options are split at spaces; each path is passed as one argument. */
    Finished run(String options, String... paths) {
        return finish(builder(options, paths));
    }

    /** The same for a service, which is left running. */
    Process start(String options, String... paths) throws IOException {
        return builder(options, paths).start();
    }

    private ProcessBuilder builder(String options, String... paths) {
        List<String> command = new ArrayList<>(List.of(path));
        command.addAll(List.of(options.strip().split(" +")));
        command.addAll(List.of(paths));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("JAVA_OPTS", javaOptions);
        return builder;
    }

    /** The settings that it gives Java, but for the class-data archive, which fits only its own class path. */
    String[] javaSettings() {
        String printed = new Launcher(path, "-XX:+PrintCommandLineFlags")
                .run("--version")
                .output();
        // Java prints some diagnostic settings that it has chosen itself.
        return Arrays.stream(("-XX:+UnlockDiagnosticVMOptions " + printed).split("\\s+"))
                .filter(word -> word.startsWith("-XX:") && !word.matches(".*(SharedArchive|PrintCommandLine).*"))
                .toArray(String[]::new);
    }

    private static Finished finish(ProcessBuilder builder) {
        try {
            long start = System.nanoTime();
            Process process =
                    builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
            byte[] out = process.getInputStream().readAllBytes();
            // A run that misses its target has a report too, and has said why.
            if (process.waitFor() != 0 && process.exitValue() != ExitStatus.MISSED) {
                throw new IllegalStateException(
                        "Status " + process.exitValue() + " from " + String.join(" ", builder.command()));
            }
            return new Finished(new String(out, StandardCharsets.UTF_8), (System.nanoTime() - start) / 1e9);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
