package io.meanmesh.agent.sensor;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One process, and the last that it has printed. A thread reads each of its two outputs, so it never waits for us. */
final class ProgramRun {
    /** An output with more than a message's bytes in this time is a flood. */
    private static final long FLOOD_WINDOW_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final int BUFFER_BYTES = 1024;

    private final Process process;
    private final long startedAt = System.nanoTime();
    private final CountDownLatch openOutputs = new CountDownLatch(2);

    /** The lines from the last "{" that stood alone, while they may be one JSON object; else empty. */
    private final StringBuilder object = new StringBuilder();

    private volatile Feed.@Nullable Message printed;
    private volatile String lastError = "";
    private volatile boolean flooded;

    private ProgramRun(Process process) {
        this.process = process;
    }

    /** Starts the words as they are, with no shell and no input. */
    static ProgramRun start(List<String> words, Path folder) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder(words).directory(folder.toAbsolutePath().toFile());
        // Or Python keeps its lines back until it has 8 KB of them.
        builder.environment().putIfAbsent("PYTHONUNBUFFERED", "1");
        ProgramRun run = new ProgramRun(builder.start());
        run.follow(run.process.getInputStream(), run::print);
        run.follow(run.process.getErrorStream(), line -> run.lastError = line);
        run.process.getOutputStream().close();
        return run;
    }

    private void follow(InputStream output, Consumer<String> lines) {
        Thread reader = new Thread(
                () -> {
                    try (output) {
                        if (!readLines(output, lines)) {
                            flooded = true;
                            stop();
                        }
                    } catch (IOException closedByStop) {
                        return;
                    } finally {
                        openOutputs.countDown();
                    }
                },
                "exec");
        reader.setDaemon(true);
        reader.start();
    }

    /** Passes on each line that is not blank, and the last one even with no line end. Returns false at a flood. */
    private static boolean readLines(InputStream output, Consumer<String> lines) throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        byte[] buffer = new byte[BUFFER_BYTES];
        long windowStart = System.nanoTime();
        long inWindow = 0;
        for (int count = output.read(buffer); count >= 0; count = output.read(buffer)) {
            if (System.nanoTime() - windowStart > FLOOD_WINDOW_NANOS) {
                windowStart = System.nanoTime();
                inWindow = 0;
            }
            inWindow += count;
            if (Math.max(inWindow, line.size()) > Feed.MAX_MESSAGE_BYTES) {
                return false;
            }
            for (int i = 0; i < count; i++) {
                if (buffer[i] == '\n') {
                    endLine(line, lines);
                } else {
                    line.write(buffer[i]);
                }
            }
        }
        endLine(line, lines);
        return true;
    }

    private static void endLine(ByteArrayOutputStream line, Consumer<String> lines) {
        String text = line.toString(StandardCharsets.UTF_8).stripTrailing();
        line.reset();
        if (!text.isEmpty()) {
            lines.accept(text);
        }
    }

    /** A message is a line, or an indented JSON object, as jq prints one. */
    private void print(String line) {
        if (line.equals("{")) {
            object.setLength(0);
        } else if (object.isEmpty() || line.equals("}") || object.length() > Feed.MAX_MESSAGE_BYTES) {
            printed = new Feed.Message(object + line, System.nanoTime());
            object.setLength(0);
            return;
        }
        object.append(line);
    }

    /** Waits until it is over, or for this long. */
    void await(Duration time) throws InterruptedException {
        long deadline = System.nanoTime() + time.toNanos();
        if (openOutputs.await(time.toNanos(), TimeUnit.NANOSECONDS)) {
            process.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        }
    }

    /** Whether it has ended, and so has any child that shared its outputs. */
    boolean isOver() {
        return openOutputs.getCount() == 0 && !process.isAlive();
    }

    /** Ask only once it is over. */
    int status() {
        return process.exitValue();
    }

    /** Null until its first message. */
    Feed.@Nullable Message printed() {
        return printed;
    }

    /** The last line of its standard error; empty if there is none. */
    String lastError() {
        return lastError;
    }

    /** Whether it has been stopped for printing too much. */
    boolean hasFlooded() {
        return flooded;
    }

    /** The time since its last message, or since its start. */
    Duration silence() {
        Feed.Message last = printed;
        return Duration.ofNanos(System.nanoTime() - (last == null ? startedAt : last.nanos()));
    }

    /** Kills it and its children. They are listed first, as they are no longer its own once it has ended. */
    void stop() {
        if (process.isAlive()) {
            List<ProcessHandle> children = process.descendants().toList();
            process.toHandle().destroyForcibly();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }
}
