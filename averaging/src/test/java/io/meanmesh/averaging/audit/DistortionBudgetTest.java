package io.meanmesh.averaging.audit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DistortionBudgetTest {
    /** Among thousands of blocks, one audit will be four deviations too low. */
    @Test
    void blockOfALongRunMeetsItsTargetThoughItsAuditIsFarOut() {
        double deviation = 0.12;
        DistortionBudget budget = new DistortionBudget();
        for (int block = 0; block < 2000; block++) {
            budget.record(256, new Measure(0.8, deviation));
        }

        assertThat(budget.limit(256, deviation) + 4.5 * deviation).isLessThanOrEqualTo(1.5);
        assertThat(budget.aim(256)).isBetween(0.8, 1.0);
    }
}
