package io.meanmesh.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the first seeds of the fault campaign, and checks that their faults do disturb blocks. */
class CampaignTest {
    /** Here the coordinator asks for an election in the very milliseconds of each ballot. */
    @Test
    void coordinatorsRequestsDoNotStarveAnElection() {
        assertBreaksNoPromise(19_001);
    }

    /**
     * All agents join anew while the last ticks before a new interval are fetched; and a view that is never heard
     * redoes a lone node's block.
     */
    @ParameterizedTest
    @ValueSource(longs = {8770, 10_786, 11_847, 12_045})
    void rareSchedulesLeaveTheRecordWhole(long seed) {
        assertBreaksNoPromise(seed);
    }

    /** Delays leave the nodes with long pauses, and a new view must come to rest all the same. */
    @ParameterizedTest
    @ValueSource(longs = {1272, 19_353})
    void gossipInBlocksRecoversAfterCongestion(long seed) {
        assertBreaksNoPromise(seed);
    }

    @Test
    void fiveHundredSeedsOfFaultsBreakNoPromise() {
        List<Campaign.SeedResult> results = Campaign.run(1, 500);

        assertThat(results.stream()
                        .filter(result -> !result.problem().isEmpty())
                        .map(result -> result.problem() + "\n  ./meanmesh " + result.command()))
                .isEmpty();
        assertThat(results.stream().mapToInt(Campaign.SeedResult::redone).sum()).isGreaterThan(100);
        assertThat(results.stream().mapToInt(Campaign.SeedResult::partial).sum())
                .isGreaterThan(100);
    }

    private static void assertBreaksNoPromise(long seed) {
        assertThat(Campaign.run(seed, 1))
                .singleElement()
                .matches(result -> result.problem().isEmpty());
    }
}
