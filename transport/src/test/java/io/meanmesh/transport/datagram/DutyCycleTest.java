package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.transport.TestDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.helpers.NOPLogger;

class DutyCycleTest {
    private static final long HOUR = 3600 * SECOND;

    /** 1% of an hour. */
    private static final long LIMIT = 36 * SECOND;

    private static final long PACKET = SECOND * 4 / 10;

    private final TestDisk disk = new TestDisk();

    /** Of packets' starts and airtimes. A packet counts whole in every hour that it touches. */
    static long fullestHour(List<long[]> log) {
        long fullest = 0;
        long sum = 0;
        int first = 0;
        for (long[] packet : log) {
            sum += packet[1];
            while (log.get(first)[0] + log.get(first)[1] <= packet[0] - HOUR) {
                sum -= log.get(first++)[1];
            }
            fullest = Math.max(fullest, sum);
        }
        return fullest;
    }

    private DutyCycle boot() throws IOException {
        return new DutyCycle(0.01, new StationFiles(disk, NOPLogger.NOP_LOGGER));
    }

    /** Sends all that is allowed at one moment, and returns what each packet could hold. */
    private static List<DutyCycle.Room> exhaust(DutyCycle duty, long now) {
        List<DutyCycle.Room> rooms = new ArrayList<>();
        while (duty.room(now, PACKET) != DutyCycle.Room.NONE && rooms.size() < 1000) {
            rooms.add(duty.room(now, PACKET));
            duty.spend(now, PACKET);
        }
        return rooms;
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 50, 600, 5000, 1_000_000})
    void noHourIsOverTheLimitHoweverOftenTheNodeRestarts(int uptimeSeconds) throws IOException {
        Random random = new Random(uptimeSeconds);
        List<long[]> log = new ArrayList<>();
        for (long now = 0; now < 12 * HOUR; ) {
            DutyCycle duty = boot();
            long bootedAt = now;
            long end = Math.min(12 * HOUR, now + random.nextLong(2 * uptimeSeconds * SECOND));
            while (now < end) {
                long airtime = 1 + random.nextLong(PACKET);
                if (duty.room(now - bootedAt, airtime) != DutyCycle.Room.NONE) {
                    duty.spend(now - bootedAt, airtime);
                    log.add(new long[] {now, airtime});
                }
                now += airtime + random.nextLong(random.nextInt(2000) == 0 ? HOUR : SECOND);
            }
        }
        assertThat(fullestHour(log)).isBetween(LIMIT / 5, LIMIT);
    }

    @Test
    void burstMayTakeTheWholeHourWithBulkStoppingFirstAndAcknowledgementsLast() throws IOException {
        DutyCycle duty = boot();
        List<DutyCycle.Room> rooms = exhaust(duty, 0);
        assertThat(rooms.size()).isBetween(89, 90);
        assertThat(rooms).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(rooms).contains(DutyCycle.Room.BULK, DutyCycle.Room.DATA, DutyCycle.Room.ACKS);
        assertThat(exhaust(duty, HOUR)).isEmpty();
        assertThat(exhaust(duty, HOUR + HOUR / 10)).isEqualTo(rooms);
    }

    @Test
    void restartOfAQuietNodeLeavesItNearlyAllItsAirtime() throws IOException {
        boot().spend(0, PACKET);
        assertThat(exhaust(boot(), 0).size()).isBetween(80, 89);
    }

    @Test
    void damagedFileLeavesRoomToJoinButNotAWholeHourAndIsWrittenAnew() throws IOException {
        exhaust(boot(), 0);
        disk.files.get("airtime")[20] ^= 1;
        assertThat(exhaust(boot(), 0).size()).isBetween(10, 45);
        assertThat(exhaust(boot(), 0)).isEmpty();
    }

    @Test
    void fileOfALaterFormatIsRefusedAndKept() {
        ByteBuffer file = ByteBuffer.allocate(9).putInt(1).put((byte) 2);
        CRC32C crc = new CRC32C();
        crc.update(file.array(), 0, 5);
        disk.files.put("airtime", file.putInt((int) crc.getValue()).array().clone());
        assertThatThrownBy(this::boot).isInstanceOf(IOException.class).hasMessageContaining("later meanmesh");
        assertThat(disk.files.get("airtime")).isEqualTo(file.array());
    }

    @Test
    void fullDiskNeitherStopsTheRadioNorLiftsItsLimit() throws IOException {
        disk.isFull = true;
        assertThat(exhaust(boot(), 0).size()).isBetween(89, 90);
    }

    @Test
    void radioWithNoLimitAlwaysHasRoomAndWritesNothing() throws IOException {
        DutyCycle duty = new DutyCycle(1, new StationFiles(disk, NOPLogger.NOP_LOGGER));
        duty.spend(0, HOUR);
        assertThat(duty.room(0, PACKET)).isEqualTo(DutyCycle.Room.BULK);
        assertThat(disk.files).isEmpty();
    }
}
