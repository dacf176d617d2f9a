package io.meanmesh.proto.message;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/** Which readings of a block were missing, as {@code BlockReady.gaps} has them. */
public final class Gaps {
    private Gaps() {}

    public static List<Integer> toWire(int length, IntPredicate missing) {
        List<Integer> runs = new ArrayList<>();
        int start = 0;
        for (int i = 0; i <= length; i++) {
            if ((i < length && missing.test(i)) != (runs.size() % 2 == 1)) {
                runs.add(i - start);
                start = i;
            }
        }
        return runs;
    }

    /** Adds 1 to the count of each sample that is missing. Returns how many are. */
    public static int count(List<Integer> runs, int[] counts) {
        int missing = 0;
        long sample = 0;
        for (int run = 0; run + 1 < runs.size(); run += 2) {
            sample += Integer.toUnsignedLong(runs.get(run));
            for (long end = Math.min(counts.length, sample + runs.get(run + 1)); sample < end; sample++) {
                counts[(int) sample]++;
                missing++;
            }
        }
        return missing;
    }
}
