package io.meanmesh.simulator.modem;

import io.meanmesh.transport.Clock;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A pseudo-terminal behind a symbolic link, which is there only while it is open. Java cannot make one, so a child
 * process of {@code socat} does. That ends with its standard input, and so with this process.
 */
final class PtySocket implements Socket {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** Writes that wait for a host that does not read. Later ones are lost. */
    private static final int MAX_WAITING = 256;

    private final SimulatedModem modem;
    private final Clock clock;
    private final Path folder;
    private final String name;
    private @Nullable Process socat;
    private @Nullable Thread writer;

    /** @param name of the link, with no character that means anything to socat */
    PtySocket(SimulatedModem modem, Clock clock, Path folder, String name) {
        this.modem = modem;
        this.clock = clock;
        this.folder = folder.toAbsolutePath().normalize();
        this.name = name;
    }

    @Override
    public String address() {
        return folder.resolve(name).toString();
    }

    @Override
    public void open() throws IOException {
        Path link = folder.resolve(name);
        if (Files.exists(link)) {
            throw new IOException(link + " is there already. Remove it, or choose another folder for --pty.");
        }
        if (Files.exists(link, LinkOption.NOFOLLOW_LINKS)) {
            // A link to nothing could come to point at another modem's terminal.
            Files.delete(link);
        }
        Process process;
        try {
            process = new ProcessBuilder("socat", "-t0", "STDIO", "PTY,rawer,link=" + name)
                    .directory(folder.toFile())
                    .start();
        } catch (IOException e) {
            throw new IOException(
                    "--pty needs the program socat. Install it, as with \"apt install socat\", or leave --pty out to"
                            + " get TCP ports.",
                    e);
        }
        socat = process;
        awaitLink(process, link);
        BlockingQueue<byte[]> unwritten = new ArrayBlockingQueue<>(MAX_WAITING);
        clock.after(0, () -> modem.setHost(unwritten::offer));
        start(() -> read(process));
        writer = start(() -> write(process, unwritten));
    }

    @Override
    public void close() {
        if (writer != null) {
            writer.interrupt();
        }
        if (socat != null) {
            // It removes the link as it ends.
            socat.destroy();
            socat.onExit()
                    .completeOnTimeout(socat, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                    .join();
        }
    }

    private static void awaitLink(Process process, Path link) throws IOException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        try {
            while (!Files.exists(link)) {
                if (process.waitFor(5, TimeUnit.MILLISECONDS)) {
                    throw new IOException("socat cannot make " + link + ": "
                            + new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8).strip());
                }
                if (System.nanoTime() - deadline > 0) {
                    throw new IOException("socat has not made " + link + " in " + PATIENCE.toSeconds() + " s.");
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("Interrupted while making " + link + ".", e);
        }
    }

    private void read(Process process) {
        byte[] buffer = new byte[1024];
        try (InputStream in = process.getInputStream()) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                byte[] bytes = Arrays.copyOf(buffer, count);
                clock.after(0, () -> modem.fromHost(bytes));
            }
        } catch (IOException unplugged) {
            process.destroy();
        }
    }

    private static void write(Process process, BlockingQueue<byte[]> unwritten) {
        try (OutputStream out = process.getOutputStream()) {
            while (process.isAlive()) {
                out.write(unwritten.take());
                out.flush();
            }
        } catch (IOException | InterruptedException unplugged) {
            process.destroy();
        }
    }

    private Thread start(Runnable work) {
        Thread thread = new Thread(work, "pty-" + name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }
}
