package io.meanmesh.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs today's {@code meanmesh} as processes in one folder. Closing this ends those that still run. */
final class Commands implements AutoCloseable {
    /** Far above the few seconds that any command here takes, for a busy machine. */
    private static final int TIMEOUT_SECONDS = 120;

    private final Path folder;
    private final List<Process> started = new ArrayList<>();

    Commands(Path folder) {
        this.folder = folder;
    }

    static String freeLoopbackAddress() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            return "127.0.0.1:" + socket.getLocalPort();
        }
    }

    /** Splits the line at spaces, and does not wait. */
    Process start(String line) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                "io.meanmesh.cli.Main"));
        command.addAll(List.of(line.split(" ")));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(output(started.size(), "out").toFile())
                .redirectError(output(started.size(), "err").toFile())
                .start();
        started.add(process);
        return process;
    }

    /** The standard output of a command that must succeed. */
    String run(String line) throws IOException, InterruptedException {
        Process process = start(line);
        boolean ended = process.waitFor(TIMEOUT_SECONDS, TimeUnit.SECONDS);
        assertThat(ended).as("The end of: %s%n%s", line, errorOutputs()).isTrue();
        assertThat(process.exitValue())
                .as("The status of: %s%n%s", line, errorOutputs())
                .isZero();
        return Files.readString(output(started.indexOf(process), "out"));
    }

    /** Of all commands so far. */
    String errorOutputs() throws IOException {
        StringBuilder text = new StringBuilder();
        for (int number = 0; number < started.size(); number++) {
            text.append(Files.readString(output(number, "err")));
        }
        return text.toString();
    }

    private Path output(int number, String stream) {
        return folder.resolve("command-" + number + "." + stream);
    }

    @Override
    public void close() {
        started.forEach(process -> process.destroyForcibly().onExit().join());
    }
}
