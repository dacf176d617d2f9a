package io.meanmesh.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** The exit status and output of one command line, run in this process. */
public record Shell(int status, String out, String err) {
    /** Splits the line at spaces. Each {} stands for the next path. */
    public static Shell run(String line, Path... paths) {
        Iterator<Path> next = List.of(paths).iterator();
        String[] arguments = Arrays.stream(line.split(" +"))
                .map(word -> word.equals("{}") ? next.next().toString() : word)
                .toArray(String[]::new);
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.execute(new PrintWriter(out), new PrintWriter(err), arguments);
        return new Shell(status, out.toString(), err.toString());
    }

    /** The JSON of a command that must succeed. */
    public JsonNode json() throws IOException {
        assertThat(status).as(err).isZero();
        return new ObjectMapper().readTree(out);
    }

    /** The numbers of a CSV file, less its header and first column. */
    public static double[][] numbers(Stream<String> lines) {
        return lines.skip(1)
                .map(line -> Arrays.stream(line.split(","))
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new);
    }
}
