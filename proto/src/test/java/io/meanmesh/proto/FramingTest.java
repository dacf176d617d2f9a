package io.meanmesh.proto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FramingTest {
    private static Framing shortFraming() {
        Framing framing = new Framing();
        framing.count(Framing.announcement(true));
        return framing;
    }

    /** The table of docs/reference/wire-protocol.md. */
    @ParameterizedTest
    @CsvSource({
        "'', e0",
        "2a, 2a",
        "c1, e1c1",
        "c107, c107",
        "8107, e28107",
        "0155, f655",
        "01010203040506070809, fe010203040506070809",
        "010102030405060708090a, eb010102030405060708090a",
        "80000000000000000000000000000000000000000000, ff1680000000000000000000000000000000000000000000"
    })
    void shortFramingHasTheDocumentedBytes(String frame, String onWire) {
        ByteBuffer out = ByteBuffer.allocate(64);

        shortFraming().write(HexFormat.of().parseHex(frame), out);

        assertThat(HexFormat.of().formatHex(out.array(), 0, out.position())).isEqualTo(onWire);
    }

    @Test
    void streamIsReadAsWrittenAndCountedWhereverItIsCutAndSwitched() {
        Random random = new Random(1);
        List<byte[]> frames = new ArrayList<>();
        Framing writer = new Framing();
        Framing counter = new Framing();
        ByteBuffer stream = ByteBuffer.allocate(1 << 20);
        for (int i = 0; i < 5000; i++) {
            byte[] frame = new byte[random.nextInt(List.of(3, 3, 30, 300).get(random.nextInt(4)))];
            random.nextBytes(frame);
            if (frame.length > 0 && random.nextInt(5) == 0) {
                frame[0] = 1;
            }
            frames.add(random.nextInt(50) == 0 ? Framing.announcement(random.nextBoolean()) : frame);
            int before = stream.position();
            writer.write(frames.get(i), stream);
            assertThat(counter.count(frames.get(i))).isEqualTo(stream.position() - before);
        }

        Framing reader = new Framing();
        List<byte[]> read = new ArrayList<>();
        for (int from = 0, come = 0; come <= stream.position(); come++) {
            ByteBuffer part = ByteBuffer.wrap(stream.array(), from, come - from);
            byte[] frame = reader.read(part, 300);
            if (frame != null) {
                read.add(frame);
                from = part.position();
            }
        }

        assertThat(read).containsExactlyElementsOf(frames);
    }

    @Test
    void frameOverTheLimitIsRefusedBeforeItsBytesCome() {
        assertThatThrownBy(() -> shortFraming().read(ByteBuffer.wrap(new byte[] {-1, -1, 0x7f}), 1024))
                .hasMessage("a frame is longer than 1024 bytes");
    }
}
