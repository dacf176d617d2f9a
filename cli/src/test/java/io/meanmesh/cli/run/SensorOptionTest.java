package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests {@code --sensor} as the signal of a simulation. */
class SensorOptionTest {
    @Test
    void eachNodeReadsItsOwnSensorAndADeadOneIsNamedOnce(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("node1-1"), "10\n");
        Files.writeString(folder.resolve("node2-2"), "20\n");
        Path config = Files.writeString(folder.resolve("run.yaml"), "sensor: 'sysfs:{name}-{n}:1'\n");
        Path mean = folder.resolve("mean.csv");
        Shell shell = Shell.run("simulate --config {} --nodes 3 --block 8 --blocks 2 --output {} --json", config, mean);
        JsonNode block = shell.json().at("/block_results/1");
        assertThat(block.get("contributors")).extracting(JsonNode::asText).containsExactly("node1", "node2");
        assertThat(Shell.numbers(Files.readAllLines(mean).stream())[15][0]).isCloseTo(15, within(0.05));
        assertThat(shell.err()).containsOnlyOnce("Node node3: ");
    }

    @Test
    void aSensorAndAnotherSignalAreRefused() {
        Shell shell = Shell.run("simulate --sensor sim:bme280 --source gaussian");
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains("only one of");
    }
}
