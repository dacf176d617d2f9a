package io.meanmesh.transport.kiss;

import static io.meanmesh.transport.kiss.Bench.SECOND;
import static io.meanmesh.transport.kiss.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The heap is a board's. {@code bench/fuzz modem} runs more seeds. */
class ModemFuzzTest {
    private static final byte[] SPECIAL = HexFormat.of().parseHex("c0dbdcdd008006ff");

    /** @param greeting and then the settings make it ready */
    private record Modem(ModemSettings settings, List<String> greeting, List<String> answers, List<String> others) {}

    private static final List<Modem> MODEMS = List.of(
            new Modem(
                    new ModemSettings.RNode(Bench.EU868),
                    List.of("0846", "500156"),
                    List.of(RNodeTest.SETTINGS),
                    List.of("233d", "24e6", "00aa", "2500200000000000002828ff", "26040003d00018001900180030", "55f8")),
            new Modem(
                    new ModemSettings.MeshCore(Bench.EU868),
                    List.of("06910100", "069641"),
                    List.of(MeshCoreTest.SETTINGS),
                    List.of("00aa", "06f9e6a0", "06f801", "06f107", "06f0")),
            new Modem(
                    new ModemSettings.HdlcTnc(9600, Duration.ZERO, 1),
                    List.of("06" + hex("DIREWOLF 1.6")),
                    List.of("06" + hex("TXBUF:0")),
                    List.of("00aa80" + "00".repeat(13), "06" + hex("TXBUF:15"))));

    private static void forSeeds(int seeds, Consumer<Random> test) {
        long first = Long.getLong("fuzz.first", 0);
        for (long seed = first; seed < first + Long.getLong("fuzz.seeds", seeds); seed++) {
            try {
                test.accept(new Random(seed * 0x9E3779B97F4A7C15L));
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("seed " + seed + ": " + e, e);
            }
        }
    }

    private static byte[] bytes(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        for (int i = random.nextInt(1 + length / 2); i > 0; i--) {
            bytes[random.nextInt(length)] = SPECIAL[random.nextInt(SPECIAL.length)];
        }
        return bytes;
    }

    private static KissParser parser(List<byte[]> packets) {
        return new KissParser(new KissParser.Sink() {
            @Override
            public void frame(int type, byte[] data) {
                assertThat(data.length).isLessThan(KissParser.MAX_FRAME_BYTES);
                if (type == 0) {
                    packets.add(data);
                }
            }

            @Override
            public void noise(String excerpt) {
                assertThat(excerpt).matches("[ -~]{0,48}");
            }
        });
    }

    @Test
    void frameSurvivesAnyNoiseBeforeItHoweverTheStreamIsCut() {
        forSeeds(300, random -> {
            List<byte[]> packets = new ArrayList<>();
            KissParser parser = parser(packets);
            for (int i = 0; i < 5; i++) {
                byte[] packet = bytes(random, random.nextInt(255));
                ByteArrayOutputStream out = new ByteArrayOutputStream();
                out.writeBytes(bytes(random, random.nextInt(random.nextBoolean() ? 4 : 2000)));
                out.writeBytes(Kiss.frame(0, Padding.add(packet)));
                byte[] stream = out.toByteArray();
                for (int from = 0, to; from < stream.length; from = to) {
                    to = Math.min(stream.length, from + 1 + random.nextInt(100));
                    parser.accept(Arrays.copyOfRange(stream, from, to));
                }
                byte[] frame = packets.get(packets.size() - 1);
                assertThat(frame.length).isBetween(15, 255);
                assertThat(Padding.remove(frame).orElseThrow()).isEqualTo(packet);
            }
        });
    }

    @Test
    void frameWithoutEndTakesNoMemoryAndIsNeverDelivered() {
        List<byte[]> packets = new ArrayList<>();
        KissParser parser = parser(packets);
        parser.accept(HexFormat.of().parseHex("c0"));
        parser.accept(new byte[1_000_003]);
        parser.accept(HexFormat.of().parseHex("c000db01c000aadbc000bbc0"));

        assertThat(packets).containsExactly(new byte[] {(byte) 0xbb});
    }

    @Test
    void driverNeverThrowsSendsNothingTwiceOrLateAndRecovers() {
        forSeeds(90, random -> {
            Modem modem = MODEMS.get(random.nextInt(MODEMS.size()));
            Bench bench = new Bench(modem.settings());
            String pending = "none";
            long deadline = 0;
            int opening = 0;
            for (int step = 0; step < 300; step++) {
                if (random.nextInt(4) == 0 && !bench.radio.isBusy()) {
                    pending = String.format("00%04d", step);
                    deadline = bench.clock.nanos() + SECOND;
                    opening = bench.openings;
                    bench.send(pending.substring(2));
                } else {
                    disturb(bench, modem, random);
                }
                bench.clock.run(0);
                for (String frame : bench.written()) {
                    if (frame.startsWith("00")) {
                        assertThat(frame).startsWith(pending);
                        assertThat(bench.openings).isEqualTo(opening);
                        assertThat(bench.clock.nanos()).isLessThanOrEqualTo(deadline);
                        pending = "none";
                    }
                }
                if (random.nextInt(8) == 0) {
                    bench.clock.run(random.nextLong(3 * SECOND));
                }
            }
            bench.listener.closed("unplugged");
            bench.awaitReopening();
            makeReady(bench, modem);
            assertThat(bench.radio.isBusy()).isFalse();
            assertThat(bench.log()).hasSizeLessThan(40).allMatch(line -> line.matches("[ -~]+"));
        });
    }

    private static void makeReady(Bench bench, Modem modem) {
        bench.listener.opened();
        modem.greeting().forEach(bench::answer);
        modem.answers().forEach(bench::answer);
    }

    private static void disturb(Bench bench, Modem modem, Random random) {
        List<String> source =
                List.of(modem.greeting(), modem.answers(), modem.others()).get(random.nextInt(3));
        byte[] frame = HexFormat.of().parseHex(source.get(random.nextInt(source.size())));
        switch (random.nextInt(12)) {
            case 0 -> bench.listener.received(bytes(random, random.nextInt(700)));
            case 1 -> frame = Arrays.copyOf(frame, random.nextInt(frame.length + 3));
            case 2 -> frame[random.nextInt(frame.length)] = (byte) random.nextInt();
            case 3 -> frame[random.nextInt(frame.length)] ^= (byte) (1 << random.nextInt(8));
            case 4, 5, 6 -> makeReady(bench, modem);
            case 7 -> {
                if (random.nextInt(10) == 0) {
                    bench.listener.closed("unplugged");
                }
            }
            default -> {}
        }
        bench.answer(HexFormat.of().formatHex(frame));
    }
}
