package io.meanmesh.simulator.modem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.kiss.ModemLine;
import io.meanmesh.transport.kiss.ModemProbe;
import io.meanmesh.transport.kiss.ModemRadio;
import io.meanmesh.transport.kiss.SerialLine;
import io.meanmesh.transport.kiss.TcpLine;
import io.meanmesh.transport.lora.Region;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.helpers.NOPLogger;

/** The real drivers and lines, in real time. The dialects run side by side, as each mostly waits. */
class ModemServerTest {
    private static final int PATIENCE_SECONDS = 60;

    @TempDir
    Path folder;

    @Test
    void everyDialectWorksOverTcpAndAgainAfterUnplugging() throws Exception {
        forEachDialect(false);
    }

    @Test
    void everyDialectWorksOverAPtyAndAgainAfterUnplugging() throws Exception {
        assumeSocat();
        forEachDialect(true);
    }

    @Test
    void deviceThatAnotherProcessHasLockedIsLeftAlone() throws Exception {
        assumeSocat();
        ModemField.Layout layout = VirtualModems.layout(1, 0);
        CompletableFuture<ModemProbe.Result> result = new CompletableFuture<>();
        try (ModemServer server = new ModemServer(
                        layout.names(),
                        new ModemServer.Ptys(folder),
                        clock -> new ModemField(Dialect.RNODE, 9600, layout, 1, clock, sent -> {}),
                        result::completeExceptionally);
                TcpNetwork network = new TcpNetwork(1)) {
            server.plug(0);
            // It holds the lock from its first line until its input ends.
            Process holder = new ProcessBuilder("flock", server.address(0), "-c", "echo; cat").start();
            try {
                assertThat(holder.getInputStream().read()).isEqualTo('\n');
                Clock clock = network.port(null, 0, problem -> {}).clock(result::completeExceptionally);
                ModemProbe.run(
                        new SerialLine(Path.of(server.address(0)), clock), Dialect.RNODE, clock, result::complete);

                assertThat(result.get(PATIENCE_SECONDS, TimeUnit.SECONDS))
                        .isEqualTo(new ModemProbe.Unreachable(ModemLine.IN_USE));
            } finally {
                holder.getOutputStream().close();
            }
        }
    }

    private static void assumeSocat() {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(":")).anyMatch(bin -> Files.isExecutable(Path.of(bin, "socat"))),
                "socat is not installed");
    }

    private void forEachDialect(boolean isSerial) throws Exception {
        List<Callable<Void>> trials = new ArrayList<>();
        for (Dialect dialect : Dialect.values()) {
            ModemServer.Place place = isSerial
                    ? new ModemServer.Ptys(Files.createDirectory(folder.resolve(dialect.name())))
                    : new ModemServer.Ports(0);
            trials.add(() -> {
                exchange(dialect, place);
                return null;
            });
        }
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (Future<Void> trial : threads.invokeAll(trials)) {
                trial.get();
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private static void exchange(Dialect dialect, ModemServer.Place place) throws Exception {
        ModemField.Layout layout = VirtualModems.layout(2, 0);
        CompletableFuture<Void> crash = new CompletableFuture<>();
        try (ModemServer server = new ModemServer(
                        layout.names(),
                        place,
                        clock -> new ModemField(dialect, 9600, layout, 1, clock, sent -> {}),
                        crash::completeExceptionally);
                TcpNetwork network = new TcpNetwork(1)) {
            TcpPort port = network.port(null, 0, problem -> {});
            Clock clock = port.clock(crash::completeExceptionally);
            List<ModemLine> lines = new ArrayList<>();
            for (int node = 0; node < 2; node++) {
                server.plug(node);
                lines.add(
                        place instanceof ModemServer.Ptys
                                ? new SerialLine(Path.of(server.address(node)), clock)
                                : new TcpLine(
                                        Address.parse(server.address(node)).orElseThrow(), port.loop(), clock));
            }
            List<ModemRadio> radios = lines.stream()
                    .map(line -> ModemRadio.open(
                            line,
                            VirtualModems.settings(dialect, Region.US915.settings()),
                            clock,
                            NOPLogger.NOP_LOGGER))
                    .toList();
            assertArrives(radios, 0, clock, crash);

            server.unplug(1);
            assertThat(Path.of(server.address(1))).doesNotExist();
            server.plug(1);
            assertArrives(radios, 127, clock, crash);

            clock.after(0, () -> radios.forEach(ModemRadio::close));
        }
    }

    /** Sends 129 byte values from this one on, again and again until they arrive. A terminal must not touch any. */
    private static void assertArrives(List<ModemRadio> radios, int first, Clock clock, CompletableFuture<Void> crash)
            throws Exception {
        byte[] packet = new byte[129];
        IntStream.range(0, packet.length).forEach(i -> packet[i] = (byte) (first + i));
        CompletableFuture<byte[]> arrived = new CompletableFuture<>();
        Clock sending = clock.onlyWhile(() -> !arrived.isDone());
        sending.after(0, () -> {
            radios.get(1).listen(bytes -> {
                if (bytes[0] == first) {
                    arrived.complete(bytes);
                }
            });
            keepSending(radios, packet, sending);
        });
        assertThat(CompletableFuture.anyOf(arrived, crash).get(PATIENCE_SECONDS, TimeUnit.SECONDS))
                .isEqualTo(packet);
    }

    private static void keepSending(List<ModemRadio> radios, byte[] packet, Clock clock) {
        if (radios.get(1).isReady()) {
            radios.get(0).send(packet, Radio.Purpose.FRAMES);
        }
        clock.after(20_000_000, () -> keepSending(radios, packet, clock));
    }
}
