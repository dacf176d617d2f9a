package io.meanmesh.transport.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

class DiagnosisTest {
    private static final Header.Full OWN = new Header.Full(1, 7, 2, 100, 0);

    private final Queue<SubstituteLoggingEvent> lines = new ArrayDeque<>();
    private final Diagnosis diagnosis = new Diagnosis(new SubstituteLogger("test", lines, false));

    private List<String> logged() {
        return lines.stream().map(SubstituteLoggingEvent::getMessage).toList();
    }

    @ParameterizedTest
    @CsvSource({
        "1, 7, 2, 100, No other node is heard",
        "5, 8, 2, 200, another cluster",
        "5, 7, 2, 200, do not answer",
        "5, 7, 3, 200, newer network key",
        "1, 7, 2, 200, this one's radio address"
    })
    void nodeWithNoLinkSaysWhyOnce(int address, int network, int generation, long salt, String cause) {
        for (int review = 0; review < 3; review++) {
            diagnosis.heard(new Header.Full(address, network, generation, salt, 0), OWN);
            diagnosis.review(false);
        }
        assertThat(logged()).singleElement().asString().contains(cause);
    }

    @Test
    void nodeWithALinkSaysNothingOfStrangers() {
        diagnosis.heard(new Header.Full(5, 8, 2, 200, 0), OWN);
        diagnosis.review(true);
        assertThat(logged()).isEmpty();
    }
}
