package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.meanmesh.cli.Main;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Controls {@code run --live} through its HTTP API. */
@Timeout(120)
class LiveTest {
    private final HttpClient client = HttpClient.newHttpClient();
    private final StringWriter err = new StringWriter();
    private String url = "";

    private void await(Callable<Boolean> condition) throws Exception {
        while (!condition.call()) {
            Thread.sleep(20);
        }
    }

    private JsonNode get(String path) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url + path)).build();
        return new ObjectMapper()
                .readTree(client.send(request, HttpResponse.BodyHandlers.ofString())
                        .body());
    }

    private String postControl(String fields) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url + "api/control"))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString("{" + fields.replace('\'', '"') + "}"))
                .build();
        HttpResponse<String> reply = client.send(request, HttpResponse.BodyHandlers.ofString());
        return reply.statusCode() + " " + reply.body();
    }

    private void awaitBlock(Predicate<JsonNode> wanted) throws Exception {
        int seen = get("api/run").get("blocks").asInt();
        await(() -> get("api/run")
                .get("block_results")
                .valueStream()
                .anyMatch(block -> block.get("index").asInt() >= seen && wanted.test(block)));
    }

    @Test
    void controlsChangeTheRunAndItEndsWhenItsOutputIsClosed() throws Exception {
        PrintWriter out = new PrintWriter(Writer.nullWriter());
        FutureTask<Integer> run = new FutureTask<>(() -> Main.execute(
                out,
                new PrintWriter(err, true),
                "run --nodes 4 --topology complete --speed 40 --http 0 --jsonl".split(" ")));
        new Thread(run).start();
        try {
            await(() -> err.toString().contains("/\n") || run.isDone());
            url = err.toString().replaceFirst("(?s)The dashboard is at (\\S+).*", "$1");
            awaitBlock(block -> true);
            changeSettingsAndPause();
            stopAndRestartNode();
        } finally {
            out.close();
        }
        assertThat(run.get()).as(err.toString()).isZero();
    }

    private void changeSettingsAndPause() throws Exception {
        assertThat(postControl("'action': 'change', 'rmse': -1"))
                .startsWith("400")
                .contains("above 0");
        assertThat(postControl("'action': 'change', 'protocol': 'rumour'"))
                .startsWith("400")
                .contains("gossip");
        assertThat(postControl("'action': 'change', 'protocol': 'flow', 'rmse': 0.125"))
                .startsWith("200");
        awaitBlock(block -> block.get("protocol").asText().equals("flow")
                && block.get("target_distortion").asDouble() == 1 / 64.0);

        // A block may be under way at the pause; no other starts, so a change that is replaced is never used.
        postControl("'action': 'pause'");
        postControl("'action': 'change', 'protocol': 'gossip'");
        Thread.sleep(400);
        postControl("'action': 'change', 'protocol': 'tree', 'budget': 3");
        postControl("'action': 'resume'");
        awaitBlock(block -> block.get("budget").asDouble() == 3);
        assertThat(get("api/run").get("block_results").findValuesAsText("protocol"))
                .doesNotContain("gossip");
    }

    private void stopAndRestartNode() throws Exception {
        assertThat(postControl("'action': 'stop', 'node': 'node9'"))
                .startsWith("400")
                .contains("no node");
        postControl("'action': 'stop', 'node': 'node1'");
        awaitBlock(block -> block.get("contributors").toString().equals("[\"node2\",\"node3\",\"node4\"]"));
        assertThat(get("api/nodes").findValuesAsText("state")).containsExactlyInAnyOrder("lost", "up", "up", "up");
        postControl("'action': 'restart', 'node': 'node1'");
        awaitBlock(block -> block.get("contributors").size() == 4);
    }

    @Test
    void portInUseIsReportedWithAdvice() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            Shell shell = Shell.run("run --live --http " + taken.getLocalPort());

            assertThat(shell.status()).isEqualTo(1);
            assertThat(shell.err())
                    .contains("127.0.0.1:" + taken.getLocalPort(), "Choose another with --http")
                    .hasLineCount(1);
        }
    }
}
