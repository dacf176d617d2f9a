package io.meanmesh.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * No file or package depends on itself through others. The dependencies come from jdeps, which unlike ArchUnit also
 * sees the use of a constant that the compiler has inlined.
 */
class CyclesTest {
    private static final Pattern DEPENDENCY =
            Pattern.compile("(io\\.meanmesh[\\w.]+)\\S*\\s+->\\s+(io\\.meanmesh[\\w.]+)");

    /** Promised, and so fixed in a package that the very protocols it lists depend on. */
    private static final Set<String> FORCED = Set.of("io.meanmesh.averaging.Protocols");

    private static List<String[]> dependencies;

    @BeforeAll
    static void runJdeps() throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-verbose:class", "-filter:none", "-e", "io\\.meanmesh\\..*"));
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            modules.map(module -> module.resolve("target/classes"))
                    .filter(Files::isDirectory)
                    .forEach(classes -> arguments.add(classes.toString()));
        }
        StringWriter out = new StringWriter();
        ToolProvider jdeps = ToolProvider.findFirst("jdeps").orElseThrow();
        assertThat(jdeps.run(new PrintWriter(out), new PrintWriter(out), arguments.toArray(String[]::new)))
                .isZero();
        dependencies = DEPENDENCY
                .matcher(out.toString())
                .results()
                .map(found -> new String[] {found.group(1), found.group(2)})
                .toList();
    }

    /** The units that can reach themselves. */
    private static Set<String> inCycles(List<String[]> edges, UnaryOperator<String> unitOf) {
        Map<String, Set<String>> uses = new HashMap<>();
        for (String[] edge : edges) {
            String from = unitOf.apply(edge[0]);
            String to = unitOf.apply(edge[1]);
            if (!from.equals(to)) {
                uses.computeIfAbsent(from, unit -> new HashSet<>()).add(to);
            }
        }
        Set<String> cyclic = new TreeSet<>();
        for (String start : uses.keySet()) {
            Set<String> reached = new HashSet<>();
            Deque<String> open = new ArrayDeque<>(List.of(start));
            while (!open.isEmpty()) {
                uses.getOrDefault(open.pop(), Set.of()).stream()
                        .filter(reached::add)
                        .forEach(open::push);
            }
            if (reached.contains(start)) {
                cyclic.add(start);
            }
        }
        return cyclic;
    }

    private static String packageOf(String type) {
        return type.substring(0, type.lastIndexOf('.'));
    }

    @Test
    void filesHaveNoCycles() {
        assertThat(inCycles(dependencies, file -> file)).isEmpty();
    }

    @Test
    void packagesHaveNoCyclesButThoseThatPromisedClassesForce() {
        assertThat(inCycles(dependencies, file -> FORCED.contains(file) ? file : packageOf(file)))
                .isEmpty();
        assertThat(inCycles(dependencies, CyclesTest::packageOf))
                .as("the forced cycle is seen")
                .contains("io.meanmesh.averaging");
    }

    @Test
    void inlinedConstantsCountAsDependencies() {
        assertThat(dependencies)
                .contains(new String[] {"io.meanmesh.console.CommandRunner", "io.meanmesh.console.ExitStatus"});
    }
}
