package io.meanmesh.coordinator.http;

import static io.meanmesh.coordinator.report.TestBlocks.NAMES;
import static io.meanmesh.coordinator.report.TestBlocks.PLAN;
import static io.meanmesh.coordinator.report.TestBlocks.block;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.coordinator.history.MemoryHistory;
import io.meanmesh.coordinator.report.TestBlocks;
import io.meanmesh.coordinator.report.Totals;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.transport.tcp.Address;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WebServerTest {
    private static final String TOKEN = "c2Vj+cmV0/c2VjcmV0==";
    private static final String HOST = "Host: localhost:7480";
    private static final String JSON = "Content-Type: application/json";

    private final Controls controls = new Controls();
    private final Dashboard dashboard = new Dashboard(TestBlocks.INFO, controls, new Totals());
    private final MemoryHistory memory = new MemoryHistory(true);
    private final List<WebServer> servers = new ArrayList<>();
    private int port;

    private void serve(@Nullable String token) throws IOException {
        servers.add(new WebServer(
                new WebServer.Access(new Address("127.0.0.1", 0), token, null, null),
                dashboard,
                controls,
                null,
                new HistoryRoute(memory, null, () -> 0)));
        port = URI.create(servers.get(0).url()).getPort();
    }

    @AfterEach
    void close() {
        servers.forEach(WebServer::close);
    }

    private String ask(String request, String body, String... headers) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(60_000);
            String head =
                    request + " HTTP/1.1\r\nContent-Length: " + body.length() + "\r\n" + String.join("\r\n", headers);
            socket.getOutputStream().write((head + "\r\n\r\n" + body).getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8).replaceFirst("HTTP/1.1 ", "");
        }
    }

    private String get(String path, String... headers) throws IOException {
        return ask("GET " + path, "", headers);
    }

    @Test
    void withNoTokenOnlyThisMachinesNamesAreServed() throws IOException {
        serve(null);
        for (String host : List.of("localhost", "LOCALHOST:1", "127.0.0.1:7480", "[::1]:7480")) {
            assertThat(get("/api/run", "Host: " + host)).as(host).startsWith("200");
        }
        for (String host : List.of("other.test", "localhost.other.test", "127.0.0.1.other.test:7480", "")) {
            assertThat(get("/api/run", "Host: " + host)).as(host).startsWith("403");
        }
    }

    @Test
    void onlyJsonFromThePagesOwnOriginWorksAControl() throws IOException {
        List<String> turned = new ArrayList<>();
        controls.attach((node, on) -> turned.add(node + " " + on));
        serve(null);
        String stop = "{\"action\": \"stop\", \"node\": \"a\"}";
        for (String origin : List.of("http://other.test", "http://localhost:7481", "null")) {
            assertThat(ask("POST /api/control", stop, HOST, JSON, "Origin: " + origin))
                    .startsWith("403");
        }
        assertThat(ask("POST /api/control", stop, HOST, "Content-Type: text/plain"))
                .startsWith("415");
        assertThat(ask("GET /api/control", stop, HOST, JSON)).startsWith("405");
        assertThat(ask("POST /api/control", "{", HOST, JSON)).startsWith("400");
        assertThat(ask("POST /api/control", "{\"action\": \"pause\"}", HOST, JSON))
                .startsWith("400")
                .contains("--live");
        assertThat(turned).isEmpty();

        assertThat(ask("POST /api/control", stop, HOST, JSON, "Origin: http://localhost:7480"))
                .startsWith("200");
        assertThat(turned).containsExactly("a false");
    }

    @Test
    void tokenGuardsAllButHealth() throws IOException {
        serve(TOKEN);
        String host = "Host: pi.test";
        for (String path : List.of(
                "/",
                "/api/run",
                "/api/events",
                "/api/runs",
                "/api/history",
                "/api/control",
                "/metrics",
                "/?token=wrong")) {
            assertThat(get(path, host)).as(path).startsWith("401");
        }
        assertThat(get("/metrics", host, "Authorization: Bearer " + TOKEN + "x"))
                .startsWith("401");
        assertThat(get("/metrics", host, "Cookie: meanmesh_token=wrong")).startsWith("401");

        assertThat(get("/healthz", host)).startsWith("200");
        assertThat(get("/metrics", host, "Authorization: Bearer " + TOKEN)).startsWith("200");
        assertThat(get("/?token=" + TOKEN, host)).startsWith("303").contains("meanmesh_token=" + TOKEN, "HttpOnly");
        assertThat(get("/", host, "Cookie: other=1; meanmesh_token=" + TOKEN)).startsWith("200");
    }

    @Test
    void otherRequestsAreAnsweredWhileOneWaitsForTheHistory() throws IOException {
        serve(null);
        memory.publish(block(0, new double[] {1, 3}));
        try (Socket waiting = new Socket("127.0.0.1", port)) {
            synchronized (memory) {
                waiting.getOutputStream()
                        .write(("GET /api/history?points=1 HTTP/1.1\r\n" + HOST + "\r\n\r\n").getBytes(UTF_8));
                assertThat(get("/healthz", HOST)).startsWith("200");
                assertThat(ask("POST /api/history", "", HOST)).startsWith("405");
            }
            assertThat(new String(waiting.getInputStream().readAllBytes(), UTF_8))
                    .contains("\"mean\":[2.0]");
        }
    }

    @Test
    void addressBeyondLoopbackNeedsAToken() {
        for (String host : List.of("0.0.0.0", "", "::")) {
            assertThatThrownBy(() -> new WebServer.Access(new Address(host, 0), null, null, null))
                    .hasMessageContaining("--http-token-file");
        }
        assertThatThrownBy(() -> new WebServer.Access(new Address("0.0.0.0", 0), "short", null, null))
                .hasMessageContaining("12 to 200");
    }

    @Test
    void onlyThePagesOwnFilesAreServed() throws IOException {
        serve(null);
        assertThat(get("/assets/uPlot.min.css", HOST)).startsWith("200").contains("default-src 'self'");
        for (String name : List.of("../report/live.js", "Assets.class", "report.html", "")) {
            assertThat(get("/assets/" + name, HOST)).as(name).startsWith("404");
        }
    }

    @Test
    void metricsTellOfWidenedBandsAndNeededLinksButNotOfASilentRadio() throws IOException {
        serve(null);
        List.of("a", "b", "c").forEach(name -> dashboard.event(new Event(Event.Kind.JOINED, name, "It has joined.")));
        dashboard.radio("a", new RadioHealth(0.009, 0.01, true, Map.of("b", 0.5)));
        dashboard.radio("b", new RadioHealth(0.001, 0.01, false, Map.of("a", 0.75)));
        dashboard.radio("c", RadioHealth.UNKNOWN);
        assertThat(get("/metrics", HOST).lines().filter(line -> line.matches("meanmesh_(node_bands|link_[nr]).*")))
                .containsExactlyInAnyOrder(
                        "meanmesh_node_bands_widened{node=\"a\"} 1.0",
                        "meanmesh_node_bands_widened{node=\"b\"} 0.0",
                        "meanmesh_link_round_trip{node=\"a\",peer=\"b\"} 0.375",
                        "meanmesh_link_needed{node=\"a\",peer=\"b\"} 1.0");
    }

    @Test
    void metricsCountTheBlocksAndKeepNamesInTheirLabels() throws IOException {
        serve(null);
        NAMES.forEach(name -> dashboard.event(new Event(Event.Kind.JOINED, name, "It has joined.")));
        dashboard.begun(block(0).block().slot(), PLAN, NAMES);
        dashboard.publish(block(0));
        dashboard.publish(block(1));
        assertThat(get("/metrics", HOST).lines())
                .contains(
                        "meanmesh_blocks_total 2.0",
                        "meanmesh_traffic_bytes_total{kind=\"payload\"} 126.0",
                        "meanmesh_rate{kind=\"wire\"} 100.0",
                        "meanmesh_average 101326.123456789",
                        "meanmesh_node_up{node=\"a/+#\\\"\\\\\\n\"} 1.0");
    }
}
