package io.meanmesh.agent.lockstep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class SmallMapTest {
    @Property(tries = 200, seed = "1")
    void behavesAsALinkedHashMapWhenSmallAndWhenLarge(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 30) int keys) {
        Random random = new Random(seed);
        SmallMap<Integer, Integer> small = new SmallMap<>();
        Map<Integer, Integer> expected = new LinkedHashMap<>();
        for (int step = 0; step < 200; step++) {
            int key = random.nextInt(keys);
            int value = random.nextInt(3);
            int action = random.nextInt(100);
            if (action == 0) {
                small.clear();
                expected.clear();
            } else if (action < 25) {
                assertThat(small.remove(key)).isEqualTo(expected.remove(key));
            } else if (action < 40) {
                assertThat(small.remove(key, value)).isEqualTo(expected.remove(key, value));
            } else {
                small.put(key, value);
                expected.put(key, value);
            }
            assertThat(small.keys()).isEqualTo(List.copyOf(expected.keySet()));
            assertThat(small.size()).isEqualTo(expected.size());
            assertThat(small.get(key)).isEqualTo(expected.get(key));
        }
    }
}
