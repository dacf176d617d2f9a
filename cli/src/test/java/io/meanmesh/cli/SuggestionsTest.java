package io.meanmesh.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the "Did you mean" suggestions for mistyped commands and options. */
class SuggestionsTest {
    @ParameterizedTest
    @CsvSource({
        "simulat, simulate",
        "RUN, run",
        "coord, coordinator",
        "run --rsme 0.1, --rmse",
        "run --protcol=flow, --protocol",
        "run -nodes 3, --nodes",
        "run --topo ring, --topology",
        "--verison, --version"
    })
    void aTypoGetsOneSuggestion(String line, String meant) {
        Shell shell = Shell.run(line);
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains("Did you mean " + meant + "?");
    }

    @Test
    void anUnrelatedWordGetsNoSuggestion() {
        assertThat(Shell.run("run --zebra").err()).contains("--zebra", "--help").doesNotContain("Did you mean");
    }
}
