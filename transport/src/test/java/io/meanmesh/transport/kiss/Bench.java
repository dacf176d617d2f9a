package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Radio;
import io.meanmesh.transport.TestClock;
import io.meanmesh.transport.lora.Lora;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

/** A driver whose modem the test plays, in virtual time. Frames are in hexadecimal, without their delimiters. */
final class Bench implements ModemLine {
    static final long SECOND = 1_000_000_000;
    static final long MILLISECOND = 1_000_000;

    /** 868.1 MHz is 0x33be27a0, and 125 kHz is 0x0001e848. */
    static final Lora EU868 = new Lora(868_100_000, 125_000, 7, 14, 0.01);

    final TestClock clock = new TestClock();
    final List<String> received = new ArrayList<>();
    final ModemRadio radio;
    Listener listener;
    int openings;
    boolean isOpen;
    private final List<String> written = new ArrayList<>();
    private final Queue<SubstituteLoggingEvent> log = new ArrayDeque<>();

    /** The driver has asked for the line, and has no answer yet. */
    Bench(ModemSettings settings) {
        radio = ModemRadio.open(this, settings, clock, new SubstituteLogger("test", log, false));
        radio.listen(packet -> received.add(HexFormat.of().formatHex(packet)
                + radio.signal().map(s -> " " + s.rssi() + " " + s.snr()).orElse("")));
        clock.run(0);
    }

    static String hex(String text) {
        return HexFormat.of().formatHex(text.getBytes(StandardCharsets.US_ASCII));
    }

    @Override
    public Connection open(Listener next) {
        listener = next;
        int number = ++openings;
        isOpen = true;
        return new Connection() {
            @Override
            public void write(byte[] bytes) {
                String frame = HexFormat.of().formatHex(bytes);
                if (number != openings || !isOpen || !frame.matches("c0.+c0")) {
                    throw new AssertionError("written to a closed line, or no frame: " + frame);
                }
                written.add(frame.substring(2, frame.length() - 2));
            }

            @Override
            public void close() {
                isOpen &= number != openings;
            }
        };
    }

    @Override
    public String toString() {
        return "/dev/modem";
    }

    void answer(String... frames) {
        for (String frame : frames) {
            listener.received(HexFormat.of().parseHex("c0" + frame + "c0"));
        }
    }

    void send(String packet) {
        radio.send(HexFormat.of().parseHex(packet), Radio.Purpose.FRAMES);
    }

    /** What the driver has written since the last call. */
    List<String> written() {
        List<String> frames = List.copyOf(written);
        written.clear();
        return frames;
    }

    List<String> log() {
        return log.stream().map(SubstituteLoggingEvent::getMessage).toList();
    }

    void awaitReopening() {
        int before = openings;
        if (!clock.runUntil(() -> openings > before, 60 * SECOND)) {
            throw new AssertionError("the line is not opened again");
        }
    }
}
