package io.meanmesh.agent.sensor;

import com.google.protobuf.Message;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.hal.device.SensorException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The feed of an {@code exec:} sensor. Its program is started at each sample at which it is not running. So one that
 * prints once and ends runs once a sample, and one that prints line after line is kept running.
 */
final class Program implements Feed {
    /** Room for the last line of a Python traceback. */
    private static final int MAX_ERROR_CHARS = 160;

    /**
     * How long a program may take.
     *
     * @param startWait how long a read waits for a program that it has started to end
     * @param firstMessage it has hung if it prints none in this time,
     * @param nextMessage or no further one in this
     */
    record Limits(Duration startWait, Duration firstMessage, Duration nextMessage) {}

    private final List<String> words;
    private final Path folder;
    private final Limits limits;

    /** Null before the first, and once the last is over and has been looked at. */
    private @Nullable ProgramRun run;

    /** Whether that run has been stopped, so that nothing more of it counts. */
    private boolean stopped;

    /** The last result: a message, unless there is a failure. */
    private @Nullable Message message;

    private @Nullable SensorException failure;
    private long polledTick = -1;

    Program(List<String> words, Path folder, Limits limits) {
        this.words = words;
        this.folder = folder;
        this.limits = limits;
    }

    @Override
    public Message latest(long tick) throws SensorException {
        if (tick != polledTick) {
            polledTick = tick;
            if (run == null && failure == null) {
                // The last result has served its own sample. Only one that came late stands while the next run lasts.
                fail(Reason.NO_DATA, "has printed nothing since it was started. If that lasts, run it by hand.");
            }
            look();
            if (run == null) {
                start();
                look();
            }
        }
        if (failure != null) {
            throw failure;
        }
        return Objects.requireNonNull(message);
    }

    private void start() {
        try {
            run = ProgramRun.start(words, folder);
            stopped = false;
            run.await(limits.startWait());
        } catch (IOException e) {
            String cause = SensorException.rootMessage(e);
            fail(
                    cause.matches("(?i).*error\\W+13\\b.*") ? Reason.NO_PERMISSION : Reason.NO_DEVICE,
                    "cannot be started (" + cause + "). Check its path and its #! line, and that this user may run it."
                            + " The service cannot see /home.");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void look() {
        ProgramRun current = run;
        if (current == null) {
            return;
        }
        // Asked first, so that all of its output is in if it is.
        boolean isOver = current.isOver();
        if (!stopped) {
            takeResult(current, isOver);
        }
        // Even a stopped one is waited for. If it has left a child that cannot be found, more would pile up.
        run = isOver ? null : current;
    }

    private void takeResult(ProgramRun current, boolean isOver) {
        Message printed = current.printed();
        Duration allowed = printed == null ? limits.firstMessage() : limits.nextMessage();
        String said = current.lastError().isEmpty()
                ? " Run it by hand to see why."
                : " It said " + SensorException.quote(current.lastError(), MAX_ERROR_CHARS) + ".";
        if (current.hasFlooded()) {
            fail(
                    Reason.BAD_DATA,
                    "printed over " + (MAX_MESSAGE_BYTES >> 10) + " KB in a second or a line, and was stopped. Have it"
                            + " pause between readings.");
        } else if (isOver && current.status() != 0) {
            fail(Reason.IO_ERROR, "ended with status " + current.status() + "." + said);
        } else if (isOver && printed == null) {
            fail(Reason.BAD_DATA, "ended with no reading." + said);
        } else if (!isOver && current.silence().compareTo(allowed) > 0) {
            current.stop();
            stopped = true;
            fail(
                    Reason.TIMEOUT,
                    "printed nothing for " + NumberFormats.seconds(allowed.toMillis() / 1e3) + ", and was stopped."
                            + " If it is only slow, raise max-gap.");
        } else if (printed != null) {
            message = printed;
            failure = null;
        }
    }

    private void fail(Reason reason, String problem) {
        failure = new SensorException(reason, name() + " " + problem);
    }

    @Override
    public String name() {
        return "The program " + words.get(0);
    }

    @Override
    public void close() {
        if (run != null) {
            run.stop();
        }
    }
}
