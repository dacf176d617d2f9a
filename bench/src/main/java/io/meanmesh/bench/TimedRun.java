package io.meanmesh.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/**
 * One run of the built program, as a process of its own.
 *
 * @param seconds from its start to its end
 */
record TimedRun(JsonNode report, double seconds) {
    static TimedRun simulate(String options, String... paths) {
        return of("", options, paths);
    }

    /** Runs {@code simulate}. The options are split at spaces; the paths follow them whole. */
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
            return new TimedRun(new ObjectMapper().readTree(out), seconds);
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
