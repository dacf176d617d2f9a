package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds out what is at the end of a line. It only asks: it sets nothing, and puts nothing on the air. */
public final class ModemProbe {
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    /** The expected dialect is asked so often, as opening the port may restart the board. The others are asked once. */
    private static final int QUESTIONS = 5;

    private static final long TIMEOUT = 15 * SECOND;

    private final Dialect expected;
    private final Clock clock;
    private final Consumer<Result> onResult;
    private final Deque<Dialect> untried = new ArrayDeque<>();
    private ModemLine.@Nullable Connection connection;
    private @Nullable Attempt attempt;
    private String noise = "";
    private boolean isDone;

    /** What a probe has found. */
    public sealed interface Result {}

    /** The line cannot be opened, or has ended. */
    public record Unreachable(String problem) implements Result {}

    /**
     * No dialect is answered, which is usual for a plain TNC.
     *
     * @param noise the start of what came that is not KISS; empty if nothing did
     */
    public record Silent(String noise) implements Result {}

    /**
     * A modem has said what it is.
     *
     * @param tuning null if its dialect does not tell
     */
    public record Found(
            Dialect dialect, String firmware, @Nullable ModemTuning tuning) implements Result {}

    private ModemProbe(Dialect expected, Clock clock, Consumer<Result> onResult) {
        this.expected = expected;
        this.clock = clock.onlyWhile(() -> !isDone);
        this.onResult = onResult;
        untried.add(expected);
        List.of(Dialect.RNODE, Dialect.MESHCORE, Dialect.KISS).stream()
                .filter(dialect -> dialect != expected)
                .forEach(untried::add);
    }

    /** Tells the result once, within 15 s, on the clock's thread. The line is then closed. */
    public static void run(ModemLine line, Dialect expected, Clock clock, Consumer<Result> onResult) {
        ModemProbe probe = new ModemProbe(expected, clock, onResult);
        clock.after(0, () -> probe.start(line));
    }

    private void start(ModemLine line) {
        Reader reader = new Reader();
        connection = line.open(reader);
        clock.after(TIMEOUT, () -> finish(new Unreachable("it does not answer in time")));
    }

    private void tryNext() {
        if (untried.isEmpty()) {
            finish(new Silent(noise));
        } else {
            attempt = new Attempt(untried.remove());
            attempt.ask(attempt.dialect == expected ? QUESTIONS : 1);
        }
    }

    private void finish(Result result) {
        if (!isDone && connection != null) {
            isDone = true;
            connection.close();
            onResult.accept(result);
        }
    }

    private final class Reader implements ModemLine.Listener, KissParser.Sink {
        private final KissParser parser = new KissParser(this);

        @Override
        public void opened() {
            tryNext();
        }

        @Override
        public void received(byte[] bytes) {
            parser.accept(bytes);
        }

        @Override
        public void closed(String problem) {
            finish(new Unreachable(problem));
        }

        @Override
        public void frame(int type, byte[] data) {
            if (attempt != null) {
                attempt.conversation.frame(type, data);
            }
        }

        @Override
        public void noise(String excerpt) {
            noise = noise.isEmpty() ? excerpt : noise;
        }
    }

    /** The questions of one dialect. */
    private final class Attempt implements Conversation.Host {
        private final Dialect dialect;
        private final Conversation conversation;

        /** Empty until the modem has said. */
        private String firmware = "";

        private boolean isOver;

        Attempt(Dialect dialect) {
            this.dialect = dialect;
            conversation = Conversations.start(dialect, this, clock);
        }

        void ask(int times) {
            if (isOver || !firmware.isEmpty()) {
                return;
            }
            if (times == 0) {
                giveUp();
            } else {
                conversation.identify();
                clock.after(SECOND, () -> ask(times - 1));
            }
        }

        private void giveUp() {
            if (!isOver) {
                isOver = true;
                tryNext();
            }
        }

        @Override
        public void write(int type, byte... data) {
            if (connection != null && !isDone) {
                connection.write(Kiss.frame(type, data));
            }
        }

        @Override
        public void identified(String name) {
            firmware = name;
            if (name.isEmpty()) {
                // Its questions draw an answer from the other dialects too.
                finish(new Silent(noise));
            } else {
                conversation.check();
            }
        }

        @Override
        public void checked(@Nullable ModemTuning tuning) {
            finish(new Found(dialect, firmware, tuning));
        }

        @Override
        public void sent() {}

        @Override
        public void received(byte[] packet, Radio.@Nullable Signal signal) {}

        @Override
        public void failed(String problem) {
            if (firmware.isEmpty()) {
                giveUp();
            } else {
                finish(new Unreachable(problem));
            }
        }
    }
}
