package io.meanmesh.agent.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.console.json.Json;
import io.meanmesh.transport.tcp.Address;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class NodeServerTest {
    private static final long SECOND = 1_000_000_000;

    private final AtomicLong now = new AtomicLong(100 * SECOND);
    private final NodeAverages average = new NodeAverages(
            "°C", now::get, () -> Instant.parse("2026-03-02T10:00:07.400Z").toEpochMilli());

    private static CurrentAverage sampled(double value) {
        return new CurrentAverage(value, 5, NodeSet.EMPTY, 22.5, 0, 99_600_000_000L, 3 * SECOND);
    }

    private static Socket request(NodeServer server, String line, String headers) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), server.address().port());
        socket.setSoTimeout(20_000);
        socket.getOutputStream()
                .write((line + " HTTP/1.1\r\n" + headers + "\r\n\r\n").getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    private static String answer(NodeServer server, String line, String headers) throws IOException {
        try (Socket socket = request(server, line, headers)) {
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    @Test
    void onlyACurrentAnswerIsCalledLive() throws IOException {
        assertThat(average.answer("").orElseThrow().get("state").asText()).isEqualTo("starting");
        assertThat(average.answer("").orElseThrow().get("average").isNull()).isTrue();
        average.update("", sampled(21.43));
        assertThat(Json.parse(Json.line(average.answer("").orElseThrow()))).isEqualTo(Json.parse("""
       {"format": 1, "state": "live", "average": 21.43, "unit": "°C", "time": "2026-03-02T10:00:07Z",
        "age_seconds": 0.4, "contributors": 5, "reading": 22.5}"""));
        average.update("", sampled(Double.NaN));
        assertThat(average.answer("").orElseThrow().get("state").asText()).isEqualTo("repairing");
        average.update("", sampled(21.5));
        now.addAndGet(3 * SECOND);
        assertThat(average.answer("").orElseThrow().get("state").asText()).isEqualTo("stale");
    }

    @Test
    void otherHostsOriginsMethodsAndPathsAreRefused() throws IOException {
        try (NodeServer server = new NodeServer(new Address("127.0.0.1", 0), average)) {
            assertThat(answer(server, "GET /api/average", "Host: localhost")).startsWith("HTTP/1.1 200");
            assertThat(answer(server, "GET /api/average", "Host: rebound.example"))
                    .startsWith("HTTP/1.1 403");
            assertThat(answer(server, "GET /api/events", "Host: localhost\r\nOrigin: http://other.example"))
                    .startsWith("HTTP/1.1 403");
            assertThat(answer(server, "POST /api/average", "Host: localhost")).startsWith("HTTP/1.1 405");
            assertThat(answer(server, "GET /", "Host: localhost")).startsWith("HTTP/1.1 404");
        }
    }

    @Test
    void streamTellsOfEachNewValueAndOfGoingStale() throws IOException {
        try (NodeServer server = new NodeServer(new Address("127.0.0.1", 0), average);
                Socket socket = request(server, "GET /api/events", "Host: localhost")) {
            Iterator<String> events = new BufferedReader(
                            new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8))
                    .lines()
                    .filter(line -> line.startsWith("data: "))
                    .iterator();
            assertThat(events.next()).contains("starting");
            server.update("", sampled(21.43));
            assertThat(events.next()).contains("live", "21.43");
            now.addAndGet(10 * SECOND);
            assertThat(events.next()).contains("stale");
        }
    }

    @Test
    void eachQuantityHasItsOwnAnswerAndAnUnknownOneIsRefused() throws IOException {
        average.setQuantities(
                Quantities.withoutTargets(List.of("temperature", "humidity")).shown());
        average.setUnit("humidity", "%RH");
        average.update("temperature", sampled(21.43));
        average.update("humidity", sampled(45.5));
        try (NodeServer server = new NodeServer(new Address("127.0.0.1", 0), average)) {
            assertThat(answer(server, "GET /api/average", "Host: localhost")).contains("21.43");
            assertThat(answer(server, "GET /api/average?quantity=humidity", "Host: localhost"))
                    .contains("45.5", "%RH");
            assertThat(answer(server, "GET /api/average?quantity=wind", "Host: localhost"))
                    .startsWith("HTTP/1.1 404")
                    .contains("temperature, humidity");
        }
    }
}
