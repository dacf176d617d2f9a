package io.meanmesh.coordinator.store;

import static io.meanmesh.coordinator.report.TestBlocks.INFO;
import static io.meanmesh.coordinator.report.TestBlocks.block;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.TestBlocks;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
    private static final long ALL = Long.MAX_VALUE;

    private Path file;

    @BeforeEach
    void name(@TempDir Path folder) {
        file = folder.resolve("runs.db");
    }

    private RunWriter writer(long grid, long retention) {
        return new RunWriter(file, INFO, () -> grid, retention, onFailure -> {
            throw onFailure;
        });
    }

    private void write(long grid, long retention, long first, long end) {
        try (RunWriter writer = writer(grid, retention)) {
            LongStream.range(first, end).forEach(index -> writer.publish(block(index)));
        }
    }

    private List<FinishedBlock> blocks(long run) {
        List<FinishedBlock> blocks = new ArrayList<>();
        try (RunReader reader = new RunReader(file)) {
            reader.blocks(run, blocks::add);
        }
        return blocks;
    }

    private List<Long> numbers(long run) {
        return blocks(run).stream().map(each -> each.block().index()).toList();
    }

    private List<Long> counted() {
        try (RunReader reader = new RunReader(file)) {
            return reader.runs(ALL).stream()
                    .map(run -> run.get("blocks").asLong())
                    .toList();
        }
    }

    private void sql(String script) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = connection.createStatement()) {
            statement.executeUpdate(script);
        }
    }

    private static List<String> migrationsAnd(String step) {
        return Stream.concat(Database.MIGRATIONS.stream(), Stream.of(step)).toList();
    }

    @Test
    void runComesBackAsItWasWritten() {
        file = file.resolveSibling("odd ?name#%41.db");
        List<FinishedBlock> written = List.of(
                block(0),
                new FinishedBlock(
                        block(1).block(), List.of(new Accuracy(0.5, Double.NaN)), Map.of(), List.of("noon", "\"one\"")),
                TestBlocks.empty(2),
                TestBlocks.named(3));
        try (RunWriter writer = writer(0, ALL)) {
            writer.publish(written.get(0));
            writer.event(new Event(Event.Kind.LOST, "b", "Node b is gone."));
            written.subList(1, 4).forEach(writer::publish);
            writer.finished(Traffic.NONE);
        }

        assertThat(blocks(1))
                .usingRecursiveComparison()
                .withComparatorForType(Double::compare, Double.class)
                .isEqualTo(written);
        try (RunReader reader = new RunReader(file)) {
            JsonNode run = reader.run(1);
            assertThat(run.get("seed").asLong()).isEqualTo(7);
            assertThat(run.get("version").asText()).isEqualTo("1.2.3");
            assertThat(run.get("settings")).hasToString("{\"block\":\"2\"}");
            assertThat(run.hasNonNull("ended")).isTrue();
            assertThat(reader.events(1, 9).toString()).contains("\"block\":1", "\"kind\":\"lost\"", "Node b is gone.");
        }
    }

    @Test
    void migrationRunsOnceAndKeepsTheBlocks() {
        write(0, ALL, 0, 2);
        for (int opening = 0; opening < 2; opening++) {
            try (Database later =
                    new Database(file, false, migrationsAnd("ALTER TABLE blocks ADD COLUMN mark INTEGER DEFAULT 21"))) {
                assertThat(later.number("SELECT sum(mark) FROM blocks")).isEqualTo(42);
                assertThat(later.number("PRAGMA user_version")).isEqualTo(Database.MIGRATIONS.size() + 1);
            }
        }
    }

    @Test
    void storeOfTheFirstSchemaTakesQuantitiesAndRetentionDropsThem() {
        new Database(file, false, Database.MIGRATIONS.subList(0, 1)).close();
        try (RunWriter writer = writer(0, 2)) {
            LongStream.range(0, 5).mapToObj(TestBlocks::named).forEach(writer::publish);
        }
        assertThat(blocks(1).get(1).block().quantities().get(1).average()).containsExactly(1013, 1014);
        try (Database database = new Database(file, false, Database.MIGRATIONS)) {
            assertThat(database.number("SELECT count(*) FROM later_averages")).isEqualTo(2);
        }
    }

    @Test
    void migrationThatFailsChangesNothing() {
        write(0, ALL, 0, 2);
        assertThatThrownBy(() -> new Database(file, false, migrationsAnd("DELETE FROM blocks; DROP TABLE absent")))
                .hasMessageContaining("absent");
        assertThat(numbers(1)).containsExactly(0L, 1L);
    }

    @Test
    void laterSchemasAndForeignFilesAreRefusedAndLeftAlone() throws IOException, SQLException {
        write(0, ALL, 0, 1);
        sql("PRAGMA user_version = 99");
        assertRefused("schema 99, from a later meanmesh");

        Files.delete(file);
        sql("CREATE TABLE recipes (name TEXT)");
        assertRefused("not a store of meanmesh runs");

        Files.writeString(file, "time,average\n".repeat(20));
        assertRefused("not a database");
    }

    private void assertRefused(String why) throws IOException {
        byte[] before = Files.readAllBytes(file);
        assertThatThrownBy(() -> writer(0, ALL))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining(why);
        assertThatThrownBy(() -> new RunReader(file)).hasMessageContaining(why);
        assertThat(file).hasBinaryContent(before);
    }

    @Test
    void retentionDropsTheOldestBlocksWithTheirEventsButNoReport() {
        try (RunWriter writer = writer(0, ALL)) {
            for (int index = 0; index < 4; index++) {
                writer.event(new Event(Event.Kind.REDO, "", "Again."));
                writer.publish(block(index));
            }
        }
        write(0, 3, 0, 2);

        assertThat(numbers(1)).containsExactly(3L);
        assertThat(numbers(2)).containsExactly(0L, 1L);
        assertThat(counted()).containsExactly(4L, 2L);
        try (RunReader reader = new RunReader(file)) {
            assertThat(reader.events(1, 9).findValuesAsText("block")).containsExactly("3");
        }
    }

    @Test
    void resumedRunStoresNoBlockTwice() {
        write(55, 4, 0, 3);
        write(55, 4, 2, 5);
        assertThat(numbers(1)).containsExactly(1L, 2L, 3L, 4L);
        assertThat(counted()).containsExactly(5L);

        write(66, 4, 0, 4);
        write(55, 4, 4, 6);
        assertThat(numbers(1)).containsExactly(5L);
        assertThat(counted()).containsExactly(6L, 4L);
    }

    @Test
    void blockThatCannotBeWrittenIsNotCounted() throws SQLException {
        List<StoreException> troubles = new ArrayList<>();
        try (RunWriter writer = new RunWriter(file, INFO, () -> 0, ALL, troubles::add)) {
            writer.publish(block(0));
            sql("CREATE TRIGGER fault BEFORE UPDATE ON runs BEGIN SELECT RAISE(FAIL, 'the disk is full'); END");
            writer.publish(block(1));
            sql("DROP TRIGGER fault");
            writer.publish(block(2));
        }
        assertThat(troubles).singleElement().asString().contains("runs.db: the disk is full.");
        assertThat(numbers(1)).containsExactly(0L, 2L);
        assertThat(counted()).containsExactly(2L);
    }

    @Test
    void runsThatStartTogetherShareANewStore() throws Exception {
        int runs = 6;
        CyclicBarrier together = new CyclicBarrier(runs);
        Callable<Object> run = () -> {
            together.await();
            write(0, ALL, 0, 2);
            return this;
        };
        ExecutorService threads = Executors.newFixedThreadPool(runs);
        for (Future<Object> each : threads.invokeAll(Collections.nCopies(runs, run))) {
            each.get();
        }
        threads.shutdown();
        assertThat(counted()).hasSize(runs).containsOnly(2L);
    }
}
