package io.meanmesh.cli.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.meanmesh.cli.Main;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xml.sax.SAXException;

/** Tests a sweep's options, statistics, bounds and plots. */
class SweepTest {
    private static final String ONE_RUN = "sweep --block 64 --seeds 1 --protocol tree --distortion 1e-3 --json";

    @TempDir
    Path folder;

    @Test
    void meansAndIntervalsAreThoseOfSimulateOverTheSameSeeds() throws IOException {
        String options = " --nodes 5 --topology ring --source laplace --block 128 --blocks 2 --protocol gossip"
                + " --codec scalar --side-info off --rmse 0.05 --json";
        JsonNode row = Shell.run("sweep --seed 7 --seeds 2" + options + " --output {}", folder)
                .json()
                .at("/rows/0");
        JsonNode a = Shell.run("simulate --seed 7" + options).json();
        JsonNode b = Shell.run("simulate --seed 8" + options).json();

        // With one degree of freedom Student's t is Cauchy, and the standard error is half the gap.
        double t = Math.tan(0.475 * Math.PI);
        for (String name : List.of("rate", "wire_rate", "control_rate", "distortion", "rounds")) {
            double blocks = name.equals("rounds") ? 2 : 1;
            double mean = (a.get(name).asDouble() + b.get(name).asDouble()) / 2 / blocks;
            double margin = t * Math.abs(a.get(name).asDouble() - b.get(name).asDouble()) / 2 / blocks;
            assertThat(row.get(name).asDouble()).as(name).isCloseTo(mean, within(1e-9));
            assertThat(row.get(name + "_low").asDouble()).as(name).isCloseTo(mean - margin, within(1e-6));
            assertThat(row.get(name + "_high").asDouble()).as(name).isCloseTo(mean + margin, within(1e-6));
        }
        assertThat(Files.readAllLines(folder.resolve("results.csv")).get(1))
                .startsWith("5,128,gossip,scalar,true,random,off,0.0025,,2,"
                        + row.get("rate").asDouble() + ",");
    }

    @Test
    void combinationsThatDoNotDifferRunOnce() throws IOException {
        JsonNode sweep = Shell.run(
                        ONE_RUN + " --nodes 4,4 --schedule random,optimal --protocol TREE"
                                + " --distortion 0.001 --output {}",
                        folder)
                .json();

        assertThat(sweep.get("runs").asInt()).isEqualTo(1);
        assertThat(sweep.at("/rows/0/schedule").isNull()).isTrue();
        assertThat(sweep.at("/rows/0/rate_low").isNull()).isTrue();
    }

    @Test
    void aRefusedCombinationDoesNotStopTheOthers() throws IOException {
        Shell shell = Shell.run(ONE_RUN + " --nodes 4 --codec float32,scalar --message-bits 1000 --output {}", folder);

        assertThat(shell.status()).isZero();
        assertThat(shell.err()).contains("Refused in 1 run", "Raise --message-bits", "--codec float32");
        assertThat(shell.json().get("runs").asInt()).isEqualTo(1);
        assertThat(shell.json().get("refused").asInt()).isEqualTo(1);
    }

    @Test
    void missedTargetsAreCountedAndGiveStatusThree() throws IOException {
        // A few descriptions of under one bit a sample cannot reach 1e-9. Silence leaves 3/16.
        Shell shell = Shell.run(ONE_RUN + " --nodes 4 --message-bits 40 --distortion 0.9,1e-9 --output {}", folder);

        assertThat(shell.status()).isEqualTo(3);
        assertThat(new ObjectMapper().readTree(shell.out()).get("rows").findValuesAsText("missed"))
                .startsWith("0")
                .endsWith("1");
        assertThat(plotText()).contains("missed its target");
    }

    @ParameterizedTest
    @CsvSource({
        "--source gaussian, cutset star_envelope",
        "--topology line, cutset tree_lower",
        "--source uniform, star_envelope",
        "--correlation 0.5, ''",
        "'--weights 1,1,1,1', ''",
        "--source building, ''"
    })
    void boundsAppearOnlyWhereTheyHold(String options, String names) throws Exception {
        JsonNode bounds = Shell.run(ONE_RUN + " --nodes 4 " + options + " --output {}", folder)
                .json()
                .get("bounds");

        assertThat(String.join(" ", bounds.findValuesAsText("bound"))).isEqualTo(names);
        assertThat(plotText().contains("Cutset")).isEqualTo(names.contains("cutset"));
    }

    @Test
    void figureOneHasThePapersCurvesAndBothKindsOfGossip() throws IOException {
        JsonNode sweep = Shell.run("sweep --figure-1 --distortion 0.01 --block 32 --seeds 1 --json --output {}", folder)
                .json();

        assertThat(sweep.get("rows"))
                .extracting(row -> row.get("nodes") + " " + row.get("protocol").asText() + " "
                        + row.get("side_info").asText())
                .contains("50 tree on", "50 gossip off", "50 gossip on")
                .doesNotContain("50 tree off");
        assertThat(sweep.get("bounds").findValuesAsText("bound"))
                .containsExactly("cutset", "gossip_upper", "ideal_gossip", "ideal_gossip_wyner_ziv");
        // Theorem 3 (ii) with 1 − λ₂ = 1/49.
        double upper = 49.0 / 50 * Math.log(200) * Math.log(49 * Math.log(200) / 25) / Math.log(2);
        assertThat(sweep.at("/bounds/1/rate").asDouble()).isCloseTo(upper, within(1e-6));
        assertThat(plotText()).contains("Theorem 3", "Wyner-Ziv", "gossip, side info off", "bits per node and sample");
        assertThat(ImageIO.read(folder.resolve("plot.png").toFile()).getWidth()).isGreaterThan(1500);
    }

    @Test
    void aFilesNameStaysTextInThePlot() throws IOException {
        Path input = Files.writeString(folder.resolve("<b>&\u0001.csv"), "a,b\n1,2\n2,5\n4,3\n");

        Shell.run(ONE_RUN + " --input {} --output {}", input, folder);

        assertThat(plotText()).contains("readings of <b>&?.csv");
    }

    @Test
    void aConfigFileGivesLists() throws IOException {
        Path config = Files.writeString(folder.resolve("sweep.yaml"), "nodes: [3, 4]\ntopology: ring\noutput: there\n");

        JsonNode sweep = Shell.run(ONE_RUN + " --config {}", config).json();

        assertThat(sweep.get("rows").findValuesAsText("nodes")).containsExactly("3", "4");
        assertThat(sweep.get("network").asText()).isEqualTo("ring graph");
        assertThat(folder.resolve("there/results.csv")).exists();
    }

    @Test
    void aJavaWithoutAwtStillWritesTheResults() throws Exception {
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--limit-modules=java.base,java.logging,java.xml,java.sql,jdk.unsupported",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "sweep",
                        "--nodes=3",
                        "--protocol=tree",
                        "--seeds=1",
                        "--output=" + folder)
                .redirectErrorStream(true)
                .start();
        String output = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(java.waitFor()).as(output).isZero();
        assertThat(output).contains("There is no plot", "AWT").doesNotContain("\tat ");
        assertThat(Files.readAllLines(folder.resolve("results.csv"))).hasSize(6);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--protocol tree,bogus | no protocol \"bogus\"",
                "--schedule bogus | bogus",
                "--distortion 1e-3,-1 | must be above 0",
                "--distortion 1e-3,x | not a number",
                "--rmse 0.1 --budget 2 | only one of",
                "--nodes 4,0 | --nodes must be",
                "--block 64,0 | --block must be",
                "--seeds 0 | --seeds must be",
                "--seeds 2000000000 | 1,000,000 runs",
                "--shard 0/4 | K from 1 to N",
                "--input - | must be a file",
                "--input absent.csv | no such file",
                "--figure-1 --nodes 9 | Leave out --nodes",
                "--merge absent | no such file",
                "--codec float32 --message-bits 99 | Raise --message-bits"
            })
    void badInputGetsAMessageAndStatusTwo(String options, String message) {
        Shell shell = Shell.run("sweep " + options + " --output {}", folder);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(message).doesNotContain("Exception");
        assertThat(shell.out()).isEmpty();
    }

    private String plotText() throws IOException {
        try {
            return DocumentBuilderFactory.newInstance()
                    .newDocumentBuilder()
                    .parse(folder.resolve("plot.svg").toFile())
                    .getDocumentElement()
                    .getTextContent();
        } catch (ParserConfigurationException | SAXException e) {
            throw new AssertionError("The SVG is not well-formed.", e);
        }
    }
}
