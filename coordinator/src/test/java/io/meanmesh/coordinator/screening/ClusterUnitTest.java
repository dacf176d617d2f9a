package io.meanmesh.coordinator.screening;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ClusterUnitTest {
    @Test
    void isThatOfMostNodesHoweverItIsSpelt() {
        ClusterUnit unit = ClusterUnit.of("", List.of("Pa", "°C", "degC", ""));
        assertThat(unit.name()).isEqualTo("°C");
        assertThat(Stream.of("°C", "celsius", "", "Pa", "°F").filter(unit::admits))
                .containsExactly("°C", "celsius", "");
    }

    @Test
    void tieGoesToTheLongestStandingNode() {
        assertThat(ClusterUnit.of("", List.of("Pa", "°C")).name()).isEqualTo("Pa");
    }

    @Test
    void operatorsUnitOutvotesTheNodesButAMereLabelLeavesNoOneOut() {
        assertThat(ClusterUnit.of("C", List.of("Pa", "Pa", "°C")).admits("Pa")).isFalse();
        assertThat(ClusterUnit.of("°C", List.of("Pa", "")).admits("Pa")).isFalse();
        assertThat(ClusterUnit.of("degrees indoors", List.of("°C", "")).admits("°C"))
                .isTrue();
    }
}
