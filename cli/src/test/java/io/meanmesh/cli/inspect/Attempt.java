package io.meanmesh.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One run on a file, by a user who then does what the message says first. */
record Attempt(Path input, List<String> options, int status, String said) {
    private static final Pattern ADVICE = Pattern.compile("(--[a-z-]+)[ =](?:'([^']*)'|(\\S*[^\\s.,;]))");

    static Attempt of(Path input, String options) {
        return run(input, options.isEmpty() ? List.of() : List.of(options.split(" ")));
    }

    private static Attempt run(Path input, List<String> options) {
        List<String> line = new ArrayList<>(List.of("simulate", "--rmse=0.001", "--output=" + output(input)));
        line.addAll(options);
        line.add("--input=" + input);
        StringWriter err = new StringWriter();
        int status =
                Main.execute(new PrintWriter(new StringWriter()), new PrintWriter(err), line.toArray(String[]::new));
        return new Attempt(input, options, status, err.toString());
    }

    private static Path output(Path input) {
        return input.resolveSibling("averages.csv");
    }

    /** The first option in the refusal, or in the warnings on the file. Those on outliers are the run's own. */
    Optional<String> advice() {
        return said.lines()
                .filter(line -> status != 0 || line.startsWith("Warning: "))
                .filter(line -> !line.contains("--outliers"))
                .map(ADVICE::matcher)
                .filter(Matcher::find)
                .map(found -> found.group(1) + "=" + Objects.requireNonNullElse(found.group(2), found.group(3)))
                .findFirst();
    }

    /** Runs again with that option, in place of any of its name. */
    Attempt follow() {
        String advised = advice().orElseThrow(() -> new AssertionError("No advice in: " + said));
        String name = advised.substring(0, advised.indexOf('=') + 1);
        return run(
                input,
                Stream.concat(options.stream().filter(option -> !option.startsWith(name)), Stream.of(advised))
                        .toList());
    }

    double[] averages() throws IOException {
        assertThat(status).as(said).isZero();
        return Files.readAllLines(output(input)).stream()
                .skip(1)
                .map(line -> line.substring(line.lastIndexOf(',') + 1))
                .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                .toArray();
    }
}
