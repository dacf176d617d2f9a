package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code run} on the radio link layer, and what the nodes report of their links. */
@Timeout(60)
class DatagramRunTest {
    private static final String RUN = "run --protocol live-tree --transport datagram --rmse 0.05";

    @TempDir
    Path folder;

    @Test
    void nodesOnUdpMeetTheirTarget() throws IOException {
        JsonNode run =
                Shell.run(RUN + " --nodes 5 --topology ring --blocks 60 --json").json();

        assertThat(run.get("samples").asInt()).isEqualTo(60);
        assertThat(run.get("distortion").asDouble()).isLessThanOrEqualTo(0.05 * 0.05);
        assertThat(run.get("wire_rate").asDouble())
                .isGreaterThan(run.get("rate").asDouble());
    }

    @ParameterizedTest
    @CsvSource({"--seed 1", "--radio lora"})
    void storedLinksHaveEachDirectionsChanceOfDelivery(String options) throws IOException {
        Path edges = edges("from,to,delivery¶hall,attic,1¶attic,hall,50%¶hall,roof,0.5");
        Path store = folder.resolve("runs.db");
        Shell.run(RUN + " --blocks 400 --edges {} --store {} " + options, edges, store);

        JsonNode radios =
                Shell.run("runs show 1 --json --store {}", store).json().get("radios");
        assertThat(delivery(radios, "hall", "attic")).isGreaterThan(0.8);
        assertThat(delivery(radios, "attic", "hall")).isBetween(0.2, 0.75);
        assertThat(delivery(radios, "roof", "hall")).isBetween(0.2, 0.75);
        assertThat(radios.get("attic").get("links")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "from,to,delivery¶p,q,90          | line 2: \"90\" is no chance of delivery",
                "from,to,delivery¶p,q,#N/A        | line 2: \"#N/A\" is no chance of delivery",
                "from,to,delivery¶p,q,1¶p,q,0.5   | line 3: this direction already has another",
                "p,q,0.9¶q,p,0                    | No links that work both ways"
            })
    void badChancesAreRefusedOnlyWhereTheyAreRead(String text, String message) throws IOException {
        Shell shell = Shell.run(RUN + " --edges {}", edges(text));

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(message);
        assertThat(Shell.run("simulate --block 16 --blocks 1 --edges {}", edges(text))
                        .status())
                .isZero();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "run --transport datagram                      | Lock step cannot run",
                "run --protocol live-tree --radio lora         | need --transport datagram and --radio",
                RUN + " --loss 0.1                             | need --transport datagram and --radio",
                RUN + " --radio wifi --region none             | need --radio lora",
                RUN + " --radio lora --duty-cycle 5            | 0.01 is 1 percent"
            })
    void whatCannotRunIsRefusedWithTheReason(String line, String message) {
        Shell shell = Shell.run(line);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(message);
    }

    private Path edges(String text) throws IOException {
        return Files.writeString(folder.resolve("edges.csv"), text.replace('¶', '\n'));
    }

    private static double delivery(JsonNode radios, String from, String to) {
        return radios.get(to)
                .get("links")
                .valueStream()
                .filter(link -> link.get("from").asText().equals(from))
                .findFirst()
                .orElseThrow()
                .get("delivery")
                .asDouble();
    }
}
