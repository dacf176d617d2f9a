package io.meanmesh.agent.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.console.output.Backlog;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.SharedFolder;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EstimatesFileTest implements Backlog.Listener {
    private final List<String> said = new ArrayList<>();
    private boolean full;

    @TempDir
    Path folder;

    @Override
    public void warn(String text) {
        said.add(text);
    }

    @Override
    public void caughtUp(String text) {
        said.add(text);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void hasEveryRowWholeAfterItsDiskWasFull(long seed) throws IOException {
        Random random = new Random(seed);
        Path file = folder.resolve("own.csv");
        full = seed % 2 == 0;
        EstimatesFile estimates = new EstimatesFile(filling(SharedFolder.of(file), random), file, this);
        List<String> rows = new ArrayList<>(List.of("tick,estimate"));
        for (int block = 0, tick = 0; block < 200; block++) {
            full = block < 199 && full ^ random.nextInt(10) == 0;
            long[] ticks = LongStream.range(tick, tick + 1 + random.nextInt(3)).toArray();
            estimates.append(
                    tick, Arrays.stream(ticks).mapToDouble(each -> each + 0.5).toArray());
            Arrays.stream(ticks).forEach(each -> rows.add(each + "," + each + ".5"));
            tick += ticks.length;
            assertThat(Files.readString(file)).as("No row is torn").matches("(?s)|.*\n");
        }

        assertThat(Files.readAllLines(file)).isEqualTo(rows);
        assertThat(said.get(0)).startsWith("Cannot write " + file + ": No space left on device.");
        assertThat(said).last().asString().endsWith("It has caught up.");
    }

    @Test
    void rowThatACrashHasTornIsCutOff() throws IOException {
        Path file = Files.writeString(folder.resolve("own.csv"), "tick,estimate\n7,1.5\n8,2");
        EstimatesFile.open(file).append(9, new double[] {3.5});
        assertThat(file).hasContent("tick,estimate\n7,1.5\n9,3.5");
    }

    /** While it is full, an append stops at a random byte. */
    private Disk filling(Disk disk, Random random) {
        return (Disk) Proxy.newProxyInstance(
                Disk.class.getClassLoader(), new Class<?>[] {Disk.class}, (proxy, method, arguments) -> {
                    if (full && method.getName().equals("append")) {
                        byte[] bytes = (byte[]) arguments[1];
                        disk.append((String) arguments[0], Arrays.copyOf(bytes, random.nextInt(bytes.length)));
                        throw new IOException("No space left on device");
                    }
                    return method.invoke(disk, arguments);
                });
    }
}
