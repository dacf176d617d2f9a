package io.meanmesh.simulator.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AirtimeTest {
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private final Airtime airtime = new Airtime();

    /** Packets take whole seconds, so that every hour can be counted. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void dutyCycleIsThatOfTheFullestHourWhereverItBegins(int seed) {
        Random random = new Random(seed);
        BitSet sending = new BitSet();
        for (int second = 0; second < 20_000; second += random.nextInt(600)) {
            int end = second + 1 + random.nextInt(400);
            airtime.sent(second * SECOND, end * SECOND);
            sending.set(second, end);
            second = end;
        }
        int fullest = IntStream.range(0, sending.length())
                .map(start -> sending.get(start, start + 3600).cardinality())
                .max()
                .orElseThrow();
        assertThat(airtime.dutyCycle()).isCloseTo(fullest / 3600.0, within(1e-12));
        assertThat(airtime.sendSeconds()).isEqualTo(sending.cardinality());
    }

    @Test
    void packetsThatOverlapAreReceivedAtOnce() {
        airtime.received(0, 4 * SECOND);
        airtime.received(SECOND, 2 * SECOND);
        airtime.received(3 * SECOND, 5 * SECOND);
        airtime.received(9 * SECOND, 10 * SECOND);
        assertThat(airtime.receiveSeconds()).isEqualTo(6);
    }
}
