package io.meanmesh.datasets.shape;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.datasets.shape.ExternalSorter.Entry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExternalSorterTest {
    @ParameterizedTest
    @CsvSource({"1, 5", "5, 5", "6, 5", "1024, 512", "5000, 1300", "300, 1"})
    void everyPassGivesTheStableOrderWhateverWasSpilled(int count, int runLength) {
        Random random = new Random(count);
        List<Entry> entries = new ArrayList<>();
        try (SpillFile spillFile = new SpillFile()) {
            ExternalSorter sorter = new ExternalSorter(spillFile, runLength);
            for (int line = 0; line < count; line++) {
                double value = line % 7 == 0 ? Double.NaN : random.nextGaussian();
                entries.add(new Entry((random.nextInt(40) - 20L) << 40, value, random.nextInt(9), line));
                sorter.add(entries.get(line));
            }
            entries.sort(Comparator.comparingLong(Entry::time));
            assertThat(sorter.sorted()).toIterable().containsExactlyElementsOf(entries);
            assertThat(sorter.sorted()).toIterable().containsExactlyElementsOf(entries);
        }
    }
}
