package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.lora.Lora;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * A {@link Radio} behind a modem. It opens the line, identifies the modem and sets it up, and after any problem starts
 * anew. Meanwhile it is busy, and a packet that is sent all the same is lost.
 *
 * <p>A modem may restart unnoticed, and then has another frequency and airtime, or keeps packets for later. So its
 * settings are read back before each packet.
 */
public final class ModemRadio implements Radio, AutoCloseable {
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    /** Opening a port restarts some boards, and MeshCore may then wait 3 s for its host. */
    private static final long START_TIMEOUT = 12 * SECOND;

    /** An RNode on Wi-Fi drops a host that has been silent for 6.5 s. */
    private static final long CHECK_INTERVAL = 3 * SECOND;

    /** A packet that has waited so long for the check is stale. */
    private static final long MAX_HOLD = SECOND;

    /** With a packet's airtime, it is within the minute that the duty cycle's window has to spare. */
    private static final long SEND_TIMEOUT = 30 * SECOND;

    private static final long MAX_REOPEN_DELAY = 4 * SECOND;

    private final ModemLine line;
    private final ModemSettings settings;
    private final Traits traits;
    private final Clock clock;
    private final ModemLog log;

    /** An RNode answers nothing while it sends. */
    private final long answerTimeout;

    private Consumer<byte[]> receiver = packet -> {};
    private @Nullable Signal signal;

    /** Null between two openings. */
    private @Nullable Opening opening;

    private long reopenDelay = SECOND;
    private boolean isClosed;

    private enum State {
        OPENING,
        IDENTIFYING,
        SETTING_UP,
        IDLE,
        /** A packet is held until the settings are confirmed. */
        CONFIRMING,
        /** The modem has a packet. */
        SENDING,
        /** The modem has been told to forget its packet, and the line stays open until that has reached it. */
        DISCARDING,
        ENDED
    }

    private ModemRadio(ModemLine line, ModemSettings settings, Clock clock, Logger log) {
        this.line = line;
        this.settings = settings;
        this.clock = clock;
        this.log = new ModemLog("The " + settings.dialect() + " modem at " + line, clock, log);
        traits = settings.traits();
        answerTimeout = 3 * SECOND + 2 * traits.airtime(traits.maxBytes());
    }

    /** Starts to open the modem, on the clock's thread. Any thread may call it, and it does not fail. */
    public static ModemRadio open(ModemLine line, ModemSettings settings, Clock clock, Logger log) {
        ModemRadio radio = new ModemRadio(line, settings, clock, log);
        clock.after(0, radio::reopen);
        return radio;
    }

    @Override
    public Traits traits() {
        return traits;
    }

    @Override
    public void listen(Consumer<byte[]> next) {
        receiver = next;
    }

    @Override
    public Optional<Signal> signal() {
        return Optional.ofNullable(signal);
    }

    /** Whether the modem is open and set up. */
    public boolean isReady() {
        return opening != null && opening.isReady();
    }

    @Override
    public boolean isBusy() {
        return opening == null || opening.state != State.IDLE;
    }

    @Override
    public void send(byte[] packet, Purpose purpose) {
        if (packet.length == 0 || packet.length > traits.maxBytes()) {
            throw new IllegalArgumentException("a packet of " + packet.length + " bytes does not fit the modem");
        }
        if (opening != null && !isBusy()) {
            opening.hold(packet.clone());
        }
    }

    @Override
    public void close() {
        isClosed = true;
        if (opening != null) {
            opening.end();
        }
    }

    private void reopen() {
        if (!isClosed) {
            opening = new Opening();
            opening.start();
        }
    }

    /** All that is known of the modem, which ends with the line's opening. So nothing stale outlasts that. */
    private final class Opening implements ModemLine.Listener, KissParser.Sink, Conversation.Host {
        private State state = State.OPENING;
        private final Clock timers = clock.onlyWhile(() -> state != State.ENDED);
        private final KissParser parser = new KissParser(this);
        private final Conversation conversation = Conversations.start(settings.dialect(), this, timers);
        private ModemLine.@Nullable Connection connection;

        /** When the state was entered. */
        private long since = clock.nanos();

        private String firmware = "";

        /** Empty unless CONFIRMING. */
        private byte[] held = {};

        private boolean isChecking;

        /** When the last check was asked for. */
        private long checkedAt;

        void start() {
            connection = line.open(this);
            timers.after(SECOND, this::tick);
        }

        boolean isReady() {
            return state == State.IDLE || state == State.CONFIRMING || state == State.SENDING;
        }

        void hold(byte[] packet) {
            held = packet;
            enter(State.CONFIRMING);
            check();
        }

        void end() {
            enter(State.ENDED);
            opening = null;
            if (connection != null) {
                connection.close();
            }
        }

        private void enter(State next) {
            state = next;
            since = clock.nanos();
        }

        private void tick() {
            timers.after(SECOND, this::tick);
            long waited = clock.nanos() - since;
            if (state == State.OPENING && waited >= START_TIMEOUT) {
                failed("it takes too long to open");
            } else if (state == State.IDENTIFYING && waited >= START_TIMEOUT) {
                failed("it does not answer in that dialect. \"meanmesh doctor\" tries the others");
            } else if (state == State.IDENTIFYING && waited >= SECOND / 2) {
                conversation.identify();
            } else if (state == State.DISCARDING) {
                failed("it does not get its packet sent, as on a channel that is never clear");
            } else if (isChecking && clock.nanos() - checkedAt >= answerTimeout) {
                failed("it has stopped answering");
            } else if (state == State.SENDING && waited >= SEND_TIMEOUT + traits.airtime(traits.maxBytes())) {
                enter(State.DISCARDING);
                conversation.discard();
            } else if (isReady() && clock.nanos() - checkedAt >= CHECK_INTERVAL) {
                check();
            }
        }

        private void check() {
            if (!isChecking) {
                isChecking = true;
                checkedAt = clock.nanos();
                conversation.check();
            }
        }

        @Override
        public void opened() {
            if (state == State.OPENING) {
                enter(State.IDENTIFYING);
                conversation.identify();
            }
        }

        @Override
        public void received(byte[] bytes) {
            parser.accept(bytes);
        }

        @Override
        public void received(byte[] packet, @Nullable Signal heard) {
            // What came before the set-up is old, or from another channel.
            if (isReady() && packet.length > 0 && packet.length <= traits.maxBytes()) {
                signal = heard;
                receiver.accept(packet);
            }
        }

        @Override
        public void closed(String problem) {
            failed(problem);
        }

        @Override
        public void frame(int type, byte[] data) {
            if (state != State.ENDED && state != State.DISCARDING) {
                conversation.frame(type, data);
            }
        }

        @Override
        public void noise(String excerpt) {
            if (state != State.ENDED) {
                log.noise(excerpt);
            }
        }

        @Override
        public void write(int type, byte... data) {
            if (connection != null && state != State.ENDED) {
                connection.write(Kiss.frame(type, data));
            }
        }

        @Override
        public void identified(String name) {
            if (state == State.IDENTIFYING) {
                firmware = name.isEmpty() ? "a TNC that does not say what it is" : name;
                enter(State.SETTING_UP);
                conversation.setUp(settings);
                check();
            }
        }

        @Override
        public void checked(@Nullable ModemTuning tuning) {
            if (!isChecking) {
                return;
            }
            isChecking = false;
            Lora wanted = settings.tuning().orElse(null);
            if (tuning != null && wanted != null && !tuning.fits(wanted)) {
                failed(
                        state == State.SETTING_UP
                                ? "it was set to " + ModemTuning.of(wanted) + ", but has " + tuning
                                : "it has lost its settings, as at a restart");
            } else if (state == State.SETTING_UP) {
                enter(State.IDLE);
                reopenDelay = SECOND;
                boolean isWeaker = tuning != null && wanted != null && tuning.power() < wanted.power();
                log.ready(firmware + (tuning == null ? "" : ", at " + tuning) + (isWeaker ? ", its highest" : ""));
            } else if (state == State.CONFIRMING) {
                release();
            }
        }

        private void release() {
            byte[] packet = held;
            held = new byte[0];
            boolean isFresh = clock.nanos() - since <= MAX_HOLD;
            enter(isFresh ? State.SENDING : State.IDLE);
            if (isFresh) {
                conversation.send(packet);
            }
        }

        @Override
        public void sent() {
            if (state == State.SENDING) {
                enter(State.IDLE);
            }
        }

        @Override
        public void failed(String problem) {
            if (state != State.ENDED) {
                end();
                log.problem(problem);
                clock.after(reopenDelay, ModemRadio.this::reopen);
                reopenDelay = Math.min(MAX_REOPEN_DELAY, 2 * reopenDelay);
            }
        }
    }
}
