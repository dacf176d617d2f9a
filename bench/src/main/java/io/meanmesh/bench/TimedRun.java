package io.meanmesh.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * One run of the built program's {@code simulate}, in a process of its own.
 *
 * @param report its JSON output
 * @param seconds the wall time from its start to its end
 */
record TimedRun(JsonNode report, double seconds) {
    static TimedRun simulate(String options, String... paths) {
        return of("", options, paths);
    }

    /** Runs {@code simulate}. The options are split at spaces; each path is passed as one argument. */
    static TimedRun of(String javaOptions, String options, String... paths) {
        List<String> command =
                new ArrayList<>(List.of(System.getProperty("meanmesh.launcher", "./meanmesh"), "simulate", "--json"));
        command.addAll(List.of(options.strip().split(" +")));
        command.addAll(List.of(paths));
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().put("JAVA_OPTS", javaOptions);
        try {
            long start = System.nanoTime();
            Process process = builder.start();
            byte[] out = process.getInputStream().readAllBytes();
            if (process.waitFor() != 0) {
                throw new IllegalStateException("Status " + process.exitValue() + " from " + String.join(" ", command));
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            return new TimedRun(Json.parse(new String(out, StandardCharsets.UTF_8)), seconds);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    double get(String field) {
        return report.get(field).asDouble();
    }

    /** Every byte, between nodes and with the coordinator, in bits a node and sample. */
    double allBits() {
        return get("wire_rate") + get("control_rate");
    }

    double shareOfTarget() {
        return get("distortion") / get("target_distortion");
    }
}
