package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Plain KISS, in which a TNC answers nothing: each packet is given its airtime, and brings the TNC's parameters along,
 * as a restart would not show. Dire Wolf tells its name and the length of its queue, and is held to those answers.
 */
final class TncConversation implements Conversation {
    private static final String ASK_NAME = "TNC:";
    private static final String DIRE_WOLF = "DIREWOLF ";
    private static final String QUEUE = "TXBUF:";

    /** A board that restarts as its port is opened has so many seconds to show that it is no plain TNC. */
    private static final int QUESTIONS = 3;

    // Each clear slot of 50 ms is taken with a chance of one in two.
    private static final byte PERSISTENCE = 127;
    private static final byte SLOT_TICKS = 5;

    private static final long POLL = TimeUnit.MILLISECONDS.toNanos(100);

    private final Host host;
    private final Clock clock;
    private ModemSettings.@Nullable Tnc settings;
    private int questions;
    private boolean isIdentified;
    private boolean isDireWolf;
    private boolean isChecking;

    /** Whether the last packet has had its time, and Dire Wolf is being asked whether it has left. */
    private boolean isPolling;

    /** Whether Dire Wolf's queue has been seen empty. Until then it has packets from before this opening. */
    private boolean hasDrained;

    TncConversation(Host host, Clock clock) {
        this.host = host;
        this.clock = clock;
    }

    @Override
    public void identify() {
        if (questions++ < QUESTIONS) {
            RNodeConversation.detect(host);
            ask(ASK_NAME);
        } else {
            isIdentified = true;
            host.identified("");
        }
    }

    @Override
    public void setUp(ModemSettings wanted) {
        settings = (ModemSettings.Tnc) wanted;
        writeParameters(settings);
    }

    @Override
    public void check() {
        if (isDireWolf) {
            isChecking = true;
            ask(QUEUE);
        } else {
            clock.after(0, () -> host.checked(null));
        }
    }

    @Override
    public void send(byte[] packet) {
        ModemSettings.Tnc own = Objects.requireNonNull(settings);
        if (!isDireWolf) {
            writeParameters(own);
        }
        host.write(Kiss.DATA, Padding.add(packet));
        clock.after(own.traits().airtime(packet.length) + own.traits().latency(), () -> {
            if (isDireWolf) {
                isPolling = true;
                poll();
            } else {
                host.sent();
            }
        });
    }

    @Override
    public void frame(int type, byte[] data) {
        if (type == Kiss.DATA) {
            Padding.remove(data).ifPresent(packet -> host.received(packet, null));
        } else if (RNodeConversation.isOwn(type, data)) {
            // It would take KISS's parameters for a radio's settings.
            host.failed("it is an RNode. Write rnode: in place of kiss:");
        } else if (MeshCoreConversation.isOwn(type, data)) {
            // It would send on its firmware's own frequency.
            host.failed("it is a MeshCore modem. Write meshcore: in place of kiss:");
        } else if (type == Kiss.SET_HARDWARE) {
            answer(KissParser.excerpt(data, 0, data.length));
        }
    }

    private void answer(String text) {
        if (!isIdentified && text.startsWith(DIRE_WOLF)) {
            isIdentified = true;
            isDireWolf = true;
            host.identified("Dire Wolf " + text.substring(DIRE_WOLF.length()));
        } else if (isDireWolf && text.startsWith(QUEUE)) {
            queueIs(text.equals(QUEUE + 0));
        }
    }

    private void queueIs(boolean isEmpty) {
        hasDrained |= isEmpty;
        if (!hasDrained && settings != null) {
            host.failed("it still holds earlier packets, as on a channel that is never clear");
            return;
        }
        if (isPolling && isEmpty) {
            isPolling = false;
            host.sent();
        }
        if (isChecking) {
            isChecking = false;
            host.checked(null);
        }
    }

    private void poll() {
        if (isPolling) {
            ask(QUEUE);
            clock.after(POLL, this::poll);
        }
    }

    private void writeParameters(ModemSettings.Tnc own) {
        host.write(Kiss.TX_DELAY, ticks(own.txDelay()));
        host.write(Kiss.PERSISTENCE, PERSISTENCE);
        host.write(Kiss.SLOT_TIME, SLOT_TICKS);
        host.write(Kiss.TX_TAIL, ticks(own.txTail()));
    }

    private void ask(String question) {
        host.write(Kiss.SET_HARDWARE, question.getBytes(StandardCharsets.US_ASCII));
    }

    private static byte ticks(Duration time) {
        return (byte) (time.toMillis() / Kiss.TICK_MILLIS);
    }
}
