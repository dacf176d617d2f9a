package io.meanmesh.agent;

import static io.meanmesh.agent.TestClock.MILLISECOND;
import static io.meanmesh.agent.TestClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.time.NodeClock;
import io.meanmesh.proto.wire.Wire;
import java.util.Random;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class NodeClockTest {
    private static final Wire.Grid GRID =
            Wire.Grid.newBuilder().setRun(1).setIntervalNanos(SECOND).build();
    private static final long MARGIN = SECOND / 4;

    private TestClock clock;
    private NodeClock time;
    private long samplersOrigin;

    @BeforeEach
    void boot() {
        clock = new TestClock();
        time = new NodeClock(clock, new SampleSource() {
            @Override
            public double[] read(int quantity, long firstTick, int length) {
                throw new AssertionError("a clock reads no samples");
            }

            @Override
            public String unit(int quantity) {
                return "";
            }

            @Override
            public void setOrigin(long origin) {
                samplersOrigin = origin;
            }
        });
        time.setGrid(GRID);
    }

    private static Wire.Position at(long nanos, boolean guessed) {
        return Wire.Position.newBuilder()
                .setMicros(nanos / 1000)
                .setGuessed(guessed)
                .build();
    }

    private long position() {
        return clock.nanos() - time.timeOf(0);
    }

    private void ask(long roundTrip, Wire.Position answer) {
        long sentAt = clock.nanos();
        clock.run(roundTrip);
        time.answered(answer, sentAt);
    }

    @Test
    void restartedNodeKnowsNoTimeAndTellsNone() {
        assertThat(time.isKnown()).isFalse();
        assertThat(time.position()).isEmpty();
        assertThat(time.isDue(MILLISECOND, 1000 * SECOND)).isTrue();
    }

    @Test
    void answerIsFromHalfWayAndSetsTheSampler() {
        ask(20 * MILLISECOND, at(100 * SECOND, false));

        assertThat(time.position()).contains(at(100 * SECOND + 10 * MILLISECOND, false));
        assertThat(time.tick()).isEqualTo(100);
        assertThat(samplersOrigin).isEqualTo(10 * MILLISECOND - 100 * SECOND);
        assertThat(time.takeJump()).isZero();
        assertThat(time.uncertainty()).isEqualTo(20 * MILLISECOND);
    }

    @Test
    void neighbourThatMovesTheClockMakesItLessCertain() {
        ask(20 * MILLISECOND, at(100 * SECOND, false));
        time.confirm();

        ask(2 * MILLISECOND, at(position() + 301 * MILLISECOND, false));

        assertThat(time.uncertainty()).isEqualTo(320 * MILLISECOND);
    }

    @Test
    void slowAnswerMovesTheClockOnlyAsFarAsItMust() {
        time.heard(at(100 * SECOND, false), MARGIN);
        ask(2 * SECOND, at(100 * SECOND + 1, false));
        assertThat(position()).isEqualTo(102 * SECOND);

        ask(2 * SECOND, at(110 * SECOND, false));
        assertThat(position()).isEqualTo(110 * SECOND);
        assertThat(time.takeJump()).isEqualTo(6 * SECOND);
        assertThat(time.takeJump()).isZero();
    }

    @Test
    void neighboursTimeIsTakenOnlyIfItIsFurtherAheadThanTheMargin() {
        time.heard(at(100 * SECOND, false), MARGIN);
        time.heard(at(90 * SECOND, false), MARGIN);
        time.heard(at(100 * SECOND + MARGIN, false), MARGIN);
        assertThat(position()).isEqualTo(100 * SECOND);

        time.heard(at(101 * SECOND, false), MARGIN);
        assertThat(position()).isEqualTo(101 * SECOND);
    }

    @Test
    void trueTimeBeatsAnyGuessAndNoGuessBeatsIt() {
        time.guess(500);
        assertThat(time.position()).contains(at(500 * SECOND, true));

        time.heard(at(100 * SECOND, false), MARGIN);
        time.heard(at(900 * SECOND, true), MARGIN);
        ask(0, at(900 * SECOND, true));
        assertThat(time.position()).contains(at(100 * SECOND, false));
    }

    @Test
    void laterOfTwoGuessesWinsAndStaysAGuess() {
        time.guess(500);
        time.heard(at(400 * SECOND, true), MARGIN);
        time.heard(at(600 * SECOND, true), MARGIN);

        assertThat(time.position()).contains(at(600 * SECOND, true));
    }

    @Test
    void coordinatorsAnswerReplacesAGuessWhateverItsTrip() {
        ask(MILLISECOND, at(5 * SECOND, true));
        ask(100 * MILLISECOND, at(900 * SECOND, false));

        assertThat(time.isGuessed()).isFalse();
        assertThat(position()).isBetween(900 * SECOND, 900 * SECOND + 100 * MILLISECOND);
    }

    @Test
    void timeIsForgottenWithItsGridOnly() {
        time.guess(500);
        time.setGrid(GRID);
        assertThat(time.isKnown()).isTrue();

        time.setGrid(GRID.toBuilder().setAnchorTick(700).build());
        assertThat(time.isKnown()).isFalse();
        assertThat(time.isGuessed()).isFalse();
    }

    @Test
    void timeIsAskedForEverMoreRarelyUntilAResync() {
        for (int second = 0; second <= 100; second += 50) {
            ask(0, at(clock.nanos(), false));
            clock.run(50 * SECOND);
        }
        assertThat(time.isDue(MILLISECOND, 1000 * SECOND)).isFalse();
        assertThat(time.isDue(MILLISECOND, 50 * SECOND)).isTrue();

        time.resync();
        assertThat(time.isDue(MILLISECOND, 1000 * SECOND)).isTrue();
    }

    /** A correction of the time is no drift of the crystal, and must not be carried on. */
    @Test
    void jumpOfTheTimeDoesNotSetTheClockRunningFast() {
        ask(0, at(0, false));
        clock.run(100 * SECOND);
        ask(0, at(105 * SECOND, false));
        clock.run(1000 * SECOND);

        assertThat(position()).isCloseTo(1105 * SECOND, within(MILLISECOND));
    }

    /**
     * Crystals are up to 100 ppm off, each way of a trip takes its own time, and neighbours' stale word comes between.
     * An answer leaves the clock off by no more than one way can take. Over quick links it also keeps the tolerance
     * between answers, and asks seldom.
     */
    @Test
    void clockFollowsTheGridUnderAnySchedule() {
        long tolerance = 25 * MILLISECOND;
        for (int seed = 0; seed < 200; seed++) {
            boot();
            Random random = new Random(seed * 0x9e3779b97f4a7c15L);
            double rate = 1 + 1e-4 * (2 * random.nextDouble() - 1);
            long start = random.nextLong(1_000_000 * SECOND);
            LongSupplier truth = () -> start + (long) (rate * clock.nanos());
            boolean quick = seed % 2 == 0;
            long maxWay = quick ? MILLISECOND : (1 + random.nextInt(1000)) * MILLISECOND;
            int questions = 0;
            for (int step = 0; step < 2000; step++) {
                if (time.isDue(tolerance, 4096 * SECOND)) {
                    long sentAt = clock.nanos();
                    clock.run(random.nextLong(maxWay));
                    Wire.Position answer = at(truth.getAsLong(), false);
                    clock.run(random.nextLong(maxWay));
                    time.answered(answer, sentAt);
                    questions++;
                    assertThat(position()).as("seed %d", seed).isCloseTo(truth.getAsLong(), within(maxWay));
                }
                clock.run(10 * SECOND);
                time.heard(at(truth.getAsLong() - random.nextLong(10 * SECOND), random.nextBoolean()), MARGIN);
                if (quick) {
                    assertThat(position()).as("seed %d", seed).isCloseTo(truth.getAsLong(), within(tolerance));
                    assertThat(questions).as("seed %d", seed).isLessThan(20);
                }
            }
        }
    }
}
