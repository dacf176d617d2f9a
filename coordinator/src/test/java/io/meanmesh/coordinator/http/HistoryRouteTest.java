package io.meanmesh.coordinator.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.http.Response;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.history.MemoryHistory;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.TestBlocks;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.store.RunWriter;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryRouteTest {
    private static final RunInfo INFO = new RunInfo("coordinator", "1", 1, Map.of(), "", Map.of(), false);

    /** 2026-03-01T00:00:00Z. */
    private static final long MARCH = 1_772_323_200;

    private Path file;
    private RunWriter writer;
    private MemoryHistory memory;
    private long blocks;

    @BeforeEach
    void open(@TempDir Path folder) {
        file = folder.resolve("runs.db");
        start(Long.MAX_VALUE);
    }

    @AfterEach
    void close() {
        writer.close();
    }

    private void start(long retention) {
        memory = new MemoryHistory(true);
        writer = new RunWriter(file, INFO, () -> 55, retention, failure -> {
            throw failure;
        });
    }

    private void restart(long retention) {
        close();
        start(retention);
    }

    private static double signal(long second) {
        return 20 + Math.sin(second / 700.0) + second % 13 / 10.0;
    }

    /** Of the seconds from March on. */
    private FinishedBlock block(long first, long end) {
        double[] values = LongStream.range(first, end)
                .mapToDouble(HistoryRouteTest::signal)
                .toArray();
        return TestBlocks.at(blocks++, 1000 * (MARCH + first), Map.of("", values));
    }

    private void store(long first, long end) {
        for (long at = first; at < end; at += 1000) {
            store(block(at, Math.min(end, at + 1000)));
        }
    }

    private void store(FinishedBlock block) {
        memory.publish(block);
        writer.publish(block);
    }

    private void event(String text) {
        Event event = new Event(Event.Kind.LOST, "a", text);
        memory.event(event);
        writer.event(event);
    }

    private Response ask(String query) {
        try (HistoryRoute route = new HistoryRoute(memory, file, writer::id)) {
            return route.get(new QueryStringDecoder("/?" + query).parameters()).join();
        }
    }

    private JsonNode get(String query) throws IOException {
        Response reply = ask(query);
        assertThat(reply.status()).as(new String(reply.body(), UTF_8)).isEqualTo(200);
        return Json.parse(new String(reply.body(), UTF_8));
    }

    private static List<Long> seconds(JsonNode history) {
        return history.get("times")
                .valueStream()
                .map(time -> time.asLong() - MARCH)
                .toList();
    }

    /** Each point stands for the samples from its time to the next point's. */
    private static void assertIsTheSignal(JsonNode history, long first, long end) {
        List<Long> times = seconds(history);
        assertThat(times.get(0)).isEqualTo(first);
        for (int i = 0; i < times.size(); i++) {
            DoubleSummaryStatistics truth = LongStream.range(
                            times.get(i), i + 1 < times.size() ? times.get(i + 1) : end)
                    .mapToDouble(HistoryRouteTest::signal)
                    .summaryStatistics();
            assertThat(history.get("mean").get(i).asDouble()).isCloseTo(truth.getAverage(), within(1e-9));
            assertThat(history.get("min").get(i).asDouble()).isEqualTo(truth.getMin());
            assertThat(history.get("max").get(i).asDouble()).isEqualTo(truth.getMax());
            assertThat(history.get("rmse").get(i).asDouble()).isCloseTo(Math.sqrt(0.005), within(1e-9));
        }
    }

    @Test
    void pointsAreExactAtEveryWidthAndSpanAcrossARestart() throws IOException {
        store(1234, 9000);
        restart(Long.MAX_VALUE);
        store(9000, 20_017);
        for (int points : new int[] {1, 2, 5, 30, 1000}) {
            JsonNode whole = get("from=&to=&quantity=&points=" + points);
            assertThat(whole.get("times").size()).isBetween((points + 1) / 2, points);
            assertIsTheSignal(whole, 1234, 20_017);
            assertIsTheSignal(
                    get("from=2026-03-01T01:50:07+01:00&to=" + (MARCH + 15_001) + "&points=" + points), 3007, 15_001);
        }
        assertIsTheSignal(get("last=1h"), 20_017 - 3600, 20_017);
        assertIsTheSignal(get("last=7d"), 1234, 20_017);
    }

    @Test
    void samplesThatAreNotStoredYetFollowTheStoredOnesOnce() throws IOException {
        store(0, 100);
        memory.publishCurrent(block(100, 150));
        assertThat(seconds(get(""))).hasSize(150);
        assertIsTheSignal(get("points=1"), 0, 150);
    }

    @Test
    void gapsAreNullButJitterIsNoGap() throws IOException {
        store(TestBlocks.at(0, 1000 * MARCH, Map.of("", new double[] {1, 2})));
        store(TestBlocks.at(1, 1000 * MARCH + 1999, Map.of("", new double[] {2})));
        store(TestBlocks.at(2, 1000 * MARCH + 3000, Map.of("", new double[] {3, Double.NaN, 4})));
        store(TestBlocks.at(3, 1000 * MARCH + 8000, Map.of("", new double[] {5})));
        assertThat(get("").get("mean")).hasToString("[1.0,2.0,2.0,3.0,null,4.0,null,null,5.0]");
        assertThat(get("from=2026-02-28T23:59:58&to=" + (MARCH + 1)).get("max")).hasToString("[null,null,1.0]");
        assertThat(get("from=2020-01-01&to=2020-01-03&points=2").get("min")).hasToString("[null,null]");
    }

    @Test
    void directionsAreAveragedOnTheCircleAndAZoneThatHasGoneKeepsItsPast() throws IOException {
        double[] winds = LongStream.range(0, 7200)
                .mapToDouble(second -> second % 2 == 0 ? 340 : 10)
                .toArray();
        store(TestBlocks.at(0, 1000 * MARCH, Map.of("t", new double[7200], "wind.direction/north", winds)));
        store(TestBlocks.at(1, 1000 * (MARCH + 7200), Map.of("t", new double[3600])));
        restart(Long.MAX_VALUE);

        JsonNode wind = get("quantity=wind.direction/north&points=3");
        assertThat(wind.at("/mean/0").asDouble()).isCloseTo(355, within(1e-9));
        assertThat(wind.get("min")).hasToString("[340.0,340.0,null]");
        assertThat(wind.get("max")).hasToString("[370.0,370.0,null]");
        assertThat(get("").get("quantity").asText()).isEqualTo("t");
    }

    @Test
    void retentionTakesItsSamplesOutOfTheHistoryAndItsSummariesOutOfTheStore() throws IOException, SQLException {
        restart(9);
        store(0, 20_000);
        assertIsTheSignal(get("points=2"), 11_000, 20_000);
        assertThat(get("from=" + MARCH + "&points=1").at("/mean/0"))
                .isEqualTo(get("points=1").at("/mean/0"));
        try (Connection store = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = store.createStatement();
                ResultSet row = statement.executeQuery(
                        "SELECT min(start) / 1000, (SELECT count(*) FROM block_times) FROM summaries")) {
            assertThat(row.getLong(1)).isEqualTo(MARCH + 10_800);
            assertThat(row.getLong(2)).isEqualTo(9);
        }
    }

    @Test
    void storeOfTheSecondSchemaGetsItsHistory() throws IOException, SQLException {
        store(0, 8000);
        try (Connection store = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = store.createStatement()) {
            statement.executeUpdate("DROP TABLE summaries; DROP TABLE block_times; PRAGMA user_version = 2");
        }
        restart(Long.MAX_VALUE);
        restart(Long.MAX_VALUE);
        store(8000, 9000);
        assertIsTheSignal(get("points=2"), 0, 9000);
    }

    @Test
    void eachEventComesOnceWhetherItIsStoredOrNot() throws IOException {
        event("Before the restart.");
        store(0, 10);
        restart(Long.MAX_VALUE);
        event("Stored.");
        store(10, 20);
        event("Not stored yet.");
        assertThat(get("").findValuesAsText("text"))
                .containsExactly("Not stored yet.", "Stored.", "Before the restart.");
        assertThat(get("from=1&to=2").get("events")).isEmpty();
    }

    @Test
    void runWithNoStoreHasAllOfItsPastAndTheLatestHourInFull() throws IOException {
        file = null;
        assertThat(get("").get("times")).isEmpty();
        for (long second = 0; second < 100_000; second += 100) {
            memory.publish(block(second, second + 100));
        }
        assertIsTheSignal(get(""), 0, 100_000);
        assertThat(seconds(get("last=1h&points=4000"))).hasSize(3600);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "from=yesterday       | from: \"yesterday\" is not a time",
                "to=2026-02-30        | to: \"2026-02-30\" is not a time",
                "from=1772323200000   | not milliseconds",
                "from=5&to=5          | from must be before to",
                "from=5&from=6        | Give from once",
                "from=5&last=1h       | not both",
                "last=3600            | last: \"3600\" is not a length of time",
                "points=0             | from 1 to 10000",
                "points=1e3           | from 1 to 10000",
                "quantity=rain        | no quantity \"rain\". It has humidity, pressure.",
                "form=5               | no parameter \"form\""
            })
    void badParameterIsNamed(String query, String advice) {
        store(TestBlocks.named(0));
        Response reply = ask(query);
        assertThat(reply.status()).isEqualTo(400);
        assertThat(new String(reply.body(), UTF_8)).contains(advice);
    }
}
