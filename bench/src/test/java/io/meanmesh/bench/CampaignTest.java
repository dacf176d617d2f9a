package io.meanmesh.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs the first seeds of the fault campaign, and checks that their faults do disturb blocks. */
class CampaignTest {
    /** Here the coordinator asks for an election in the very milliseconds of each ballot. */
    @Test
    void coordinatorsRequestsDoNotStarveAnElection() {
        assertThat(Campaign.run(19_001, 1))
                .singleElement()
                .matches(result -> result.problem().isEmpty());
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
}
