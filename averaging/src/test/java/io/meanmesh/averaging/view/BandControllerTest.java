package io.meanmesh.averaging.view;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.belief.Steps;
import io.meanmesh.averaging.frame.Amendment;
import io.meanmesh.averaging.frame.AuditReport;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The targets of docs/reference/live.md, with a network whose distortion grows as the square of its bands. */
class BandControllerTest {
    private static final int NODES = 8;
    private static final double RMSE = 0.05;
    private static final Target TARGET = new Target.Distortion(RMSE * RMSE);
    private static final int PERIOD = 256;
    private static final double MAX_WIDENING = 4;

    private ViewSettings settings = TestPlans.settings(new LiveTree(), TARGET, NODES, 1);
    private BandSteering controller = MeshNode.steering(settings, MAX_WIDENING);

    /** The bands over those of the plan; under a budget, the RMSE that nodes have been told. */
    private double widening = 1;

    private int amendments;

    private void use(Target target, int length) {
        settings = TestPlans.settings(new LiveTree(), target, NODES, length);
        controller = MeshNode.steering(settings, MAX_WIDENING);
    }

    private static AuditReport report(double meanSquare, double stored, long corrections) {
        return new AuditReport(
                true,
                new double[] {Math.sqrt(meanSquare)},
                0,
                new double[0],
                0,
                LinkTraffic.ofCorrections(corrections),
                stored);
    }

    private void take(AuditReport report, int samples) {
        Amendment amendment = controller.audited(report, samples, false);
        if (amendment != null) {
            amendments++;
            // docs/reference/wire-protocol.md: in quarter octaves.
            widening = Math.pow(2, Amendment.read(amendment.toFrame()).exponent() / 4.0);
        }
    }

    /** Audits that find this share of the target at the plan's bands. */
    private void audit(double share, int times) {
        for (int i = 0; i < times; i++) {
            take(report(share * widening * widening * RMSE * RMSE, 0, NODES * PERIOD), PERIOD);
        }
    }

    @Test
    void bandsWidenStepByStepAndNoFurtherThanTheProtocolAllows() {
        audit(1e-6, 1);
        assertThat(widening).isGreaterThan(1).isLessThanOrEqualTo(2);
        audit(1e-6, 20);
        assertThat(widening).isEqualTo(MAX_WIDENING);
    }

    @Test
    void oneAuditOverTheTargetNarrowsTheBandsAtOnce() {
        audit(4, 1);
        assertThat(4 * widening * widening).isLessThan(1);
    }

    /** Blocks in which the average is corrected by so many RMSEs. Returns the last amendment; null if there is none. */
    private Amendment move(double rmses, int blocks) {
        Amendment last = null;
        for (int block = 0; block < blocks; block++) {
            Amendment amendment = controller.moved(rmses * rmses * RMSE * RMSE);
            last = amendment == null ? last : amendment;
            controller.blockEnded();
        }
        return last;
    }

    @Test
    void averageThatSuddenlyMovesNarrowsTheBandsUntilAWholePeriodIsAudited() {
        audit(1e-6, 20);
        assertThat(move(0.1, PERIOD)).isNull();
        audit(1e-6, 1);

        widening = Steps.step(move(5, 3).exponent());
        double narrowed = widening;
        assertThat(narrowed).isLessThan(MAX_WIDENING / 1.5);
        audit(1e-6, 1);
        assertThat(widening).isEqualTo(narrowed);
        audit(1e-6, 1);
        assertThat(widening).isGreaterThan(narrowed);
    }

    @Test
    void movementThatAuditsHaveSeenIsNoSurge() {
        for (int i = 0; i < 20; i++) {
            move(5, PERIOD);
            audit(1e-6, 1);
        }
        move(0, PERIOD);
        audit(1e-6, 1);

        assertThat(move(5, PERIOD)).isNull();
    }

    @Test
    void oldSavingsDoNotPayForARecentExcess() {
        audit(1e-6, 100);
        double factor = 0;
        for (int i = 0; i < 3; i++) {
            factor = 2 / widening / widening;
            audit(factor, 1);
        }

        assertThat(factor * widening * widening).isLessThan(0.8);
    }

    @Test
    void storedAverageMustMeetTheTargetToo() {
        take(report(0.1 * RMSE * RMSE, 4 * RMSE * RMSE, NODES * PERIOD), PERIOD);
        assertThat(4 * widening * widening).isLessThan(1);
    }

    @Test
    void errorThatBandsDoNotCauseNarrowsThemByFourOctavesAtMost() {
        for (int i = 0; i < 20; i++) {
            take(report(1e6, 0, NODES * PERIOD), PERIOD);
        }
        assertThat(widening).isEqualTo(1.0 / 16);
    }

    @Test
    void periodWithAFailureIsIgnored() {
        take(AuditReport.INCOMPLETE, PERIOD);
        assertThat(amendments).isZero();
        audit(4, 1);
        assertThat(4 * widening * widening).isLessThan(1);
    }

    @Test
    void networkThatHardlySpeaksKeepsItsBands() {
        for (int i = 0; i < 20; i++) {
            take(report(0, 0, 1), PERIOD);
        }
        assertThat(amendments).isZero();
    }

    @Test
    void steadyNetworkIsSeldomAmended() {
        audit(0.3, 100);
        amendments = 0;
        audit(0.3, 100);
        assertThat(amendments).isLessThan(10);
    }

    @Test
    void longBlocksStayNearerToTheSafeBands() {
        use(TARGET, 2048);
        for (int i = 0; i < 20; i++) {
            take(report(1e-9, 0, NODES), 2048);
        }
        assertThat(widening).isBetween(1.0, MAX_WIDENING / 2);
    }

    @Test
    void bandsThatHoldABoundAreNeverAmended() {
        use(new Target.MaxError(RMSE), 1);
        audit(1e-6, 5);
        audit(100, 5);
        assertThat(amendments).isZero();
    }

    @Test
    void underABudgetNodesLearnTheErrorToWithinAFactorOfTwo() {
        use(new Target.Budget(1), 1);
        take(report(0, 0, NODES), 1024);
        assertThat(amendments).isZero();
        for (double rmse : new double[] {1, 1.5, 300, 200, 1e-5}) {
            take(report(rmse * rmse, 0, NODES), 1024);
            assertThat(widening / rmse).isBetween(0.5, 2.0);
        }
        assertThat(amendments).isEqualTo(3);
    }

    static LongStream seeds() {
        return new Random(9).longs(100);
    }

    /** The first bands are safe, the signals drift, and each audit is as rough as its sketch. */
    @ParameterizedTest
    @MethodSource("seeds")
    void targetHoldsOverTheRunAndEachThousandSamplesAndIsMostlyUsed(long seed) {
        Random random = new Random(seed);
        double base = Math.pow(10, -random.nextDouble());
        double phase = 2 * Math.PI * random.nextDouble();
        double[] shares = new double[32 * 1024];
        for (int from = 0, to; from < shares.length; from = to) {
            to = (int) settings.timeline().periodEnd(from, settings.target());
            double share = base * (0.8 + 0.2 * Math.sin(phase + from / 2000.0)) * widening * widening;
            Arrays.fill(shares, from, to, share);
            double roughness = 0;
            int buckets = settings.timeline().buckets(to - from);
            for (int bucket = 0; bucket < buckets; bucket++) {
                roughness += Math.pow(random.nextGaussian(), 2) / buckets;
            }
            take(report(share * roughness * RMSE * RMSE, 0, (long) NODES * (to - from)), to - from);
        }
        assertThat(Arrays.stream(shares).average().orElseThrow()).isBetween(0.5, 1.1);
        for (int from = 0; from < shares.length; from += 1024) {
            assertThat(Arrays.stream(shares, from, from + 1024).average().orElseThrow())
                    .isLessThanOrEqualTo(1.5);
        }
    }

    @Test
    void overloadWidensAtOnceAndTheErrorsOfItsPeriodNarrowNothing() {
        assertThat(Amendment.read(controller.overloaded().toFrame()).exponent()).isPositive();

        audit(1000, 2);
        assertThat(amendments).isZero();

        audit(4, 1);
        assertThat(widening).isLessThan(1);
    }

    @ParameterizedTest
    @CsvSource({"1, 100, false", "100, 10, true", "0.9, 1, true"})
    void onlyAnErrorThatIsLargeAndMostlyOfLateCorrectionsLeavesTheBandsAlone(
            double ofBands, double late, boolean narrows) {
        AuditReport report = new AuditReport(
                true,
                new double[] {Math.sqrt(ofBands) * RMSE},
                0,
                new double[0],
                late * RMSE * RMSE * NODES,
                LinkTraffic.NONE,
                0);

        controller.checkDelay(report);
        take(report, PERIOD);

        assertThat(widening < 1).isEqualTo(narrows);
    }
}
