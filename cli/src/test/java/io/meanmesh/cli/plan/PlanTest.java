package io.meanmesh.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests {@code plan}, and the schedules that come from the same theory. */
class PlanTest {
    private static final Path LAB = Path.of("../../shared/data/intel-lab/positions.csv");

    @TempDir
    Path folder;

    @Test
    void theJsonHasTheDocumentedFieldsAndFigures() throws IOException {
        JsonNode plan = json("plan --nodes 50 --distortion 4e-4");
        assertThat(plan.get("format").asInt()).isEqualTo(1);
        assertThat(plan.get("edges").asInt()).isEqualTo(1225);
        assertThat(plan.at("/bounds/tree_lower").isNull()).isTrue();
        assertThat(plan.at("/bounds/cutset").asDouble()).isCloseTo(2.81, within(0.005));
        assertThat(plan.at("/bounds/star_upper").asDouble()).isCloseTo(6.45, within(0.005));
        assertThat(plan.at("/bounds/weighted_sum_lower").asDouble()).isCloseTo(8.46, within(0.005));
        assertThat(plan.at("/bounds/gossip_lower").asDouble()).isCloseTo(13.93, within(0.005));
        assertThat(plan.at("/bounds/gossip_upper").asDouble()).isCloseTo(72.66, within(0.005));
        assertThat(plan.at("/lambda2/optimal").asDouble()).isCloseTo(0.97959, within(5e-6));
        assertThat(plan.at("/ideal_gossip/rate").asDouble()).isCloseTo(54.9, withinPercentage(3));
        assertThat(plan.at("/ideal_gossip/rate_wyner_ziv").asDouble()).isCloseTo(38.0, withinPercentage(3));
        assertThat(plan.get("asymptotic_bounds").toString()).contains("gossip_upper");
    }

    @ParameterizedTest
    @CsvSource({"complete,false,true", "star,true,true", "line,true,false", "ring,false,false"})
    void aBoundIsGivenOnlyOnNetworksOfItsShape(String topology, boolean tree, boolean star) throws IOException {
        JsonNode bounds = json("plan --nodes 6 --topology " + topology).get("bounds");
        assertThat(bounds.get("tree_lower").isNumber()).isEqualTo(tree);
        assertThat(bounds.get("star_upper").isNumber()).isEqualTo(star);
    }

    @Test
    void correlatedSourcesGetPropositionOneAndNoBoundThatAssumesIndependence() throws IOException {
        JsonNode plan = json("plan --correlation 0.6 --powers 1,4 --weights 1,2 --rmse 0.1");
        assertThat(plan.at("/bounds/two_node").asDouble()).isCloseTo(4, within(1e-9));
        assertThat(plan.at("/bounds/cutset").isNull()).isTrue();
    }

    @Test
    void whatIsLeftOutIsNullAndExplained() throws IOException {
        JsonNode plan = json("plan --nodes 900 --topology line --distortion 1e-6");
        assertThat(plan.at("/lambda2/uniform").isNumber()).isTrue();
        assertThat(plan.at("/lambda2/optimal").isNull()).isTrue();
        assertThat(plan.get("ideal_gossip").isNull()).isTrue();
        assertThat(plan.get("notes").toString()).contains("best Q is left out", "best plan and predicted cost");
    }

    @Test
    void theSourceMayBeNamedAsInSimulate() {
        Shell gaussian = Shell.run("plan --nodes 4 --source gaussian");
        assertThat(gaussian).isEqualTo(Shell.run("plan --nodes 4"));
        Shell laplace = Shell.run("plan --nodes 4 --source laplace");
        assertThat(laplace.out()).isEqualTo(gaussian.out());
        assertThat(laplace.err()).contains("not for --source laplace");
    }

    @Test
    void aConfigFileGivesATextReport() throws IOException {
        Shell result = Shell.run("plan --matrix --config {}", file("nodes: 4\ntopology: star\nrmse: 0.01\n"));
        assertThat(result.out()).contains("4 nodes, 3 edges", "float32", "proved only for large networks");
        assertThat(result.out()).containsPattern("node1 +node4 +0.3333");
    }

    @ParameterizedTest
    @CsvSource({"star,trellis", "grid,scalar", "line,float32"})
    void theTreeCostsWhatWasPredicted(String topology, String codec) throws IOException {
        String setting = " --nodes 12 --distortion 1e-4 --topology " + topology;
        JsonNode predicted = json("plan" + setting).at("/predictions/0");
        JsonNode run = json("simulate --source gaussian --block 4096 --blocks 1 --codec " + codec + setting);
        assertThat(predicted.get("protocol").asText()).isEqualTo("tree");
        assertThat(run.get("rate").asDouble())
                .isCloseTo(predicted.at("/rate/" + codec).asDouble(), withinPercentage(2));
        assertThat(run.get("rounds").asInt()).isEqualTo(predicted.get("rounds").asInt());
    }

    @ParameterizedTest
    @CsvSource({"complete,trellis", "line,scalar", "grid,float32"})
    void chocoCostsAboutWhatWasPredicted(String topology, String codec) throws IOException {
        String setting = " --nodes 9 --distortion 1e-5 --topology " + topology;
        JsonNode predicted = json("plan" + setting).at("/predictions/4");
        JsonNode run =
                json("simulate --protocol choco --source gaussian --block 2048 --blocks 1 --codec " + codec + setting);
        assertThat(predicted.get("protocol").asText()).isEqualTo("choco");
        assertThat(run.get("rate").asDouble())
                .isCloseTo(predicted.at("/rate/" + codec).asDouble(), withinPercentage(25));
    }

    @Test
    void theBestMatrixOnTheLabLayoutIsFasterOnPaperAndInARun() throws IOException {
        assumeTrue(Files.exists(LAB), LAB + " is absent");
        String network = " --range 7 --positions " + LAB;
        JsonNode gaps = json("plan --rmse 1" + network).get("spectral_gap");
        assertThat(gaps.get("uniform").asDouble()).isCloseTo(5.250e-4, within(1e-7));
        assertThat(gaps.get("optimal").asDouble()).isBetween(9.298e-4, 9.346e-4);
        String run = "simulate --source gaussian --protocol gossip --codec float32 --block 256 --blocks 1" + network;
        assertThat(json(run + " --schedule optimal").get("rounds").asDouble())
                .isLessThan(0.8 * json(run).get("rounds").asDouble());
    }

    @Test
    void aScheduleAroundACycleOfFourAveragesExactlyInFourRounds() throws IOException {
        JsonNode run = json(
                "simulate --nodes 4 --topology ring --source gaussian --codec float32 --block 64 --blocks 2 --rounds 4"
                        + " --local-distortion 1e-12 --schedule {}",
                file("1,2\n3,4\n2,3\n4,1\n"));
        assertThat(run.get("distortion").asDouble()).isLessThan(1e-10);
    }

    @Test
    void aScheduleThatCannotWorkIsRefusedBeforeTheRun() throws IOException {
        String run = "simulate --nodes 4 --topology line --source gaussian --protocol gossip --schedule {}";
        assertRefused(Shell.run(run, file("1,2\n2,3\n1,4\n")), "line 3: \"1\" and \"4\" are not neighbours");
        assertRefused(Shell.run(run, file("1,2\n3,4\n")), "do not connect all 4 nodes");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "plan --rmse 0.1 --distortion 0.01 | only one of",
                "plan --distortion 0 | must be above 0",
                "plan --nodes 5 --correlation 0.5 | only for two nodes",
                "plan --powers 1,2,3 | has 3 values",
                "plan --correlation 1.5 | from -1 to 1",
                "plan --codec scalar | Unknown option",
                "simulate --schedule best | Choose from random, optimal",
                "simulate --source gaussian --nodes 501 --topology grid --schedule optimal | up to 500 nodes"
            })
    void badOptionsAreRefusedWithAReason(String line, String reason) {
        assertRefused(Shell.run(line), reason);
    }

    private static void assertRefused(Shell result, String reason) {
        assertThat(result.err()).contains(reason);
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
    }

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("given.txt"), text);
    }

    private static JsonNode json(String line, Path... paths) throws IOException {
        return Shell.run(line + " --json", paths).json();
    }
}
