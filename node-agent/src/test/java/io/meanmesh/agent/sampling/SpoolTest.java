package io.meanmesh.agent.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.host.FileDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

class SpoolTest {
    private static final Wire.Grid GRID =
            Wire.Grid.newBuilder().setRun(7).setIntervalNanos(1000).build();

    private final Queue<SubstituteLoggingEvent> log = new ArrayDeque<>();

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

    private Spool open(long bytes) throws IOException {
        Spool spool = Spool.open(disk, bytes, new SubstituteLogger("spool", log, false));
        spool.setGrid(GRID);
        return spool;
    }

    private static void fill(Spool spool, int from, int to, int flushEvery) {
        for (int tick = from; tick < to; tick++) {
            spool.put(GRID, tick, tick + 0.5);
            if ((tick + 1) % flushEvery == 0) {
                spool.flush();
            }
        }
    }

    /** The ticks that it holds, each checked to have its own value. */
    private static int[] held(Spool spool, int length) {
        double[] values = spool.read(0, length);
        int[] ticks = IntStream.range(0, length)
                .filter(tick -> !Double.isNaN(values[tick]))
                .toArray();
        assertThat(Arrays.stream(ticks).allMatch(tick -> values[tick] == tick + 0.5))
                .isTrue();
        return ticks;
    }

    private static int[] ticks(int from, int to) {
        return IntStream.range(from, to).toArray();
    }

    @Test
    void powerCutLosesOnlyWhatCameAfterTheLastFlush() throws IOException {
        fill(open(1 << 20), 0, 10_050, 5000);

        assertThat(held(open(1 << 20), 11_000)).isEqualTo(ticks(0, 10_000));
    }

    @Test
    void tornRecordIsLeftOutWhereverItIsTornAndLaterOnesAreKept() throws IOException {
        fill(open(1 << 20), 0, 6, 3);
        String file = disk.list().get(0);
        long record = disk.size(file) / 2;

        for (long size = 2 * record - 1; size > record; size--) {
            disk.truncate(file, size);
            assertThat(held(open(1 << 20), 10)).isEqualTo(ticks(0, 3));
        }
        fill(open(1 << 20), 6, 9, 3);

        assertThat(held(open(1 << 20), 10)).containsExactly(0, 1, 2, 6, 7, 8);
        assertThat(log).anyMatch(event -> event.getMessage().contains("torn"));
    }

    @Test
    void fullSpoolDropsTheOldestAndSaysHowMany() throws IOException {
        int capacity = 16_000;
        Spool spool = open(capacity);
        fill(spool, 0, 9000, 30);

        int[] held = held(spool, 9000);
        assertThat(held).hasSizeBetween(1400, 2000).isEqualTo(ticks(9000 - held.length, 9000));
        assertThat(spool.dropped()).isEqualTo(9000 - held.length);
        assertThat(log).anyMatch(event -> event.getMessage().contains("spool is full"));
        long bytes = 0;
        for (String file : disk.list()) {
            bytes += disk.size(file);
        }
        assertThat(bytes).isLessThanOrEqualTo(capacity);
    }

    @Test
    void whatIsAveragedInTimeIsNeverWritten() throws IOException {
        Spool spool = open(1 << 20);
        fill(spool, 0, 100, 1000);
        spool.release(100);
        spool.flush();

        assertThat(disk.list()).isEmpty();
    }

    @Test
    void samplesOffTheCoordinatorsGridAreLetGo() throws IOException {
        Spool spool = open(1 << 20);
        fill(spool, 0, 600, 100);

        spool.setGrid(GRID.toBuilder().setAnchorTick(300).build());
        assertThat(held(spool, 600)).isEqualTo(ticks(0, 300));
        spool.setGrid(GRID.toBuilder().setRun(8).build());
        assertThat(held(spool, 600)).isEmpty();
    }

    /** Written out by hand from the format's description, so that a change to it cannot pass unseen. */
    private void writeRecord(int version) throws IOException {
        ByteBuffer record = ByteBuffer.allocate(49).putInt(41).put((byte) version);
        record.putLong(7).putLong(1000).putLong(0).putLong(4).putDouble(4.5);
        CRC32C crc = new CRC32C();
        crc.update(record.array(), 0, 45);
        disk.replace("000000000000.spool", record.putInt((int) crc.getValue()).array());
    }

    @Test
    void formatOneOpensAndALaterOneIsRefusedAndLeftAlone() throws IOException {
        writeRecord(1);
        assertThat(held(open(1 << 20), 10)).containsExactly(4);

        writeRecord(2);
        assertThatThrownBy(() -> open(1 << 20)).hasMessageContaining("format 2");
        assertThat(disk.size("000000000000.spool")).isEqualTo(49);
    }

    @Test
    void mutatedFilesNeverGiveAWrongSampleAndLoseOnlyTheRecordsHit() throws IOException {
        fill(open(1 << 20), 0, 200, 10);
        Path file = folder.resolve(disk.list().get(0));
        byte[] sound = Files.readAllBytes(file);
        Random random = new Random(1);

        for (int trial = 0; trial < 500; trial++) {
            byte[] bytes = sound.clone();
            int hits = 1 + random.nextInt(5);
            for (int hit = 0; hit < hits; hit++) {
                bytes[random.nextInt(bytes.length)] ^= (byte) (1 + random.nextInt(255));
            }
            Files.write(file, bytes);
            assertThat(held(open(1 << 20), 300).length).isBetween(200 - 10 * hits, 190);

            random.nextBytes(bytes);
            Files.write(file, bytes);
            assertThat(held(open(1 << 20), 300)).isEmpty();
        }
    }
}
