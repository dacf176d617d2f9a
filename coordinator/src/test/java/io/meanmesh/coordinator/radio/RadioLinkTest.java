package io.meanmesh.coordinator.radio;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.coordinator.run.RadioHealth;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RadioLinkTest {
    private static RadioHealth hears(Map<String, Double> deliveries) {
        return new RadioHealth(0, 0.01, false, deliveries);
    }

    @Test
    void poorLinkIsNotNeededWhereBetterOnesGoRoundIt() {
        assertThat(RadioLink.of(Map.of(
                        "a", hears(Map.of("b", 1.0, "c", 0.25)),
                        "b", hears(Map.of("a", 1.0, "c", 0.75)),
                        "c", hears(Map.of("a", 0.5, "b", 1.0)))))
                .containsExactly(
                        new RadioLink("a", "b", 1, true),
                        new RadioLink("b", "c", 0.75, true),
                        new RadioLink("a", "c", 0.125, false));
    }

    @Test
    void betterOfTwoPoorBridgesIsNeededThoughEachEndHasAGoodLink() {
        assertThat(RadioLink.of(Map.of(
                        "a", hears(Map.of("b", 1.0, "d", 0.25)),
                        "b", hears(Map.of("a", 1.0, "c", 0.5)),
                        "c", hears(Map.of("b", 0.5, "d", 1.0)),
                        "d", hears(Map.of("a", 0.25, "c", 1.0)))))
                .contains(new RadioLink("b", "c", 0.25, true), new RadioLink("a", "d", 0.0625, false));
    }

    @Test
    void linkThatOnlyOneEndHasReportedCountsAsAlikeBothWays() {
        assertThat(RadioLink.of(Map.of("a", RadioHealth.UNKNOWN, "b", hears(Map.of("a", 0.5, "c", 0.25)))))
                .containsExactly(new RadioLink("a", "b", 0.25, true), new RadioLink("b", "c", 0.0625, true));
    }
}
