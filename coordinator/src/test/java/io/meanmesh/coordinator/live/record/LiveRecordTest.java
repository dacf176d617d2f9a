package io.meanmesh.coordinator.live.record;

import static io.meanmesh.coordinator.live.record.SpoolingNodes.nodes;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.coordinator.mode.Notices;
import io.meanmesh.coordinator.mode.RunProgress;
import io.meanmesh.coordinator.mode.SamplingGrid;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.screening.Warnings;
import io.meanmesh.coordinator.verify.Verifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LiveRecordTest implements Telemetry {
    private static final NodeSet ALL = nodes(0, 1, 2, 3, 4);

    private final SpoolingNodes cluster = new SpoolingNodes(5);
    private final SamplingGrid grid = new SamplingGrid(cluster, SpoolingNodes.TIMING, Optional.empty());
    private final StretchStore store = new StretchStore(
            new RunProgress(Journal.NONE, grid, new Notices(this)),
            grid,
            this,
            new Verifier(cluster.registry, cluster.versions, new Warnings(this), 1));
    private final List<BlockResult> stored = new ArrayList<>();
    private final List<Long> published = new ArrayList<>();
    private LiveRecord record = new LiveRecord(cluster.plan, 0, store, cluster.backfill, false);

    @Override
    public void block(BlockResult result) {
        stored.add(result);
    }

    @Override
    public void current(BlockResult result) {
        LongStream.range(result.slot().firstTick(), result.slot().endTick()).forEach(published::add);
    }

    private void hear(long tick, double value) {
        record.heard(new LiveBlock(
                tick, ALL, List.of(LiveBlock.Track.of(new double[] {value}, new int[0], ALL, Accuracy.UNKNOWN))));
    }

    private void audit(long endTick, long bits) {
        record.audited(new ViewFeed.Audit(endTick, Traffic.betweenNodes(0, bits), List.of(new Accuracy(0.25, 0.25))));
    }

    private void answerAll() {
        record.advance();
        while (!cluster.requests.isEmpty()) {
            cluster.answer();
            record.advance();
        }
    }

    private double[] values() {
        return stored.stream()
                .flatMapToDouble(block -> block.headline().average() == null
                        ? DoubleStream.generate(() -> Double.NaN).limit(block.length())
                        : Arrays.stream(block.headline().average()))
                .toArray();
    }

    @Test
    void ticksAfterAGapWaitUntilItIsFetched() {
        cluster.spool(0, 0, 4, ALL, 7);
        cluster.join(0);
        hear(0, 1);
        hear(3, 4);
        assertThat(published).containsExactly(0L);
        assertThat(record.isCaughtUp()).isFalse();

        answerAll();
        record.finish();

        assertThat(published).containsExactly(0L, 1L, 2L, 3L);
        assertThat(values()).containsExactly(1, 7, 7, 4);
    }

    @Test
    void tickThatIsHeardTwiceCountsOnce() {
        hear(0, 1);
        hear(0, 2);
        record.finish();

        assertThat(values()).containsExactly(1);
    }

    @Test
    void distrustedTicksAreFetchedAgainUnlessAnAuditHasCoveredThem() {
        cluster.spool(0, 0, 5, ALL, 7);
        cluster.join(0);
        LongStream.range(0, 4).forEach(tick -> hear(tick, 1));
        audit(2, 0);

        record.distrustFrom(1);
        hear(4, 1);
        answerAll();
        record.finish();

        assertThat(values()).containsExactly(1, 1, 7, 7, 1);
        assertThat(published).containsExactly(0L, 1L, 2L, 3L, 4L);
    }

    @Test
    void nextPlanFetchesWhatThisOneLeftAndPublishesNoTickAgain() {
        cluster.spool(0, 0, 3, ALL, 7);
        cluster.join(0);
        hear(0, 1);
        hear(1, 1);
        record.distrustFrom(1);
        record.finish();

        record = new LiveRecord(cluster.plan, record.recorded(), store, cluster.backfill, false);
        hear(2, 1);
        answerAll();
        record.finish();

        assertThat(values()).containsExactly(1, 7, 1);
        assertThat(published).containsExactly(0L, 1L, 2L);
    }

    @Test
    void fetchedTicksHaveNoAuditAndAllTrafficIsCountedOnce() {
        cluster.spool(0, 0, 2, nodes(0, 1), 7);
        cluster.join(0, 1, 2, 3, 4);
        record.count(Traffic.betweenNodes(0, 80));
        hear(2, 1);
        audit(3, 800);
        answerAll();
        record.count(Traffic.betweenNodes(0, 8));

        long left = record.finish().wireBits();

        assertThat(stored)
                .extracting(block -> block.headline().audit().distortion())
                .containsExactly(Double.NaN, 0.25);
        assertThat(left
                        + stored.stream()
                                .mapToLong(block -> block.traffic().wireBits())
                                .sum())
                .isEqualTo(888);
    }

    static LongStream seeds() {
        return LongStream.range(0, 200);
    }

    /**
     * Blocks are heard, missed, audited and distrusted, while answers are slow and nodes come and go. A value that is
     * heard is its tick's negative, and one that is spooled is its number of contributors.
     */
    @ParameterizedTest
    @MethodSource("seeds")
    void underAnyScheduleEveryTickIsStoredOnceInOrderWithTheBestThatStayingNodesHold(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int ticks = 120;
        int[] best = new int[ticks];
        for (int node = 0; node < 5; node++) {
            for (int tick = 0; tick < ticks; tick += 6) {
                int size = random.nextInt(6);
                cluster.spool(node, tick, tick + 6, NodeSet.range(0, size), size);
                // Nodes 0 to 2 stay connected.
                Arrays.fill(best, tick, tick + 6, Math.max(best[tick], node < 3 ? size : 0));
            }
        }
        cluster.join(
                IntStream.range(0, 5).map(node -> (int) ((node + seed) % 5)).toArray());

        for (int tick = 0; tick < ticks; tick++) {
            cluster.pass(1);
            int visitor = 3 + random.nextInt(2);
            switch (random.nextInt(12)) {
                case 0 -> record.distrustFrom(Math.max(0, tick - random.nextInt(10)));
                case 1 -> audit(record.end(), 8);
                case 2 -> {
                    if (cluster.member(visitor).isPresent()) {
                        cluster.leave(visitor);
                    } else {
                        cluster.join(visitor);
                    }
                }
                case 3, 4, 5 -> tick += random.nextInt(4);
                default -> hear(tick, -tick);
            }
            while (!cluster.requests.isEmpty() && random.nextInt(4) > 0) {
                cluster.answer();
                record.advance();
            }
            record.advance();
        }
        record.fillUpTo(ticks);
        cluster.pass(13);
        answerAll();
        record.finish();

        assertThat(published).isEqualTo(LongStream.range(0, ticks).boxed().toList());
        long tick = 0;
        for (BlockResult stretch : stored) {
            assertThat(stretch.slot().firstTick()).isEqualTo(tick);
            for (int i = 0; i < stretch.length(); i++, tick++) {
                int contributors = stretch.headline().contributors().size();
                assertThat(contributors).isGreaterThanOrEqualTo(best[(int) tick]);
                if (contributors > 0) {
                    assertThat(stretch.headline().average()[i]).isIn((double) contributors, (double) -tick);
                }
            }
        }
        assertThat(tick).isEqualTo(ticks);
    }
}
