package io.meanmesh.cli.init;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.cli.Shell;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import io.meanmesh.transport.tcp.Tls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Tests the TLS transport with the keys that {@code init} makes. */
@Timeout(60)
class TlsTest {
    private static final Address ANY_PORT = new Address("127.0.0.1", 0);

    private final TcpNetwork network = new TcpNetwork(1);
    private final BlockingQueue<String> events = new LinkedBlockingQueue<>();
    private final AtomicLong overheadBytes = new AtomicLong();

    @TempDir
    Path folder;

    private final Endpoint endpoint = new Endpoint() {
        @Override
        public void received(Link link, byte[] frame) {
            overheadBytes.addAndGet(link.takeOverheadRead());
            events.add(link.credentials().name() + " sent " + frame.length);
        }

        @Override
        public void closed(Link link, String problem) {
            events.add("closed: " + problem);
        }
    };

    @BeforeEach
    void makeTwoClusters() {
        for (String cluster : List.of("ours", "theirs")) {
            assertThat(Shell.run("init --dir {} --coordinator hub a b", folder.resolve(cluster))
                            .status())
                    .isZero();
        }
    }

    @AfterEach
    void close() {
        network.close();
    }

    private Path file(String cluster, String node, String name) {
        return folder.resolve(cluster).resolve("nodes").resolve(node).resolve(name);
    }

    private Tls tls(String cluster, String node) throws IOException {
        return new Tls(file(cluster, node, "node.key"), file(cluster, node, "node.crt"), file(cluster, node, "ca.crt"));
    }

    private String listen() throws IOException {
        return network.port(tls("ours", "a"), 4, problem -> {})
                .listen(ANY_PORT, endpoint)
                .toString();
    }

    private void dialAndSend(String address, Tls tls, Predicate<Credentials> expected, int bytes) {
        TcpPort port = network.port(tls, 4, problem -> {});
        port.serve(endpoint);
        port.clock(failure -> events.add(failure.toString()))
                .after(0, () -> port.dial(address, expected).send(new byte[bytes]));
    }

    @Test
    void certificateNamesTheSenderAndTheHandshakeIsCounted() throws Exception {
        String address = listen();
        AtomicLong atSocket = new AtomicLong();
        try (ServerSocket relay = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            dialAndSend(
                    "127.0.0.1:" + relay.getLocalPort(),
                    tls("ours", "b"),
                    credentials -> credentials.name().equals("a"),
                    100);
            try (Socket client = relay.accept();
                    Socket server = new Socket(
                            "127.0.0.1", Address.parse(address).orElseThrow().port())) {
                new Thread(() -> forward(client, server, atSocket)).start();
                new Thread(() -> forward(server, client, new AtomicLong())).start();

                assertThat(events.take()).isEqualTo("b sent 100");
                assertThat(overheadBytes.get() + 101).isGreaterThan(1000).isEqualTo(atSocket.get());
            }
        }
    }

    private void forward(Socket from, Socket to, AtomicLong count) {
        byte[] bytes = new byte[4096];
        try {
            for (int read = from.getInputStream().read(bytes);
                    read > 0;
                    read = from.getInputStream().read(bytes)) {
                count.addAndGet(read);
                to.getOutputStream().write(bytes, 0, read);
            }
        } catch (IOException e) {
            events.add("the relay is closed");
        }
    }

    @Test
    void nodeCannotPassForTheCoordinator() throws Exception {
        dialAndSend(listen(), tls("ours", "b"), Credentials::coordinator, 100);

        assertThat(List.of(events.take(), events.take()))
                .allMatch(line -> line.startsWith("closed"))
                .anyMatch(line -> line.contains("that of \"a\""));
    }

    @Test
    void anotherClustersCertificateIsRefused() throws Exception {
        dialAndSend(listen(), tls("theirs", "b"), credentials -> true, 100);

        assertThat(List.of(events.take(), events.take()))
                .allMatch(line -> line.startsWith("closed: TLS failed"))
                .anyMatch(line -> line.contains("not of this cluster"));
    }

    @Test
    void peerThatIsNotYetAdmittedMayNotSendALongFrame() throws Exception {
        dialAndSend(listen(), tls("ours", "b"), credentials -> true, 2000);

        assertThat(List.of(events.take(), events.take())).contains("closed: a frame is longer than 1024 bytes");
    }

    @Test
    void keysThatDoNotBelongTogetherAreNamed() {
        Path certificate = file("ours", "a", "node.crt");

        assertThatThrownBy(() -> new Tls(file("ours", "b", "node.key"), certificate, file("ours", "a", "ca.crt")))
                .hasMessageContaining("is not the key of");
        assertThatThrownBy(() -> new Tls(file("ours", "a", "node.key"), certificate, file("theirs", "a", "ca.crt")))
                .hasMessageContaining("was not issued by");
    }
}
