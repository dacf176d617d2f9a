package io.meanmesh.averaging.audit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DistortionBudgetTest {
    /** Among thousands of blocks, one audit will be four deviations too low. */
    @Test
    void blockOfALongRunMeetsTheContractThoughItsAuditIsFarOut() {
        double deviation = 0.12;
        DistortionBudget ledger = new DistortionBudget();
        for (int block = 0; block < 2000; block++) {
            ledger.record(256, new Measure(0.8, deviation));
        }

        assertThat(ledger.limit(256, deviation) + 4.5 * deviation).isLessThanOrEqualTo(1.5);
        assertThat(ledger.aim(256)).isBetween(0.8, 1.0);
    }
}
