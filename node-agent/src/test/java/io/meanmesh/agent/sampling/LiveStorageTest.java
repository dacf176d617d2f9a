package io.meanmesh.agent.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.host.FileDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.helpers.NOPLogger;

class LiveStorageTest {
    private static final long RUN = 7;
    private static final NodeSet TWO = NodeSet.of(IntStream.of(0, 2));
    private static final NodeSet THREE = NodeSet.of(IntStream.range(0, 3));
    private static final Wire.StoredPlan PLAN =
            Wire.StoredPlan.newBuilder().setName("kitchen").build();

    @TempDir
    Path folder;

    private FileDisk disk;

    @BeforeEach
    void openDisk() throws IOException {
        disk = new FileDisk(folder);
    }

    @AfterEach
    void closeDisk() throws IOException {
        disk.close();
    }

    private LiveStorage open() throws IOException {
        return LiveStorage.open(disk, 1 << 16, NOPLogger.NOP_LOGGER);
    }

    private static void hold(LiveStorage storage, int from, int to, NodeSet contributors) {
        storage.averages("", 1)
                .add(
                        RUN,
                        new HeldAverages(
                                from,
                                contributors,
                                IntStream.range(from, to).asDoubleStream().toArray()));
        storage.flush();
    }

    /** Each piece that is held of a window, as "from-to:contributors", after checking its values. */
    private static List<String> held(LiveStorage storage, long run, int from, int length) {
        AverageWindow window = new AverageWindow(from, length);
        storage.averages("", 1).read(run, window);
        return window.pieces().stream()
                .filter(piece -> !piece.contributors().isEmpty())
                .map(piece -> {
                    assertThat(piece.values())
                            .isEqualTo(LongStream.range(piece.firstTick(), piece.endTick())
                                    .asDoubleStream()
                                    .toArray());
                    return piece.firstTick() + "-" + piece.endTick() + ":"
                            + piece.contributors().size();
                })
                .toList();
    }

    @Test
    void planAndAveragesOutliveTheProcess() throws IOException {
        LiveStorage before = open();
        before.plan().save(PLAN);
        hold(before, 0, 10, THREE);
        hold(before, 12, 20, TWO);

        assertThat(open().plan().plan()).contains(PLAN);
        assertThat(held(open(), RUN, 5, 100)).containsExactly("5-10:3", "12-20:2");
        assertThat(held(open(), RUN + 1, 5, 100)).isEmpty();
    }

    @Test
    void planThatHasEndedIsNotResumed() throws IOException {
        open().plan().save(PLAN);
        open().plan().clear();

        assertThat(open().plan().plan()).isEmpty();
    }

    @Test
    void damageCostsOnlyTheRecordsThatItHits() throws IOException {
        LiveStorage before = open();
        before.plan().save(PLAN);
        hold(before, 0, 10, THREE);
        hold(before, 10, 20, TWO);
        for (String name : List.of("plan", "000000000000.averages")) {
            byte[] bytes = Files.readAllBytes(folder.resolve(name));
            bytes[10] ^= 1;
            Files.write(folder.resolve(name), bytes);
        }

        assertThat(open().plan().plan()).isEmpty();
        assertThat(held(open(), RUN, 0, 100)).containsExactly("10-20:2");
    }

    @Test
    void fullSpoolDropsItsOldestAverages() throws IOException {
        LiveStorage storage = open();
        for (int tick = 0; tick < 20_000; tick += 100) {
            hold(storage, tick, tick + 100, THREE);
        }

        long bytes = 0;
        for (String name : disk.list()) {
            bytes += disk.size(name);
        }
        assertThat(bytes).isLessThanOrEqualTo(1 << 15);
        assertThat(held(open(), RUN, 0, 4000)).isEmpty();
        assertThat(held(open(), RUN, 17_000, 4000)).containsExactly("17000-20000:3");
    }
}
